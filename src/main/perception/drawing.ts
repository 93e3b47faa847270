import { type Rdkit, RdkitError, withMol } from './rdkit.ts';
import { checkRingsOfSmiles, TooManyRings } from './ring-count.ts';

export interface DrawingRequest {
  smiles: string;
  width: number;
  height: number;
  dark: boolean;
  atomNumbers?: boolean;
  atomOrder?: number[];
}

/** Beyond this a drawing is slow to lay out, and too small to read. */
const LONGEST_SMILES_DRAWN = 500;

// By atomic number; −1 is every other element. The hues are the usual ones, darkened or lightened for contrast.
// prettier-ignore
const palettes = {
  light: { '-1': '1a1f2b', 7: '2a48b8', 8: 'bb2532', 9: '14733f', 15: 'b45a00', 16: '8a6d00', 17: '14733f', 35: '8a3b12', 53: '7a2fa0' },
  dark: { '-1': 'e5e8ee', 7: '8ca5ff', 8: 'ff8b92', 9: '5fcf90', 15: 'f0a050', 16: 'e9d052', 17: '5fcf90', 35: 'e0956b', 53: 'c79bf2' },
};

const channels = (hex: string) => [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);

/** A 2D drawing as SVG on a clear ground. Undefined for a SMILES that cannot be read. */
export function drawMolecule(rdkit: Rdkit, request: DrawingRequest): string | undefined {
  const { width, height, dark, atomNumbers, atomOrder } = request;
  const [smiles] = request.smiles.trim().split(/\s/, 1);
  if (!smiles || smiles.length > LONGEST_SMILES_DRAWN) return undefined;
  const palette = palettes[dark ? 'dark' : 'light'];
  const ink = channels(palette[-1]);
  const isThumbnail = height < 100;
  const options = {
    width,
    height,
    clearBackground: false,
    atomColourPalette: Object.fromEntries(
      Object.entries({ ...palette, 0: palette[-1], 1: palette[-1], 6: palette[-1] }).map(([number, hex]) => [
        number,
        channels(hex),
      ]),
    ),
    symbolColour: ink,
    annotationColour: ink,
    atomNoteColour: channels(dark ? '9ca5b6' : '5a6375'),
    annotationFontScale: 0.7,
    bondLineWidth: isThumbnail ? 1 : 1.4,
    fixedBondLength: isThumbnail ? 16 : 30,
    minFontSize: isThumbnail ? 8 : 10,
    padding: 0.04,
  };
  try {
    checkRingsOfSmiles(rdkit, smiles);
    const count = atomNumbers ? withMol(rdkit, smiles, (mol) => mol.get_num_atoms()) : 0;
    const notes = Array.from(
      { length: count },
      (_, atom) => `${atom}.atomNote.${(atomOrder?.indexOf(atom) ?? atom) + 1}`,
    );
    const text = count > 0 ? `${smiles} |atomProp:${notes.join(':')}|` : smiles;
    return withMol(rdkit, text, (mol) => mol.get_svg_with_highlights(JSON.stringify(options)));
  } catch (error) {
    if (error instanceof RdkitError || error instanceof TooManyRings) return undefined;
    throw error;
  }
}

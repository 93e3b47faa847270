import type { Atom, Coordinates, Molecule } from '../model/molecule.ts';

type Graph = Pick<Molecule, 'atoms' | 'bonds' | 'stereoCentres'>;

const V2000_MAX_COUNT = 999;
const DATIVE_BOND = 9;

/**
 * A 3D MOL record that ends in `M  END` and a line break; its stereo lies in the coordinates. It is V2000
 * unless a dative bond, a map number, a coordinate or the size needs V3000.
 */
export function writeMolblock(molecule: Graph, coordinates: Coordinates, title: string): string {
  const fitsV2000 =
    Math.max(molecule.atoms.length, molecule.bonds.length) <= V2000_MAX_COUNT &&
    molecule.bonds.every((bond) => !bond.dative) &&
    molecule.atoms.every((atom) => (atom.mapNumber ?? 0) <= V2000_MAX_COUNT) &&
    coordinates.every((value) => Math.abs(value) < 9999);
  const body = (fitsV2000 ? v2000Lines : v3000Lines)(molecule, coordinates);
  return [titleLine(title), '  Molsembl          3D', '', ...body, 'M  END', ''].join('\n');
}

/** One line of at most 80 characters that no reader takes for the end of a record. */
function titleLine(title: string): string {
  const line = title.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
  return [...(/^(\$|M {2}|>)/.test(line) ? ` ${line}` : line)].slice(0, 80).join('');
}

const field = (value: number) => String(value).padStart(3);

/** The format's code: 2 for a doublet, 3 for a triplet. More unpaired electrons show only in the valence. */
const radicalCode = ({ radicalElectrons }: Atom) =>
  radicalElectrons === 0 ? 0 : radicalElectrons % 2 === 1 ? 2 : 3;

const usualValence: Record<string, number> = { H: 1, B: 3, C: 4, N: 3, O: 2, F: 1, Cl: 1, Br: 1, S: 2, P: 3 };

/** The valence of each atom to which a reader might otherwise add hydrogens. */
function statedValences({ atoms, bonds }: Graph): (number | undefined)[] {
  const valences = atoms.map(() => 0);
  for (const { atoms: pair, order, dative } of bonds) {
    if (!dative) valences[pair[0]] += order;
    valences[pair[1]] += order;
  }
  return atoms.map(({ element, formalCharge, radicalElectrons }, index) => {
    const isPlain =
      element in usualValence && (formalCharge !== 0 || valences[index] >= usualValence[element]);
    return isPlain && radicalElectrons === 0 ? undefined : valences[index];
  });
}

function v2000Lines(molecule: Graph, coordinates: Coordinates): string[] {
  const { atoms, bonds } = molecule;
  const valences = statedValences(molecule);
  const properties = (name: string, valueOf: (atom: Atom) => number | undefined) => {
    const pairs = atoms.flatMap((atom, index) => {
      const value = valueOf(atom);
      return value ? [` ${field(index + 1)} ${field(value)}`] : [];
    });
    return Array.from({ length: Math.ceil(pairs.length / 8) }, (_, line) => {
      const eight = pairs.slice(8 * line, 8 * line + 8);
      return `M  ${name}${field(eight.length)}${eight.join('')}`;
    });
  };
  const chiralFlag = molecule.stereoCentres.length > 0 ? 1 : 0;
  return [
    `${[atoms.length, bonds.length, 0, 0, chiralFlag, 0, 0, 0, 0, 0, 999].map(field).join('')} V2000`,
    ...atoms.map((atom, index) => {
      const position = coordinates
        .slice(3 * index, 3 * index + 3)
        .map((value) => value.toFixed(4).padStart(10));
      const valence = valences[index] === 0 ? 15 : (valences[index] ?? 0);
      const flags = [0, 0, 0, 0, valence, 0, 0, 0, atom.mapNumber ?? 0, 0, 0].map(field);
      return `${position.join('')} ${atom.element.padEnd(3)} 0${flags.join('')}`;
    }),
    ...bonds.map(({ atoms: [a, b], order }) => [a + 1, b + 1, order, 0].map(field).join('')),
    ...properties('CHG', (atom) => atom.formalCharge),
    ...properties('RAD', radicalCode),
    ...properties('ISO', (atom) => atom.isotope),
  ];
}

function v3000Lines(molecule: Graph, coordinates: Coordinates): string[] {
  const { atoms, bonds } = molecule;
  const valences = statedValences(molecule);
  const atomLines = atoms.map((atom, index) => {
    const position = coordinates.slice(3 * index, 3 * index + 3).map((value) => value.toFixed(4));
    const valence = valences[index] === 0 ? -1 : valences[index];
    const keys = Object.entries({
      CHG: atom.formalCharge,
      RAD: radicalCode(atom),
      MASS: atom.isotope,
      VAL: valence,
    })
      .filter(([, value]) => value)
      .map(([key, value]) => `${key}=${value}`);
    return [index + 1, atom.element, ...position, atom.mapNumber ?? 0, ...keys].join(' ');
  });
  const bondLines = bonds.map(({ atoms: [a, b], order, dative }, index) =>
    [index + 1, dative ? DATIVE_BOND : order, a + 1, b + 1].join(' '),
  );
  const table = [
    'BEGIN CTAB',
    `COUNTS ${atoms.length} ${bonds.length} 0 0 ${molecule.stereoCentres.length > 0 ? 1 : 0}`,
    'BEGIN ATOM',
    ...atomLines,
    'END ATOM',
    ...(bonds.length > 0 ? ['BEGIN BOND', ...bondLines, 'END BOND'] : []),
    'END CTAB',
  ];
  return ['  0  0  0  0  0  0  0  0  0  0999 V3000', ...table.map((line) => `M  V30 ${line}`)];
}

import { distance } from 'fastest-levenshtein';
import type { Problem } from '../../shared/model/problem.ts';
import { suggestName } from '../../shared/model/spelling.ts';
import {
  type ColumnMapping,
  type ColumnRole,
  columnRoles,
  type ReadingOptions,
} from '../../shared/model/table-columns.ts';
import { listed, quoted } from './refusal.ts';
import type { SourceTable } from './source-table.ts';

/** The usual headers of each role, the surest first, as `simplified` leaves them. */
const usualHeaders: Record<ColumnRole, string[]> = {
  smiles: 'smiles isomericsmiles cxsmiles canonicalsmiles smilesstring smile smi'.split(' '),
  structure: 'structure structurefile xyzfile sdffile molfile geometryfile'.split(' '),
  system_id: (
    'systemid id identifier compoundid moleculeid molid cmpdid ligandid name compoundname moleculename ' +
    'molname ligandname system compound molecule ligand title label code'
  ).split(' '),
  entry_id: ['entryid', 'entry'],
  charge: 'charge totalcharge netcharge formalcharge molecularcharge chrg chg'.split(' '),
  multiplicity: 'multiplicity spinmultiplicity mult spinmult multi multip 2s+1 spin2s+1'.split(' '),
  unpaired_electrons: 'unpairedelectrons unpaired nunpaired uhf 2s spin2s'.split(' '),
};

const simplified = (header: string): string =>
  header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}+]/gu, '');

/** A header may add a remark in brackets, as in "Charge (e)". */
const spellings = (header: string): string[] => [
  simplified(header),
  simplified(header.replace(/[([].*/s, '')),
];

export const isUsualHeader = (header: string, ...roles: ColumnRole[]): boolean =>
  header.length < 60 &&
  (roles.length > 0 ? roles : columnRoles).some((role) =>
    spellings(header).some((name) => usualHeaders[role].includes(name)),
  );

/** Programs mean S, 2S or 2S+1 by it. */
export const isSpinHeader = (header: string): boolean =>
  ['spin', 'spinstate', 'totalspin'].includes(spellings(header)[1]);

export const mentionsSmiles = (header: string): boolean => /smiles/i.test(header);

const smilesSyntax =
  /^(?=[[A-Za-z*])(?:Cl|Br|[BCNOPSFIbcnops*]|\[\d*[A-Za-z*][^\]\s]*\]|[\d()=#.%/\\:$<>-])+(?: +\|.*\|)?$/;

/** By its characters alone. */
export const looksLikeSmiles = (cell: string): boolean =>
  cell.length < 20_000 && smilesSyntax.test(cell.trim());

/** Such as "C1" or "B2", which pass for SMILES at a glance. */
export const looksLikeLabel = (cell: string): boolean => /^\D\d+$/.test(cell);

export const looksLikeStructureFile = (cell: string): boolean =>
  /\.(xyz|sdf?|mol|pdb|ent|inp|gjf|com|gau)$/i.test(cell.trim());

export const multiplicityNames = 'singlet doublet triplet quartet quintet sextet septet octet nonet'.split(
  ' ',
);

/** Decides the role of each column. An error means that the user has to say more. */
export function mapColumns(
  table: SourceTable,
  options: ReadingOptions,
): { mapping: ColumnMapping; problems: Problem[] } {
  const mapping: ColumnMapping = {};
  const problems: Problem[] = [];
  const report = (severity: Problem['severity'], message: string, remedy?: string, column?: string) =>
    problems.push({ severity, file: table.file, column, message, remedy });
  const free = () => table.headers.filter((header) => !Object.values(mapping).includes(header));
  const filledCells = (header: string) => {
    const column = table.headers.indexOf(header);
    return table.rows.map(({ cells }) => cells[column].trim()).filter(Boolean);
  };
  const mostly = (header: string, test: (cell: string) => boolean) => {
    const cells = filledCells(header).slice(0, 200);
    return cells.filter(test).length > cells.length / 2;
  };
  const chosen = options.columns ?? {};
  const isOpen = (role: ColumnRole) => mapping[role] === undefined && chosen[role] === undefined;

  for (const role of columnRoles) {
    const wanted = chosen[role];
    if (!wanted) continue;
    const header =
      table.headers.find((name) => name === wanted) ??
      table.headers.find((name) => simplified(name) === simplified(wanted));
    if (header) mapping[role] = header;
    else report('error', `No column is named ${quoted(wanted)}.`, suggestName(wanted, table.headers));
  }
  for (const role of columnRoles) {
    const guess = table.guessed[role];
    if (!isOpen(role) || guess === '') continue;
    const header = [
      guess,
      ...usualHeaders[role].map((name) => free().find((h) => spellings(h).includes(name))),
    ].find((candidate) => candidate !== undefined && free().includes(candidate));
    if (header === undefined) continue;
    // Exports of drawing programs put SMILES, or nothing, under "Structure".
    if (role === 'structure' && filledCells(header).length > 0 && !mostly(header, looksLikeStructureFile)) {
      if (mostly(header, looksLikeSmiles) || mapping.smiles) continue;
    }
    if (role === 'system_id' && header !== guess && !mapping.smiles && simplified(header) !== 'systemid') {
      if (!mapping.structure && !table.rows[0]?.structure && mostly(header, looksLikeSmiles)) continue;
    }
    mapping[role] = header;
    const twin = free().find((other) => simplified(other.replace(/_\d+$/, '')) === simplified(header));
    if (twin && filledCells(twin).join('\n') !== filledCells(header).join('\n')) {
      const message = `The columns ${quoted(header)} and ${quoted(twin)} could both be the ${role}.`;
      report('error', message, `Rename one, or choose (--column ${role}=HEADER).`, twin);
    }
  }

  const hasMolecules = () => mapping.smiles || mapping.structure || table.rows.some((row) => row.structure);
  if (!hasMolecules() && problems.length === 0) {
    const named = free().filter(mentionsSmiles);
    const candidates = named.length > 0 ? named : free().filter((header) => mostly(header, looksLikeSmiles));
    const files = free().filter((header) => mostly(header, looksLikeStructureFile));
    if (candidates.length === 1 && isOpen('smiles')) mapping.smiles = candidates[0];
    else if (candidates.length === 0 && files.length === 1 && isOpen('structure'))
      mapping.structure = files[0];
    else {
      const message =
        candidates.length > 1
          ? `The columns ${listed(candidates.map(quoted))} all hold SMILES.`
          : `No column holds SMILES or structure files. The columns are ${listed(table.headers.map(quoted))}.`;
      report('error', message, 'Name the right one "smiles", or choose it (--column smiles=HEADER).');
    }
  }

  const spin = free().find(isSpinHeader);
  if (spin && !mapping.multiplicity && !mapping.unpaired_electrons && chosen.multiplicity === undefined) {
    const inWords = filledCells(spin).every((cell) => multiplicityNames.includes(cell.toLowerCase()));
    if (options.spin === '2S') mapping.unpaired_electrons = spin;
    else if (options.spin === '2S+1' || inWords) mapping.multiplicity = spin;
    else {
      report(
        'error',
        `${quoted(spin)} could be the number of unpaired electrons (2S, 0 for a singlet) or the multiplicity (2S+1, 1 for a singlet).`,
        'Say which (--spin 2S or --spin 2S+1), or rename it "unpaired_electrons" or "multiplicity".',
        spin,
      );
    }
  }

  for (const role of ['charge', 'multiplicity'] as const) {
    if (!isOpen(role) || (role === 'multiplicity' && mapping.unpaired_electrons)) continue;
    const isNear = (name: string) =>
      distance(name, role) <= 2 ||
      name.includes(role) ||
      name === role[0] ||
      (role === 'charge' ? name === 'q' : /multipli|spin|мультипл|多重|다중/.test(name));
    const isSmallWhole = (cell: string) => /^[+\-−]?\d([.,]0+)?$/.test(cell);
    const near = free().find((header) => isNear(simplified(header)) && mostly(header, isSmallWhole));
    if (!near) continue;
    const message = `${quoted(near)} is kept as one of your own columns; the ${role} is inferred.`;
    report(
      'warning',
      message,
      `If it is the ${role}, rename it or choose it (--column ${role}=HEADER).`,
      near,
    );
  }
  const renamed = Object.entries(mapping)
    .filter(([role, header]) => header.toLowerCase() !== role)
    .map(([role, header]) => `${quoted(header)} as ${role}`);
  if (renamed.length > 0)
    report('note', `Took the ${renamed.length > 1 ? 'columns' : 'column'} ${listed(renamed)}.`);
  return { mapping, problems };
}

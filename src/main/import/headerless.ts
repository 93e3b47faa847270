import type { ColumnMapping } from '../../shared/model/table-columns.ts';
import { looksLikeLabel, looksLikeSmiles, looksLikeStructureFile } from './columns.ts';
import { listed } from './refusal.ts';
import type { SourceTable } from './source-table.ts';

/** For a table without a header: the roles that its contents suggest, and what they leave in doubt. */
export function withGuessedRoles(
  table: SourceTable,
  molecules: { column: number; start: number },
  isSmilesList: boolean,
): SourceTable {
  const { file, headers, rows } = table;
  const problems = [...table.problems];
  const warn = (message: string, remedy: string) =>
    problems.push({ severity: 'warning', file, message: `The table has no header, so ${message}.`, remedy });
  const valuesUnder = (header: string) => {
    const column = headers.indexOf(header);
    return rows.map(({ cells }) => cells[column].trim());
  };
  const allMatch = (header: string, pattern: RegExp) =>
    valuesUnder(header).every((value) => pattern.test(value));

  const chosen = headers[molecules.column];
  const isFiles = valuesUnder(chosen)
    .slice(0, molecules.start + 5)
    .some(looksLikeStructureFile);
  const guessed: ColumnMapping = { [isFiles ? 'structure' : 'smiles']: chosen };
  const others = headers.filter((header) => header !== chosen);
  const id = others.find(
    (header) => !allMatch(header, /^([+\-−]?[\d.,]+)?$/) || (isSmilesList && others.length === 1),
  );
  if (id !== undefined) guessed.system_id = id;

  const isSmiles = (value: string) =>
    /[a-z]/i.test(value) && looksLikeSmiles(value) && !looksLikeLabel(value);
  const rival = isSmilesList ? undefined : others.find((header) => valuesUnder(header).every(isSmiles));
  if (rival) {
    warn(
      `the molecules are taken from ${chosen}, though ${rival} could be SMILES too`,
      `Add a header, or choose (--column smiles=${rival}).`,
    );
  }
  const numbers = others.filter((header) => header !== id && allMatch(header, /^([+\-−]?\d)?$/));
  if (numbers.length > 0) {
    warn(
      `the numbers in ${listed(numbers)} are kept as your own data`,
      `If they are charges or multiplicities, add a header or choose them (--column charge=${numbers[0]}).`,
    );
  }
  if (!rival && numbers.length === 0)
    problems.push({ severity: 'note', file, message: 'The table has no header.' });
  return { ...table, guessed, problems };
}

import { type Command, InvalidArgumentError } from 'commander';
import { suggestName } from '../../../shared/model/spelling.ts';
import {
  type ColumnMapping,
  columnRoles,
  type ReadingOptions,
  spinMeanings,
} from '../../../shared/model/table-columns.ts';

export type TableFlags = Omit<ReadingOptions, 'columns'> & { column?: ColumnMapping };

function addColumn(value: string, earlier: ColumnMapping = {}): ColumnMapping {
  const [, name, header] = /^([^=]*)=(.*)$/s.exec(value) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write ROLE=HEADER, such as smiles=Ligand.');
  const role = columnRoles.find((known) => known === name.trim().toLowerCase());
  if (!role) throw new InvalidArgumentError(`There is no role "${name}". ${suggestName(name, columnRoles)}`);
  return { ...earlier, [role]: header.trim() };
}

function readSpin(value: string): ReadingOptions['spin'] {
  const meaning = spinMeanings.find((known) => known === value.toUpperCase());
  if (!meaning) throw new InvalidArgumentError('Give 2S (0 for a singlet) or 2S+1 (1 for a singlet).');
  return meaning;
}

export const addTableOptions = (command: Command): Command =>
  command
    .option('--sheet <name>', 'the sheet of a workbook, by name or number')
    .option('--encoding <name>', 'the encoding of the table, such as windows-1251 (default: detected)')
    .option(
      '--column <role=header>',
      `which column holds ${columnRoles.join(', ')}; repeat it for each`,
      addColumn,
    )
    .option('--spin <meaning>', 'what a "spin" column holds: 2S or 2S+1', readSpin);

export const tableOptionsFrom = ({ sheet, encoding, column, spin }: TableFlags): ReadingOptions => ({
  sheet,
  encoding,
  columns: column,
  spin,
});

import { hash } from 'node:crypto';
import { isError, type Problem } from '../../shared/model/problem.ts';
import type { InputColumn, System, SystemsTable } from '../../shared/model/system.ts';
import type { ColumnMapping } from '../../shared/model/table-columns.ts';
import type { CheckedRow, Isomer } from './check-row.ts';
import { quoted } from './refusal.ts';
import { cellReader } from './row-checker.ts';
import type { RowProblem } from './row-problem.ts';
import { claimName, type SourceTable } from './source-table.ts';

export interface AssembledRow {
  /** One, or several isomers. An invalid row is one system too. */
  systems: System[];
  problems: Problem[];
}

/** An id that depends on the row alone, so that it survives when other rows come and go. */
function idFromContent(
  smiles: string,
  isomer: Isomer | undefined,
  prefix = isomer?.formula ?? 'invalid',
): string {
  const content = [smiles || isomer?.smiles, isomer?.charge, isomer?.multiplicity].join(' ');
  return `${prefix}_${hash('sha256', content).slice(0, 6)}`;
}

/**
 * Gives each checked row its ids and its place, and finds what only shows between rows. Call the result
 * for every row in order.
 */
export function rowAssembler(table: SourceTable, mapping: ColumnMapping) {
  const cell = cellReader(table.headers, mapping);
  const ownColumns = userColumnsOf(table, mapping).map((header) => table.headers.indexOf(header));
  const takenIds = new Map<string, number>();
  for (const row of table.rows) takenIds.set(cell(row, 'system_id').trim(), 1);
  const rowOfId = new Map<string, number>();
  const rowOfMolecule = new Map<string, number>();

  return (index: number, checked: CheckedRow): AssembledRow => {
    const row = table.rows[index];
    const found: RowProblem[] = [...(row.fault ? [row.fault] : []), ...checked.problems];
    const smiles = cell(row, 'smiles').trim();
    const givenId = cell(row, 'system_id').trim();
    const givenEntry = cell(row, 'entry_id').trim();

    let id = givenId;
    if (!givenId) {
      const name = checked.name ?? givenEntry;
      id = claimName(
        name && !takenIds.has(name) ? name : idFromContent(smiles, checked.isomers[0], name || undefined),
        takenIds,
      );
    } else if (rowOfId.has(givenId)) {
      id = claimName(givenId, takenIds);
      found.push({
        severity: 'error',
        role: 'system_id',
        message: `Row ${rowOfId.get(givenId)} has the id ${quoted(givenId)} too.`,
        remedy: 'Give each system its own id. Rows that belong together can share an entry_id.',
        fix: { label: `Rename to ${quoted(id)}`, value: id },
      });
    } else rowOfId.set(givenId, index + 1);

    const error = found.find(isError);
    for (const { canonicalSmiles, charge, multiplicity } of error ? [] : checked.isomers) {
      const key = `${canonicalSmiles} ${charge} ${multiplicity}`;
      const first = rowOfMolecule.get(key);
      if (first === undefined) rowOfMolecule.set(key, index + 1);
      else if (first !== index + 1) {
        const message = `This is the same molecule, charge and multiplicity as row ${first}.`;
        found.push({ severity: 'warning', message, remedy: 'Remove one, unless you mean to have both.' });
        break;
      }
    }

    const isGiven: Record<InputColumn, unknown> = {
      entry_id: givenEntry,
      system_id: givenId,
      smiles: smiles || error,
      charge: checked.statesCharge || error,
      multiplicity: checked.statesMultiplicity || error,
    };
    const shared = {
      entryId: givenEntry || id,
      inferred: (Object.keys(isGiven) as InputColumn[]).filter((column) => !isGiven[column]),
      userValues: ownColumns.map((column) => row.cells[column]),
    };
    const systems: System[] = error
      ? [{ ...shared, systemId: id, smiles, charge: null, multiplicity: null, invalid: error.message }]
      : checked.isomers.map((isomer, number, all) => ({
          ...shared,
          systemId: all.length > 1 ? claimName(`${id}_${number + 1}`, takenIds) : id,
          smiles: isomer.smiles,
          charge: isomer.charge,
          multiplicity: isomer.multiplicity,
          ...(isomer.structure && { structure: isomer.structure }),
        }));

    const moleculeRole = cell(row, 'structure').trim() || !mapping.smiles ? 'structure' : 'smiles';
    const problems = found.map(({ role = moleculeRole, ...problem }, at): Problem => ({
      ...problem,
      file: table.file,
      line: row.line,
      row: index + 1,
      column:
        at === 0 && row.fault ? undefined : (mapping[role] ?? (role === 'structure' ? undefined : role)),
      systemId: givenId || id,
    }));
    return { systems, problems };
  };
}

export const userColumnsOf = (table: SourceTable, mapping: ColumnMapping): SystemsTable['userColumns'] =>
  table.headers.filter((header) => !Object.values(mapping).includes(header));

import { basename, extname } from 'node:path';
import type { Problem } from '../../../shared/model/problem.ts';
import { isUsualHeader } from '../columns.ts';
import { checkSize } from '../grid.ts';
import { inWords, limits } from '../limits.ts';
import { counted, listed, quoted, refusal } from '../refusal.ts';
import { claimName, type SourceTable } from '../source-table.ts';
import { mergeRecords } from './formats.ts';
import type { StructureRecord } from './record.ts';

/** A connection table without its coordinates. Undefined for a drawing, which is no conformer. */
function skeletonOf(molblock: string): string | undefined {
  const heights = molblock.matchAll(/^(?:[ \d.-]{20}|M {2}V30 \d+ [A-Z]\S* \S+ \S+ )([ \d.-]{1,10})/gm);
  const isDrawing =
    !molblock.slice(0, 30).includes('3D') && heights.every(([, z]) => !(Math.abs(parseFloat(z)) > 1e-4));
  if (isDrawing) return undefined;
  return molblock
    .slice(molblock.indexOf('\n', 1))
    .replace(/ *-?\d+\.\d+(e[+-]?\d+)?| CFG=\d/g, '')
    .replace(/^( [A-Z][a-z]?) .*$|^([ \d]{9})[ \d]*$/gm, '$1$2');
}

/** Equal for records that are geometries of one system. */
function systemKey(record: StructureRecord, hasManyMolecules: boolean): string | undefined {
  const shape =
    record.molblocks.length > 0 ? skeletonOf(record.molblocks[0]) : record.frames[0]?.elements.join();
  if (shape === undefined) return undefined;
  const identity = [...record.fields].filter(([name]) => isUsualHeader(name));
  const title =
    record.fields.has('system_id') || (record.frames.length > 0 && !hasManyMolecules) ? '' : record.title;
  return JSON.stringify([title, identity, record.charge, shape]);
}

/** A structure file as a table: a row for each molecule, with its data fields as columns. */
export function tableFromStructures(records: StructureRecord[], file?: string): SourceTable {
  const problems: Problem[] = [];
  const note = (message: string) => problems.push({ severity: 'note', file, message });
  const hasManyMolecules = new Set(records.map(({ frames }) => frames[0]?.elements.join())).size > 1;
  // Most files name each molecule once, and then the costly comparison is not needed.
  const nameOf = ({ fields, title, frames }: StructureRecord) =>
    fields.get('system_id') ?? (frames.length > 0 ? '' : title);
  const namesakes = Map.groupBy(records, nameOf);
  const groups = [
    ...Map.groupBy(records, (record) =>
      namesakes.get(nameOf(record))?.length === 1 ? record : (systemKey(record, hasManyMolecules) ?? record),
    ).values(),
  ];
  if (groups.length < records.length) {
    note(
      `Took ${counted(records.length, 'geometry', 'geometries')} as conformers of ${counted(groups.length, 'molecule')}.`,
    );
  }

  let fields = [...new Set(records.flatMap((record) => [...record.fields.keys()]))];
  if (fields.includes('conformer_id') && fields.includes('system_id')) {
    const results = fields.filter((name) => !isUsualHeader(name));
    note(`Left out the fields that describe single conformers: ${listed(results.map(quoted))}.`);
    fields = fields.filter((name) => isUsualHeader(name));
  }
  checkSize(groups.length, fields.length, 1, file);
  if (groups.length * fields.length > limits.cells) {
    throw refusal(`The file has more than ${inWords(limits.cells)} data fields.`, 'Split it into parts.', {
      file,
    });
  }
  const cellOf = (group: StructureRecord[], name: string) => {
    const values = group.map((record) => record.fields.get(name) ?? '');
    return new Set(values).size === 1 ? values[0] : values.join('; ');
  };
  const rows = groups.map((group) => ({
    cells: fields.map((name) => cellOf(group, name)),
    line: group[0].line,
    structure: mergeRecords(group, file),
  }));

  const table: SourceTable = { file, headers: fields, rows, guessed: { structure: '' }, problems };
  if (fields.includes('system_id')) return table;
  const hasIdField = fields.some((name) => isUsualHeader(name, 'system_id'));
  const titles = groups.map(([{ title }]) => title);
  if (groups.length === 1 && file && !hasIdField && (!titles[0] || records[0].frames.length > 0)) {
    titles[0] = basename(file, extname(file));
  }
  const filled = titles.filter(Boolean);
  if (filled.length === 0) return table;

  rows.forEach((row, index) => row.cells.unshift(titles[index]));
  // Drawing programs give every record the same title, which is then no id.
  const areIds = new Set(filled).size === filled.length;
  const isId = areIds && (filled.length === titles.length || !hasIdField);
  table.headers = [
    claimName(isId ? 'system_id' : 'title', new Map(fields.map((name) => [name, 1]))),
    ...fields,
  ];
  if (!isId) table.guessed.system_id = fields.find((name) => isUsualHeader(name, 'system_id')) ?? '';
  return table;
}

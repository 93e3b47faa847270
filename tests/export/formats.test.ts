import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Type } from '@uwdata/flechette';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encodeTable, openExport } from '../../src/main/export/content.ts';
import { writeToFile } from '../../src/main/export/file.ts';
import { openRun } from '../../src/main/store/open.ts';
import { formats } from '../../src/shared/model/exported-table.ts';
import {
  escapeSdfValue,
  guardFormula,
  readXyzComment,
  unescapeSdfValue,
  unguardFormula,
  writeXyzComment,
} from '../../src/shared/model/text-escapes.ts';
import { scratchFolder } from '../support/scratch.ts';
import { inPython, readParquet } from './readers.ts';
import { complete, fakeStages, rowsOf, sharedFolder, system } from './runs.ts';

const ids = [
  'α-pinene',
  '=1+1',
  '007',
  '(E)/(Z), "mix" <1> & 2',
  '$$$$',
  'two\n\nlines',
  '-3',
  "'=x",
  '> <smiles>',
];
const yields = ['92.50', '-3', '', '1e-3', '0', '7', '8', '9', '10'];
const notes = ['@cmd', ' padded ', 'a\tb', 'a\rb', '😀', '+x', '', '-', 'x;y'];

const shared = sharedFolder();
afterAll(shared.remove);
const run = join(shared.path, 'run');
const file = (format) => join(shared.path, `out.${format}`);

beforeAll(async () => {
  const systems = ids.map((id, row) =>
    system(id, 'CC[O-]', { charge: -1, userValues: [yields[row], notes[row], `00${row}`] }),
  );
  await complete(run, fakeStages({ conformers: 2 }), systems, { userColumns: ['yield', '=note', 'batch'] });
  using store = openRun(run);
  for (const format of formats) {
    const table = format === 'sdf' || format === 'xyz' ? 'conformers' : 'systems';
    await writeToFile(await openExport(store, { table, format }), file(format));
  }
});

const orNull = (texts, convert = String) => texts.map((text) => (text === '' ? null : convert(text)));

test('pandas opens CSV, TSV, JSON Lines and Excel with no option but the tab', async (context) => {
  const frames = inPython(
    context,
    ['pandas', 'openpyxl'],
    `import json, sys, pandas as pd
csv, tsv, jsonl, xlsx = sys.argv[1:]
frames = dict(csv=pd.read_csv(csv), tsv=pd.read_table(tsv), jsonl=pd.read_json(jsonl, lines=True), xlsx=pd.read_excel(xlsx))
print(json.dumps({name: dict(kinds={c: f[c].dtype.kind for c in f}, cells=f.astype(object).where(f.notna(), None).to_dict('list')) for name, f in frames.items()}))`,
    ...['csv', 'tsv', 'jsonl', 'xlsx'].map(file),
  );
  const rows = await rowsOf(run, 'systems');
  for (const [format, { kinds, cells }] of Object.entries(frames)) {
    const isGuarded = format === 'csv' || format === 'tsv';
    expect(Object.keys(cells).slice(0, 7), format).toEqual([
      'entry_id',
      'system_id',
      'smiles',
      'charge',
      'multiplicity',
      'yield',
      isGuarded ? "'=note" : '=note',
    ]);
    expect(kinds, format).toMatchObject({
      charge: 'i',
      n_conformers: 'i',
      yield: 'f',
      energy_hartree_boltzmann: 'f',
    });
    expect(cells.system_id, format).toEqual(isGuarded ? ids.with(1, "'=1+1").with(7, "''=x") : ids);
    expect(cells.charge, format).toEqual(ids.map(() => -1));
    expect(cells.yield, format).toEqual(orNull(yields, Number));
    expect(cells.energy_hartree_boltzmann, format).toEqual(
      rows.map((row) => expect.closeTo(row.energy_hartree_boltzmann, 12)),
    );
    const guardedNotes = notes.with(0, "'@cmd").with(5, "'+x").with(7, "'-");
    expect(isGuarded ? cells["'=note"] : cells['=note'], format).toEqual(
      orNull(isGuarded ? guardedNotes : notes),
    );
  }
});

test('a workbook holds text as text and numbers as numbers, and no formula', (context) => {
  const columns = inPython(
    context,
    ['openpyxl'],
    `import json, sys, openpyxl
sheet = openpyxl.load_workbook(sys.argv[1])['systems']
print(json.dumps({column[0].value: [[c.data_type, c.value] for c in column[1:]] for column in sheet.columns}))`,
    file('xlsx'),
  );
  expect(columns.system_id).toEqual(ids.map((id) => ['s', id]));
  expect(columns.batch[7]).toEqual(['s', '007']);
  expect(columns.yield.slice(0, 3)).toEqual([
    ['n', 92.5],
    ['n', -3],
    ['n', null],
  ]);
});

test('Parquet is typed, and exact in its text and its numbers', async () => {
  const table = await readParquet(file('parquet'));
  const types = Object.fromEntries(table.schema.fields.map(({ name, type }) => [name, type.typeId]));
  expect(types).toMatchObject({
    system_id: Type.Utf8,
    batch: Type.Utf8,
    charge: Type.Int,
    yield: Type.Float,
    reason: Type.Utf8,
  });
  const expected = (await rowsOf(run, 'systems')).map((row) => ({
    ...row,
    yield: row.yield && Number(row.yield),
  }));
  expect(table.toArray()).toEqual(expected);
  expect(expected.map((row) => row.system_id)).toEqual(ids);
});

test.for([0, 300_000])('Parquet of %i rows is read whole', async (count) => {
  const path = join(scratchFolder(), 'long.parquet');
  const columns = [
    { name: 'n', type: 'integer' },
    { name: 'half', type: 'number' },
  ];
  const rows = Array.from({ length: count }, (_, n) => [n, n % 7 === 0 ? null : n / 2]);
  await writeToFile(await encodeTable({ columns, rows }, 'parquet', 'results'), path);
  const table = await readParquet(path);
  expect(table.names).toEqual(['n', 'half']);
  expect([...table.getChild('half')].join()).toBe(rows.map((row) => row[1]).join());
});

test('a table that Excel would cut short is refused', async () => {
  const path = join(scratchFolder(), 'long.xlsx');
  const write = async (rows) =>
    writeToFile(await encodeTable({ columns: [{ name: 'a', type: 'text' }], rows }, 'xlsx', 'results'), path);
  await expect(write(Array(1_048_576).fill([null]))).rejects.toThrow('more than 1,048,575 rows');
  await expect(write([['x'.repeat(32_768)]])).rejects.toThrow('more than 32,767 characters');
});

test('RDKit reads every SDF record, whatever its name', async (context) => {
  const records = inPython(
    context,
    ['rdkit'],
    `import json, sys
from rdkit import Chem
print(json.dumps([dict(fields={n: m.GetProp(n) for n in m.GetPropNames()}, atoms=m.GetNumAtoms(), smiles=Chem.MolToSmiles(Chem.RemoveHs(m)), x=m.GetConformer().GetAtomPosition(0).x) for m in Chem.SDMolSupplier(sys.argv[1], removeHs=False)]))`,
    file('sdf'),
  );
  const conformers = await rowsOf(run, 'conformers');
  const firstAtoms = (await rowsOf(run, 'atoms')).filter((row) => row.atom === 1);
  expect(records).toHaveLength(2 * ids.length);
  records.forEach(({ fields, ...molecule }, index) => {
    expect(molecule).toEqual({
      atoms: 8,
      smiles: 'CC[O-]',
      x: expect.closeTo(firstAtoms[index].x_angstrom, 4),
    });
    const texts = Object.entries(conformers[index]).map(([name, cell]) => [name, String(cell)]);
    expect(Object.entries(fields).map(([name, value]) => [name, unescapeSdfValue(value)])).toEqual(texts);
  });
  expect(records.slice(0, 8).map(({ fields }) => fields.system_id)).toEqual(
    ids.slice(0, 4).flatMap((id) => [id, id]),
  );
});

test('each XYZ frame has its lines, whatever its name', () => {
  const lines = readFileSync(file('xyz'), 'utf8')
    .trimEnd()
    .split(/\r\n|[\r\n]/);
  expect(lines).toHaveLength(2 * ids.length * 10);
  const comments = lines.filter((_, line) => line % 20 === 1).map(readXyzComment);
  expect(comments.map((fields) => fields.get('system_id'))).toEqual(ids);
  expect(Object.fromEntries(comments[0])).toMatchObject({ charge: '-1', multiplicity: '1', origin: 'fake' });
});

describe('any text', () => {
  const pieces = [
    '=',
    '+',
    '-',
    '@',
    "'",
    '"',
    '\\',
    ' ',
    '\t',
    '\r',
    '\n',
    '\u2028',
    ',',
    '$$$$',
    '>',
    '<',
    'a',
    'é',
    '1',
    '.',
    'e',
    '\\n',
  ];
  const anyText = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 })
    .map((parts) => parts.join(''));
  const holds = (check) => fc.assert(fc.property(anyText, check), { numRuns: 3000 });

  test('is no formula once guarded, and can be read back', () =>
    holds((text) => {
      const guarded = guardFormula(text);
      expect(/^\s*[=+\-@]/.test(guarded) && Number.isNaN(Number(guarded))).toBe(false);
      expect(unguardFormula(guarded)).toBe(text);
    }));

  test('stays on one line of an SDF or XYZ record, and can be read back', () =>
    holds((text) => {
      const [value, comment] = [escapeSdfValue(text), writeXyzComment({ id: text, charge: -1 })];
      expect(value + comment).not.toMatch(/[\r\n\u2028]|^\$\$\$\$/);
      expect(unescapeSdfValue(value)).toBe(text);
      expect([...readXyzComment(comment)]).toEqual([
        ['id', text],
        ['charge', '-1'],
      ]);
    }));

  test('stays in its cell of a CSV row', () =>
    fc.assert(
      fc.asyncProperty(anyText, anyText, async (a, b) => {
        const columns = [
          { name: 'a', type: 'text' },
          { name: 'b', type: 'text' },
        ];
        const { chunks } = await encodeTable({ columns, rows: [[a, b]] }, 'csv', 'systems');
        const [, row] = parse([...chunks].join(''), { record_delimiter: ['\n', '\r'] });
        expect(row.map(unguardFormula)).toEqual([a, b]);
      }),
    ));
});

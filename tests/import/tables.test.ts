import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { tableFromText } from '../../src/main/import/read-table.ts';
import { guardFormula } from '../../src/shared/model/text-escapes.ts';
import { molsemble } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';
import { fixture, importCsv, imported, importFiles } from './support.ts';

const clean = readFileSync(fixture('systems.csv'), 'utf8');
const [header, ...rows] = parse(clean);
const save = (records, delimiter = ',') => stringify(records, { delimiter });
const expected = {
  userColumns: ['yield', 'remark'],
  errors: [],
  systems: rows.map(([entryId, systemId, smiles, charge, multiplicity, ...userValues]) => ({
    entryId,
    systemId,
    smiles,
    charge: Number(charge),
    multiplicity: Number(multiplicity),
    inferred: [],
    userValues,
  })),
};
const idsAndSmiles = ({ systems }) => systems.map(({ systemId, smiles }) => [systemId, smiles]);

describe('a table gives the same systems when it is saved', () => {
  test.for(
    Object.entries({
      'as it is': clean,
      'with a byte-order mark': `\ufeff${clean}`,
      'as UTF-16': iconv.encode(clean, 'utf-16le', { addBOM: true }),
      'as big-endian UTF-16 without a mark': iconv.encode(clean, 'utf-16be'),
      'as Excel\'s "Unicode text"': iconv.encode(
        save([header, ...rows], '\t').replaceAll('\n', '\r\n'),
        'utf-16le',
        { addBOM: true },
      ),
      'in a Windows code page': iconv.encode(clean, 'windows-1252'),
      'with old Mac line ends': clean.replaceAll('\n', '\r'),
      'with doubled carriage returns': clean.replaceAll('\n', '\r\r\n'),
      'with Ctrl-Z at the end': `${clean}\x1a`,
      'inside a Markdown fence': `\`\`\`csv\n${clean}\`\`\`\n`,
      'with semicolons': save([header, ...rows], ';'),
      'with bars': save([header, ...rows], '|'),
      'with a sep= line': `sep=;\n${save([header, ...rows], ';')}`,
      'with every cell quoted': stringify([header, ...rows], { quoted: true }),
      'with padded cells': stringify([header, ...rows], { delimiter: ' ,\u00a0', quoted_match: /,/ }),
      'under a title': `SMILES of the screen, March 2024\n\n,,,\n${clean}`,
      'with empty rows and columns': save([[], ...[header, [], ...rows].map((row) => ['', ...row, '', ''])]),
      'with the index of pandas': save([['', ...header], ...rows.map((row, index) => [index, ...row])]),
      'with the row names of R': save([header, ...rows.map((row, index) => [index + 1, ...row])]),
      'twice over, with a comment': save([
        header,
        ...rows.slice(0, 2),
        ['# second batch'],
        header,
        ...rows.slice(2),
      ]),
      'under other headers': save([
        [' Entry ', 'Name', 'Canonical SMILES', 'Charge (e)', 'Mult', 'yield', 'remark'],
        ...rows,
      ]),
      'with an id kept as text for Excel': clean.replace('007', '="007"'),
    }),
  )('%s', async ([, content]) => {
    expect(await importCsv(content)).toMatchObject(expected);
  });

  test('as a workbook, by openpyxl', async () => {
    expect(await imported(fixture('systems.xlsx'))).toMatchObject(expected);
  });
});

test('what was detected is said', async () => {
  const { notes } = await importCsv(iconv.encode('Title\nName;SMILES\na;C\n', 'utf-16le', { addBOM: true }));
  expect(notes.join('\n')).toMatch(
    /UTF-16LE text, separated by semicolons.*1 line above the header.*"Name" as system_id/s,
  );
});

test.for([
  ['windows-1252', 'éthanol'],
  ['windows-1251', 'этиловый спирт'],
  ['GB18030', '这是一个乙醇的样品和它的名称'],
  ['GB18030', '乙醇'],
  ['GB18030', '2-氯苯酚'],
  ['GB18030', 'méthyl 甲基'],
  ['EUC-KR', '메틸 에틸 케톤'],
  ['windows-1251', 'бензол'],
  ['windows-1252', 'solução'],
  ['Shift_JIS', 'エタノールの試料です'],
])('a guess at %s is a warning that shows its outcome', async ([encoding, name]) => {
  const { systems, warnings } = await importCsv(iconv.encode(`name,smiles\n${name},CCO\n`, encoding));
  expect(systems[0].systemId).toBe(name);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`line 2.*${encoding}.*--encoding`))]);
});

test('a table from Chinese Windows keeps its headers and names, rare characters too', async () => {
  const names = ['甲苯', '苯', '乙酸乙酯', 'α-蒎烯', '噁唑', '配体1'];
  const text = save([
    ['name', 'smiles', '产率（%）'],
    ...names.map((name, at) => [name, 'C'.repeat(at + 1), at]),
  ]);
  const { systems, userColumns } = await importCsv(iconv.encode(text, 'gbk'));
  expect([userColumns, systems.map((system) => system.systemId)]).toEqual([['产率（%）'], names]);
});

test('a named encoding is used without a warning', async () => {
  const result = await importCsv(iconv.encode('name,smiles\nα-pinene,C\n', 'windows-1253'), {
    encoding: 'windows-1253',
  });
  expect(result).toMatchObject({ systems: [{ systemId: 'α-pinene' }], warnings: [] });
});

test.for([
  ['a.smi', 'CCO ethyl alcohol\nClCCCl 1,2-dichloroethane\n'],
  ['a.smi', 'CCO\tethyl alcohol\nClCCCl\t1,2-dichloroethane\n'],
  ['a.smi', 'CCO\tethyl alcohol\nClCCCl   1,2-dichloroethane\n'],
  ['a.smi', 'SMILES Name\nCCO ethyl alcohol\nClCCCl 1,2-dichloroethane\n'],
  ['a.smi', '# my list\nCCO |$;;$| ethyl alcohol\n\nClCCCl 1,2-dichloroethane'],
  ['a.txt', 'Compound name\tSMILES\tfree text id\nethyl alcohol\tCCO\tB\n1,2-dichloroethane\tClCCCl\t\n'],
  ['a.txt', 'ethyl alcohol;CCO\n1,2-dichloroethane;ClCCCl\n'],
  ['a.csv', 'Compound,Structure\nethyl alcohol,CCO\n"1,2-dichloroethane",ClCCCl\n'],
  ['a.csv', 'ID,ligand_smiles\nethyl alcohol,CCO\n"1,2-dichloroethane",ClCCCl\n'],
])('%s of %j is two named molecules', async ([name, text]) => {
  expect(idsAndSmiles(await importFiles({ [name]: text }))).toEqual([
    ['ethyl alcohol', 'CCO'],
    ['1,2-dichloroethane', 'ClCCCl'],
  ]);
});

test.for([
  ['a.smi', 'CXC first\nCCO second\n'],
  ['a.csv', 'C1CC\nCCO\n'],
  ['a.csv', 'CC(=O)X,1.5\nCCO,2.5\n'],
])('a bad first row of %s, %j, is not taken for a header', async ([name, text]) => {
  expect((await importFiles({ [name]: text })).systems.map((system) => Boolean(system.invalid))).toEqual([
    true,
    false,
  ]);
});

test("a spreadsheet's error is a bad row, not a comment", async () => {
  const { systems } = await importCsv('smiles\n#N/A\n# second batch\n#REF!\nCCO\n');
  expect(systems.map((system) => Boolean(system.invalid))).toEqual([true, true, false]);
});

test('molecules above the header are not skipped without a warning', async () => {
  const { warnings } = await importCsv('CCO,a\nsmiles,name\nCCN,b\n');
  expect(warnings).toEqual([expect.stringMatching(/line 1: Skipped 1 line.*"CCO"/)]);
});

describe('what is ambiguous is not guessed', () => {
  test('a spin column', async () => {
    const table = 'smiles,Spin\nC[CH2],1\n[CH2],3\n';
    expect(await importCsv(table)).toMatchObject({
      systems: [],
      errors: [expect.stringMatching(/2S\+1.*--spin/)],
    });
    const multiplicities = async (text, spin) =>
      (await importCsv(text, { spin })).systems.map((system) => system.multiplicity);
    expect(await multiplicities(table, '2S')).toEqual([2, null]);
    expect(await multiplicities(table, '2S+1')).toEqual([null, 3]);
    expect(await multiplicities('smiles,spin\n[CH2],singlet\n')).toEqual([1]);
  });

  test('two columns of SMILES', async () => {
    const table = 'reactant smiles,product smiles\nCCO,CC=O\n';
    expect((await importCsv(table)).errors).toEqual([expect.stringContaining('--column smiles=')]);
    expect((await importCsv('smiles,SMILES\nC,N\n')).errors).toEqual([
      expect.stringContaining('could both be'),
    ]);
    expect(await importCsv(table, { columns: { smiles: 'Product SMILES' } })).toMatchObject({
      userColumns: ['reactant smiles'],
      systems: [{ smiles: 'CC=O', userValues: ['CCO'] }],
    });
  });

  test.for([
    'smiles,multiplicty\nC=O,3\n',
    'smiles,Multiplizität\nC=O,3\n',
    'smiles,自旋多重度\nC=O,3\n',
    'C=O,0,3\n',
  ])('numbers that may be a spin state: %j', async (table) => {
    expect((await importCsv(table)).warnings).toEqual([expect.stringContaining('--column')]);
  });

  test('names that pass for SMILES, in a table without a header', async () => {
    const table = 'CO,[C-]#[O+]\nNO,[N]=O\n';
    expect((await importCsv(table)).warnings).toEqual([expect.stringContaining('--column smiles=column_2')]);
    const { systems } = await importCsv(table, { columns: { smiles: 'column_2' } });
    expect(systems.map((system) => system.smiles)).toEqual(['[C-]#[O+]', '[N]=O']);
  });

  test('a separator inside a cell without quotes', async () => {
    const { systems, errors } = await importCsv('smiles,name,yield\nOCCO,1,2-diol,80\nC,methane,5\n');
    expect(systems.map((system) => Boolean(system.invalid))).toEqual([true, false]);
    expect(errors).toEqual([expect.stringMatching(/line 2.*"80" is left over/)]);
  });
});

test('own columns are all kept, whatever their names', async () => {
  const { userColumns, systems } = await importCsv(
    'ID,smiles,Name,status,yield,yield,,__proto__\n1,C,a,b,c,d,e,f\n',
  );
  expect(userColumns).toEqual(['Name', 'status', 'yield', 'yield_2', 'column_7', '__proto__']);
  expect(systems[0].userValues).toEqual([...'abcdef']);
});

test('any cells that csv-stringify writes, guarded against formulas, are read back exactly', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;\t"\'=+-@\né#') });
  await fc.assert(
    fc.property(
      fc.array(fc.tuple(cell, cell), { minLength: 1 }),
      fc.constantFrom(',', ';', '\t'),
      (cells, delimiter) => {
        const records = cells.map((pair) => ['CCO', ...pair]);
        const guarded = [['smiles', 'x', 'y'], ...records].map((record) => record.map(guardFormula));
        const { rows } = tableFromText(stringify(guarded, { delimiter, quoted_match: /^\s|\s$/ }), 'a.csv');
        expect(rows.map((row) => row.cells)).toEqual(records);
      },
    ),
    { numRuns: 300 },
  );
});

describe('workbooks', () => {
  test('the sheet with molecules is found, and its cells are read as they are shown', async () => {
    const { systems, warnings, errors } = await imported(fixture('sheets.xlsx'));
    expect(systems.slice(0, 2)).toMatchObject([
      { entryId: 'pair', systemId: '007', userValues: ['2024-03-01', 'TRUE', '0.3'] },
      { entryId: 'pair', systemId: '012', userValues: ['', 'FALSE', '<5 & rising'] },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/"Batch 1" was read.*"Batch 2"/)]);
    expect(errors[0]).toMatch(/line 6.*D6 holds a formula without a saved value/);
  });

  test('a sheet is chosen by name or number', async () => {
    for (const sheet of ['batch 2', '3']) {
      expect((await imported(fixture('sheets.xlsx'), { sheet })).systems).toMatchObject([{ smiles: 'CCN' }]);
    }
    expect((await imported(fixture('sheets.xlsx'), { sheet: 'Bach 2' })).errors[0]).toContain('Batch 2');
  });

  test('namespace prefixes, rich text and cells without a reference are read', async () => {
    const text = (...runs) =>
      `<x:c t="inlineStr"><x:is>${runs.map((run) => `<x:r><x:t>${run}</x:t></x:r>`).join('')}</x:is></x:c>`;
    const sheet = `<x:worksheet><x:sheetData><x:row>${text('id')}${text('smiles')}</x:row><x:row>${text('H', '2', 'O_x0021_')}${text('&#79;')}</x:row></x:sheetData></x:worksheet>`;
    const parts = {
      ...unzipSync(readFileSync(fixture('systems.xlsx'))),
      'xl/worksheets/sheet1.xml': strToU8(sheet),
    };
    expect(idsAndSmiles(await importFiles({ 'a.xlsx': zipSync(parts) }))).toEqual([['H2O!', 'O']]);
  });
});

test.for([
  ['', /empty/],
  ['smiles,name\n', /no rows/],
  ['name,yield\nwater,3\n', /No column holds SMILES/],
  ['smiles,name\nC,a\nCC,"b\nCCC,c\n', /line 3: A quote opens/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel workbook/],
  [Buffer.from('1f8b0800', 'hex'), /compressed/],
  [Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /not a text file/],
  [readFileSync(fixture('systems.xlsx')).subarray(0, 2000), /damaged/],
  [
    Buffer.concat([Buffer.from('name,smiles\nMüller Gîsü,C\n'), Buffer.from('é,N', 'latin1')]),
    /line 3.*not valid UTF-8/,
  ],
  ['stages:\n  - backend: xtb\n', /workflow first/],
])('an unusable table %# is refused as a whole, with a remedy', async ([content, cause]) => {
  const { systems, problems, errors } = await importCsv(content);
  expect([systems, errors]).toEqual([[], [expect.stringMatching(cause)]]);
  expect(problems.find((problem) => problem.severity === 'error')).toMatchObject({
    remedy: expect.any(String),
  });
});

test('the command line takes the choices as flags', async () => {
  const cwd = scratchFolder({
    'workflow.yaml': 'stages:\n  - { backend: fake, operation: generate_conformers }\n',
    'table.csv': 'a smiles,b smiles,spin\nC,C[CH2],1\n',
  });
  const check = (...flags) => molsemble(['check', 'workflow.yaml', 'table.csv', ...flags], { cwd });
  const [asked, answered] = await Promise.all([
    check(),
    check('--column', 'smiles=b smiles', '--spin', '2s'),
  ]);
  expect([asked.exitCode, answered.exitCode]).toEqual([2, 0]);
  expect(asked.stdout + asked.stderr).toMatch(/--column smiles=.*--spin/s);
});

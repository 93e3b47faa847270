import { createHash } from 'node:crypto';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { inMegabytes, inWords, limits } from '../../src/main/import/limits.ts';
import { projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { fixture, importRow, xyzText } from './support.ts';

/** A workbook whose sheet is said to unpack to 300 MB, from enough packed bytes for that to be possible. */
function hugeWorkbook() {
  const noise = createHash('shake256', { outputLength: 1_000_000 }).digest();
  const parts = { ...unzipSync(readFileSync(fixture('systems.xlsx'))), 'xl/worksheets/sheet1.xml': noise };
  const bytes = Buffer.from(zipSync(parts));
  const directoryEntry = bytes.lastIndexOf('xl/worksheets/sheet1.xml') - 46;
  bytes.writeUInt32LE(300 * 2 ** 20, directoryEntry + 24);
  return bytes;
}

const laughs = Array.from(
  { length: 20 },
  (_, level) => `a${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`)}]`,
);

const cases = {
  'large.csv': ['', /larger than the limit of 256 MB/],
  'rows.csv': [`smiles\n${'C\n'.repeat(limits.rows + 1)}`, /more than 1,000,000 rows/],
  'columns.csv': [`smiles${','.repeat(1_000_000)}\nC\n`, /more than 16,384 columns/],
  'long.csv': [`smiles\n${'C'.repeat(1_000_000)}\n`, /longer than the limit of 5,000/],
  'atoms.csv': [`smiles\n${'C'.repeat(4_900)}\n`, /more than the limit of 500/],
  'branches.csv': [`smiles\n${'C('.repeat(1_600)}C${')'.repeat(1_600)}\n`, /more than the limit of 500/],
  'atoms.xyz': [
    xyzText(Array.from({ length: 20_000 }, (_, atom) => `He ${atom} 0 0`)),
    /more than the limit of 2,000/,
  ],
  'count.xyz': ['999999999999\n\nC 0 0 0\n', /ends after 1/],
  'frames.xyz': [xyzText(['He 0 0 0']).repeat(limits.geometriesPerSystem + 1), /more than 20,000 geometries/],
  'huge.xlsx': [hugeWorkbook(), /Unpacked.*limit of 256 MB/],
  'large.yaml': ['#'.repeat(2_000_000), /limit of 1 MB/],
  'brackets.yaml': ['['.repeat(500_000), /nested more than 32/],
  'dashes.yaml': ['- '.repeat(100_000), /nested more than 32/],
  'aliases.yaml': [`a: &a 1\nb: [${Array(2000).fill('*a')}]`, /more than 1,000 aliases/],
  'laughs.yaml': [['a0: &a0 x', ...laughs].join('\n'), /aliases expand/],
};

test('past each limit comes a clear refusal, within 512 MB of heap and two minutes in all', async () => {
  const cwd = scratchFolder(
    Object.fromEntries(Object.entries(cases).map(([name, [content]]) => [name, content])),
  );
  truncateSync(join(cwd, 'large.csv'), limits.fileBytes + 1);
  const moduleAt = (name) => JSON.stringify(pathToFileURL(join(projectRoot, 'src/main/import', name)));
  const script = `
    import { readFileSync } from 'node:fs';
    import { importSystems } from ${moduleAt('systems.ts')};
    import { readWorkflow } from ${moduleAt('workflow.ts')};
    for (const file of process.argv.slice(1)) {
      const { problems } = file.endsWith('.yaml') ? readWorkflow(readFileSync(file, 'utf8')) : await importSystems(file);
      console.log(problems.find((problem) => problem.severity === 'error')?.message);
    }`;
  const flags = ['--max-old-space-size=512', '--input-type=module', '-e', script];
  const { stdout } = await execa(process.execPath, [...flags, ...Object.keys(cases)], {
    cwd,
    timeout: 120_000,
    lines: true,
  });
  expect(stdout).toEqual(Object.values(cases).map(([, message]) => expect.stringMatching(message)));
});

test('a molecule just inside the limits is taken', async () => {
  const { system } = await importRow(`N${'C(C)C(=O)N'.repeat(99)},,`);
  expect(system.invalid).toBeUndefined();
  expect(system.smiles.match(/@+/g)).toHaveLength(99);
  expect((await importRow(`${'C'.repeat(497)}C(O)F,,`)).system.smiles).toContain('@');
});

test('the manual states every limit', () => {
  const manual = readFileSync(join(projectRoot, 'docs/input-files.md'), 'utf8');
  const stated = manual.slice(manual.indexOf('## Limits')).match(/(?<=\| )[\d,]+( MB)?(?= +\|)/g);
  const actual = Object.entries(limits).map(([name, value]) =>
    (name.endsWith('Bytes') ? inMegabytes : inWords)(value),
  );
  expect(stated).toEqual(actual);
});

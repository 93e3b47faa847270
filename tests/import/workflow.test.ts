import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { checkWorkflow } from '../../src/main/api/check-workflow.ts';
import { readTextFile } from '../../src/main/import/text.ts';
import { readWorkflow } from '../../src/main/import/workflow.ts';
import { formatProblem } from '../../src/shared/model/problem.ts';
import { scratchFolder } from '../support/scratch.ts';

const clean = `name: Müller
stages:
  - backend: builtin
    operation: generate_conformers
    settings: { energy_window: 0.5 }
  - backend: xtb
    operation: optimize
    settings:
      method: gfn2
      solvent: water
`;

test.for(
  Object.entries({
    'UTF-16 with Windows line ends': iconv.encode(clean.replaceAll('\n', '\r\n'), 'utf-16le', {
      addBOM: true,
    }),
    'a Windows code page with old Mac line ends': iconv.encode(clean.replaceAll('\n', '\r'), 'windows-1252'),
    'a byte-order mark and a document marker': `\ufeff---\n${clean}`,
    'non-breaking spaces and curly quotes': clean.replaceAll(' ', '\u00a0').replace('water', '“water”'),
    'capitals and an exponent': clean
      .replace('gfn2', 'GFN2')
      .replace('water', 'Water')
      .replace('0.5', '5e-1'),
    'an anchor under a key of its own': `shared: &wet { solvent: water }\n${clean.replace('solvent: water', '<<: *wet')}`,
  }),
)('a workflow with %s gives the same plan', async ([, content]) => {
  const { text } = await readTextFile(join(scratchFolder({ 'w.yaml': content }), 'w.yaml'));
  expect(checkWorkflow(text, 'w.yaml')).toEqual({ plan: checkWorkflow(clean, 'w.yaml').plan, problems: [] });
});

test.for([
  [clean.replace('      solvent', '\tsolvent'), /^line 10: .*tab.*Indent with spaces/],
  [`${clean}      method: gfn1\n`, /^line 11: .*"method" was already given on line 9/],
  [clean.replace('0.5', 'wide'), /^line 5: .*Give a number/],
  [clean.replace('water', '*water'), /^line 10: No anchor/],
  [clean.replace('water', '!TightSCF'), /^line 10: .*in quotes/],
  [clean.replace('water', '[C]=O'), /^line 10: .*quotes/],
  [`${clean}---\nname: b\n`, /^line 11: A second document/],
  ['a: &a [*a]\n', /^line 1: .*inside its own anchor/],
])('a fault gets its line and a remedy (%#)', ([text, expected]) => {
  const [problem] = checkWorkflow(text, 'w.yaml').problems;
  expect(formatProblem({ ...problem, file: undefined })).toMatch(expected);
});

test('a path leads to its key, through a merge, or else to the nearest parent', () => {
  const { lineOf } = readWorkflow(
    `shared: &wet\n  solvent: water\n${clean.replace('solvent: water', '<<: *wet')}`,
  );
  const paths = [
    ['name'],
    ['stages', 1],
    ['stages', 1, 'settings', 'solvent'],
    ['stages', 1, 'settings', 'absent', 0],
  ];
  expect(paths.map(lineOf)).toEqual([3, 8, 2, 10]);
});

test('ids stay text', () => {
  expect(readWorkflow('stages: [{ id: 007, inputs: { geometry: 1.10 } }]').document).toEqual({
    stages: [{ id: '007', inputs: { geometry: '1.10' } }],
  });
});

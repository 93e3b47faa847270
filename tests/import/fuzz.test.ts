import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { tableFromBytes } from '../../src/main/import/read-table.ts';
import { checkTable } from '../../src/main/import/systems.ts';
import { readWorkflow } from '../../src/main/import/workflow.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { UserError } from '../../src/shared/model/problem.ts';
import { fixture } from './support.ts';

const numRuns = Number(process.env.FUZZ_RUNS ?? 120);
const pieces = [
  ...'\n\n\t ,;"\'|*#@/\\()[]{}<>=:.&!$%-+0129CHNOPcnX\0é',
  'Fe',
  'NaN',
  '1e999',
  '99999',
  '$$$$\n',
  'M  END\n',
  '->',
  '[H]',
];

/** A sample with a few stretches cut out, doubled or overwritten. */
const damaged = (sample) =>
  fc
    .array(
      fc.tuple(
        fc.noBias(fc.nat(sample.length)),
        fc.constantFrom(0, 0, 1, 1, 2, 7, 40),
        fc.option(fc.constantFrom('', ...pieces)),
      ),
      {
        minLength: 1,
        maxLength: 4,
      },
    )
    .map((edits) =>
      edits.reduce(
        (text, [at, length, piece]) =>
          text.slice(0, at) + (piece ?? text.slice(at, at + length).repeat(2)) + text.slice(at + length),
        sample,
      ),
    );

function expectClear(problems) {
  for (const { severity, message, remedy } of problems) {
    expect(message).not.toMatch(/(?<!is )undefined|\[object/);
    if (severity === 'error') expect(remedy).toBeTruthy();
  }
}

/** Either a clear refusal, or systems that the rest of the program can rely on. */
async function expectResultOrRefusal(bytes, name, options = {}) {
  let source;
  try {
    source = tableFromBytes(Buffer.from(bytes), name, {});
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return expectClear(error.problems);
  }
  const { table, problems } = await checkTable(source, options);
  expectClear(problems);
  expect(new Set(table.systems.map((system) => system.systemId)).size).toBe(table.systems.length);
  for (const system of table.systems.filter(({ invalid }) => !invalid)) {
    const { atoms } = await perceiveMolecule(system);
    expect(atoms.reduce((sum, atom) => sum + atom.formalCharge, 0)).toBe(system.charge);
    expect(system.userValues).toHaveLength(table.userColumns.length);
    for (const geometry of system.structure?.geometries ?? []) {
      expect(geometry.filter((value) => value === null || Number.isFinite(value))).toHaveLength(
        3 * atoms.length,
      );
    }
  }
}

const samples = {
  ...Object.fromEntries(
    ['systems.csv', 'two.sdf', 'enoate.xyz', 'enoate.pdb', 'enoate.inp', 'enoate.gjf'].map((name) => [
      name,
      readFileSync(fixture(name), 'utf8'),
    ]),
  ),
  'list.smi':
    'CC12CCC(CC1=O)C2(C)C camphor\nC/C=C/C(=NO)[C@H]1CC(C)C1.[Cl-] |^1:0|\nN->[Pt](Cl)(Cl)<-n1ccccc1\n',
  'zmatrix.gjf': '# HF\n\nt\n\n0 1\nO\nO 1 r\nH 1 0.97 2 100.\nH 2 0.97 1 100. 3 115.\n\nr=1.45\n\n',
  'complex.xyz': '6\n\nNi 0 0 0\nC 0 0 1.8\nO 0 0 2.95\nCl 2.2 0 0\nO 0 2 0\nH 0.6 2.7 0\n',
};

test.for(Object.entries(samples))(
  'a damaged %s ends in a result or a clear error',
  async ([name, sample]) => {
    const options = fc.record({
      undefinedStereo: fc.constantFrom('pick', 'enumerate'),
      fragments: fc.constantFrom('keep', 'largest'),
    });
    await fc.assert(
      fc.asyncProperty(damaged(sample), options, (text, chosen) => expectResultOrRefusal(text, name, chosen)),
      { numRuns, endOnFailure: true },
    );
  },
);

test('a workbook with damaged XML or damaged bytes ends in a result or a clear error', async () => {
  const bytes = readFileSync(fixture('sheets.xlsx'));
  const parts = unzipSync(bytes);
  const inside = fc
    .constantFrom(...Object.keys(parts).filter((name) => /sheet2|workbook|shared|styles/.test(name)))
    .chain((name) =>
      damaged(strFromU8(parts[name])).map((xml) => zipSync({ ...parts, [name]: strToU8(xml) }, { level: 0 })),
    );
  const outside = damaged(bytes.toString('latin1')).map((text) => Buffer.from(text, 'latin1'));
  await fc.assert(
    fc.asyncProperty(fc.oneof(inside, outside, fc.uint8Array()), (content) =>
      expectResultOrRefusal(content, 'a.xlsx'),
    ),
    { numRuns, endOnFailure: true },
  );
});

test('a damaged workflow ends in a document or a clear error', async () => {
  const sample =
    'x: &x { a: 1 }\nname: "n"\nstages:\n  - id: a\n    settings:\n      <<: *x\n      list: [1, { b: c }]\n  - *x\n';
  await fc.assert(
    fc.property(damaged(sample), (text) => {
      const { document, problems, lineOf } = readWorkflow(text);
      expectClear(problems);
      expect(document === undefined).toBe(problems.length > 0);
      expect(lineOf(['stages', 0, 'settings', 'a']) ?? 1).toBeLessThanOrEqual(text.split('\n').length);
    }),
    { numRuns: 3 * numRuns, endOnFailure: true },
  );
});

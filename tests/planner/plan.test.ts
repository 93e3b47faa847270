import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkWorkflow } from '../../src/main/api/check-workflow.ts';
import { backends } from '../../src/main/backends/registry.ts';
import { expectedJobs } from '../../src/main/planner/estimate.ts';
import { planWorkflow } from '../../src/main/planner/plan.ts';
import { missingProducts } from '../../src/shared/model/readiness.ts';

const search = { backend: 'builtin', operation: 'generate_conformers' };
const relax = { id: 'relax', backend: 'xtb', operation: 'optimize' };
const point = { backend: 'xtb', operation: 'single_point' };
const select = { backend: 'builtin', operation: 'select' };
const frequencies = { backend: 'xtb', operation: 'frequencies' };

const plan = (stages, rest = {}) => planWorkflow({ ...rest, stages }, backends);
const errors = (stages, rest) => plan(stages, rest).problems.filter(({ severity }) => severity === 'error');

describe('dependencies', () => {
  test('the pipeline policy takes the latest producer and keeps the candidates', () => {
    const { plan: planned, problems } = plan([search, relax, point]);
    expect(problems).toEqual([]);
    expect(planned.settings.workflow_id).toBe('workflow_001');
    expect(planned.stages.map(({ id }) => id)).toEqual(['stage_001', 'relax', 'stage_003']);
    expect(planned.stages[2].inputs).toEqual([
      { type: 'geometry', producer: 'relax', candidates: ['stage_001', 'relax'] },
    ]);
  });

  test('the strict policy refuses two producers until one is named', () => {
    const strict = { dependency_policy: 'strict' };
    expect(errors([search, relax, point], strict)[0].message).toMatch(/"stage_001", "relax"/);
    const named = plan([search, relax, { ...point, inputs: { geometry: 'stage_001' } }], strict);
    expect(named.problems).toEqual([]);
    expect(named.plan.stages[2].inputs[0].producer).toBe('stage_001');
  });

  test.each([
    [[relax], /needs geometry/],
    [[search, search], /one ensemble/],
    [[search, relax, relax], /Two stages have the id/],
    [[search, { ...point, inputs: { geometry: 'relax' } }, relax], /No earlier stage "relax"/],
    [[search, { ...point, inputs: { energy: 'stage_001' } }], /does not consume "energy"/],
    [[search, { ...point, kind: 'selection' }], /"kind" does not match/],
    [[search, { ...select, consumes: ['geometry'] }], /"consumes" does not match/],
    [[], /needs "stages"/],
  ])('refuses %j', (stages, message) => {
    expect(errors(stages).map((error) => error.message)).toEqual([expect.stringMatching(message)]);
  });

  test('restated products are compared as sets', () => {
    expect(errors([search, { ...select, kind: 'selection', consumes: ['energy', 'geometry'] }])).toEqual([]);
  });

  test('a blocked pair names the products that it lacks', () => {
    const { plan: planned } = plan([search, relax, point, select]);
    expect(missingProducts(planned, 3, 0)).toEqual(['geometry', 'energy']);
    expect(missingProducts(planned, 3, 2)).toEqual(['energy']);
    expect(missingProducts(planned, 3, 3)).toEqual([]);
  });
});

test('every problem is reported at once, with its line and the nearest known name', () => {
  const text = `temprature: 300
stages:
  - backend: builtin
    operation: generate_conformers
    settings:
      max_conformer: 5
      seed: many
  - backend: xbt
    operation: optimize
  - backend: xtb
    operation: optimize
    solvent: water
`;
  expect(checkWorkflow(text, 'w.yaml').problems.map(({ line, remedy }) => [line, remedy])).toEqual([
    [1, 'Did you mean "temperature"?'],
    [6, 'Did you mean "max_conformers"?'],
    [7, expect.stringContaining('a whole number')],
    [8, 'Did you mean "xtb"?'],
    [12, 'Move it under "settings".'],
  ]);
});

test('methods and solvents are read in any letter case', () => {
  const { plan: planned } = plan([search, { ...relax, settings: { method: 'GFN2', solvent: 'Water' } }]);
  expect(planned.stages[1].settings).toMatchObject({ method: 'gfn2', solvent: 'water' });
});

test('warns of frequencies away from a minimum, and of a single point that they would replace', () => {
  const gfn1 = { ...point, settings: { method: 'gfn1' } };
  expect(plan([search, frequencies]).problems[0].message).toMatch(/not minima/);
  expect(plan([search, relax, gfn1, frequencies]).problems[0].message).toMatch(/replaces/);
  expect(plan([search, relax, frequencies, gfn1]).problems).toEqual([]);
});

test('expected jobs follow the caps on conformers', () => {
  const capped = (stage, count) => ({ ...stage, settings: { max_conformers: count } });
  const { plan: planned } = plan([capped(search, 20), relax, capped(select, 3), point]);
  expect(expectedJobs(planned, 10)).toEqual([10, 200, 10, 30]);
});

test('any document gives a plan or problems with a remedy, never a crash', async () => {
  const operations = backends.flatMap((backend) => backend.operations.map(({ contract }) => contract));
  const stage = fc.constantFrom(...operations).chain(({ backend, operation, settings }) =>
    fc.record(
      {
        backend: fc.constant(backend),
        operation: fc.constant(operation),
        id: fc.jsonValue(),
        inputs: fc.oneof(fc.jsonValue(), fc.record({ geometry: fc.jsonValue() })),
        produces: fc.jsonValue(),
        settings: fc.dictionary(fc.constantFrom(...Object.keys(settings), 'constructor'), fc.jsonValue(), {
          maxKeys: 2,
        }),
      },
      { requiredKeys: ['backend', 'operation'] },
    ),
  );
  const document = fc.oneof(fc.jsonValue(), fc.record({ stages: fc.array(fc.oneof(stage, fc.jsonValue())) }));
  await fc.assert(
    fc.property(document, (value) => {
      const { plan: planned, problems } = planWorkflow(value, backends);
      expect(planned.stages.length + problems.length).toBeGreaterThan(0);
      for (const problem of problems) expect(problem.remedy, problem.message).toBeTruthy();
    }),
    { numRuns: 500 },
  );
});

import { expect, test } from 'vitest';
import { backends } from '../../src/main/backends/registry.ts';
import { planWorkflow } from '../../src/main/planner/plan.ts';
import { conformersAfter } from '../../src/shared/model/history.ts';

const record = (stageId, conformerId, product) => ({
  stageId,
  conformerId,
  jobId: `${stageId}-${conformerId}`,
  product,
});
const geometry = (x) => ({ type: 'geometry', coordinates: [x, 0, 0], degeneracy: 1 });
const energy = (energyHartree) => ({ type: 'energy', energyHartree });
const dipole = (dipole_debye) => ({ type: 'properties', values: { dipole_debye } });

/** The frequency job of c002 has moved it off a saddle point. */
const history = {
  conformers: [{ conformerId: 'c001' }, { conformerId: 'c002' }],
  products: [
    ...['c001', 'c002'].flatMap((id) => [
      record('search', id, geometry(0)),
      record('relax', id, geometry(1)),
      record('relax', id, energy(-1)),
      record('point', id, energy(-10)),
      record('point', id, dipole(2)),
    ]),
    record('modes', 'c001', energy(-1.001)),
    record('modes', 'c002', geometry(2)),
    record('modes', 'c002', energy(-1.5)),
  ],
};

function seenBySelect(inputs) {
  const stages = [
    { id: 'search', backend: 'builtin', operation: 'generate_conformers' },
    { id: 'relax', backend: 'xtb', operation: 'optimize' },
    { id: 'point', backend: 'xtb', operation: 'single_point', settings: { method: 'gfn1' } },
    { id: 'modes', backend: 'xtb', operation: 'frequencies' },
    { backend: 'builtin', operation: 'select', inputs },
  ];
  const { plan } = planWorkflow({ stages }, backends);
  return conformersAfter(history, { plan, multiplicity: 1, stageCount: 4, forStage: plan.stages[4] }).map(
    ({ coordinates, energyHartree, properties }) => [
      coordinates[0],
      energyHartree,
      properties.values.dipole_debye,
    ],
  );
}

test('a repaired conformer stands in with its new geometry and energy, and keeps nothing of the saddle point', () => {
  expect(seenBySelect({ geometry: 'relax', energy: 'relax' })).toEqual([
    [1, -1, 2],
    [2, -1.5, undefined],
  ]);
});

test('its energy never stands in for one of another level', () => {
  expect(seenBySelect({ energy: 'point' }).map(([, energyHartree]) => energyHartree)).toEqual([
    -10,
    undefined,
  ]);
});

test('an input that names an earlier stage gets that stage’s geometry', () => {
  expect(seenBySelect({ geometry: 'search' }).map(([x]) => x)).toEqual([0, 0]);
});

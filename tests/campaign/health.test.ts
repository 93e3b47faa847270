import { expect, test } from 'vitest';
import { Health } from '../../src/main/campaign/health.ts';
import { Pool } from '../../src/main/campaign/pool.ts';

const jobOf = (id, system) => ({ stage: { id, backend: 'fake' }, priority: system });
const failure = { reason: 'input_error', message: 'No such basis.' };

/** Two stages of one program, which passes its test on water. */
function healthOf({ pending = 20, failedBefore = 0 } = {}) {
  const pauses = [];
  const { signal } = new AbortController();
  const runner = {
    installations: new Map([['fake', {}]]),
    machinePool: new Pool({ cores: 1, memoryMb: 1 }, signal, () => {}),
    stopped: signal,
    halt: (fault) => pauses.push(fault.message),
  };
  const stages = ['relax', 'energy'].map((stageId) => ({ stageId, jobs: { done: 0, failed: failedBefore } }));
  const health = new Health(runner, { stages, systems: { pending } });
  /** Each system gets through the first stage, and fails both its jobs of the second. */
  async function failSystems(first, last) {
    for (let system = first; system <= last; system++) {
      await health.observe(jobOf('relax', system), undefined);
      await health.observe(jobOf('energy', system), failure);
      await health.observe(jobOf('energy', system), failure);
    }
    return pauses;
  }
  return { health, failSystems };
}

test('a stage that fails its first ten systems pauses the run, though its program serves another stage', async () => {
  const { failSystems } = healthOf();
  expect(await failSystems(1, 9)).toEqual([]);
  expect((await failSystems(10, 10))[0]).toMatch(/"energy" has failed .* first 10 systems.*No such basis/);
});

test.for([
  ['with fewer systems to come than have failed', { pending: 19 }],
  ['again after a resume', { failedBefore: 20 }],
])('it does not pause %s', async ([, start]) => {
  expect(await healthOf(start).failSystems(1, 19)).toEqual([]);
});

test.for(['observe', 'observeReuse'])(
  'one job that was done or reused proves the stage: %s',
  async (method) => {
    const { health, failSystems } = healthOf();
    await health[method](jobOf('energy', 0));
    expect(await failSystems(1, 19)).toEqual([]);
  },
);

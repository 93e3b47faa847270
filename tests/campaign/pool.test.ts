import { setImmediate as nextTurn } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pool } from '../../src/main/campaign/pool.ts';

const poolOf = (cores, memoryMb, halt = new AbortController()) =>
  new Pool({ cores, memoryMb }, halt.signal, () => {});

test('never hands out more than it has, and serves everyone', async () => {
  const job = fc.record({
    cores: fc.integer({ min: 1, max: 4 }),
    memoryMb: fc.integer({ min: 0, max: 1000 }),
    priority: fc.nat(5),
    turns: fc.nat(3),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(job, { maxLength: 30 }), async (jobs) => {
      const pool = poolOf(4, 1000);
      const used = { cores: 0, memoryMb: 0 };
      await Promise.all(
        jobs.map(async ({ cores, memoryMb, priority, turns }) => {
          const release = await pool.acquire({ cores, memoryMb }, priority);
          expect((used.cores += cores)).toBeLessThanOrEqual(4);
          expect((used.memoryMb += memoryMb)).toBeLessThanOrEqual(1000);
          for (let turn = 0; turn < turns; turn++) await nextTurn();
          used.cores -= cores;
          used.memoryMb -= memoryMb;
          release();
        }),
      );
    }),
  );
});

test('narrow jobs do not slip past a wide one that waits', async () => {
  const pool = poolOf(2, 100);
  const order = [];
  const release = await pool.acquire({ cores: 1, memoryMb: 1 }, 0);
  const waiting = [
    ['wide', 2],
    ['narrow', 1],
  ].map(async ([name, cores]) => {
    const done = await pool.acquire({ cores, memoryMb: 1 }, 1);
    order.push(name);
    done();
  });
  await nextTurn();
  release();
  await Promise.all(waiting);
  expect(order).toEqual(['wide', 'narrow']);
});

test('a hold keeps jobs waiting, and a halt refuses them', async () => {
  const halt = new AbortController();
  const pool = poolOf(1, 1, halt);
  pool.hold();
  const waiting = pool.acquire({ cores: 1, memoryMb: 1 }, 0);
  halt.abort('halted');
  await expect(waiting).rejects.toBe('halted');
});

import { expect, test } from 'vitest';
import { fractionDone, secondsLeft } from '../../src/shared/model/time-left.ts';

/** Ten systems, each one search of 1 s and four optimisations of 5 s; `done` of them are through. */
function summaryAfter(done) {
  const stage = (jobsPerSystem, jobSeconds, cells) => ({
    systems: { blocked: 0, ready: 0, running: 0, failed: 0, done, ...cells },
    jobs: { ready: 0, running: 0, failed: 0, done: done * jobsPerSystem },
    seconds: done * jobsPerSystem * jobSeconds,
  });
  return {
    systems: { done, failed: 0, pending: 10 - done },
    stages: [stage(1, 1, { ready: 10 - done }), stage(4, 5, { blocked: 10 - done })],
  };
}

test('at an even pace, the time left is in proportion to the systems left', () => {
  const start = { summary: summaryAfter(0), atMs: 0 };
  expect(secondsLeft(start, { summary: summaryAfter(2), atMs: 30_000 })).toBeCloseTo(120);
  expect(fractionDone(summaryAfter(2))).toBeCloseTo(0.2);
});

test('no time is promised before every stage has finished a job', () => {
  const start = { summary: summaryAfter(0), atMs: 0 };
  expect(secondsLeft(start, { ...start, atMs: 5000 })).toBeUndefined();
});

/** A longer gap between two readings is taken for sleep. */
const longestGapMs = 10_000;

/**
 * A program's age, for a caller who asks several times a second. It stands still while a laptop sleeps, as the
 * program does; Node's own clock does so only on Linux.
 */
export function awakeClock(ageMs = 0): () => number {
  let lastMs = performance.now();
  return () => {
    const nowMs = performance.now();
    ageMs += Math.min(nowMs - lastMs, longestGapMs);
    lastMs = nowMs;
    return ageMs;
  };
}

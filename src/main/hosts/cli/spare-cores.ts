import { setFlagsFromString } from 'node:v8';

/**
 * V8 compiles and collects on threads of its own, as if cores were spare. In a campaign each has a job, and
 * every worker compiles the same code anew, so only what is used very often is worth optimising.
 */
export function assumeNoSpareCores(): void {
  setFlagsFromString('--invocation-count-for-maglev=2000');
  setFlagsFromString('--invocation-count-for-turbofan=60000');
  setFlagsFromString('--wasm-num-compilation-tasks=1');
  setFlagsFromString('--no-parallel-scavenge');
}

/** Left unset, each job's numerical libraries would take every core of the machine. */
export const threadVariables = (threads: number): Record<string, string> => ({
  OMP_NUM_THREADS: String(threads),
  MKL_NUM_THREADS: String(threads),
  OPENBLAS_NUM_THREADS: String(threads),
});

import { useEffect, useState } from 'react';

const SLICE_MS = 25;

/** The result of long work that yields now and then, so that the page keeps answering. Memoise `work`. */
export function useSlicedWork<Result>(work: () => Generator<void, Result>): Result | undefined {
  const [finished, setFinished] = useState<{ work: typeof work; result: Result }>();
  useEffect(() => {
    const steps = work();
    let timer = setTimeout(function runSlice() {
      for (const end = performance.now() + SLICE_MS; performance.now() < end;) {
        const step = steps.next();
        if (step.done) return setFinished({ work, result: step.value });
      }
      timer = setTimeout(runSlice);
    });
    return () => clearTimeout(timer);
  }, [work]);
  return finished?.work === work ? finished.result : undefined;
}

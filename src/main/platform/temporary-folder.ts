import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** For `await using`. Unlike Node's own, it is no fault when Windows still holds a file in it. */
export async function temporaryFolder(): Promise<{ path: string } & AsyncDisposable> {
  const path = await mkdtemp(join(tmpdir(), 'molsemble-'));
  const remove = () => rm(path, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  return { path, [Symbol.asyncDispose]: remove };
}

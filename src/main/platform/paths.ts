import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function findPackageRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) ? folder : findPackageRoot(dirname(folder));
}

export const packageRoot = findPackageRoot(import.meta.dirname);

export const molsembleVersion = (
  JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string }
).version;

/** The file of a worker thread: `src/main/<layer>/worker.ts` from source, its bundle once built. */
export const workerFile = (layer: 'campaign' | 'import' | 'export' | 'api'): string =>
  import.meta.filename.endsWith('.ts')
    ? join(packageRoot, 'src/main', layer, 'worker.ts')
    : join(packageRoot, 'dist', `${layer}-worker.js`);

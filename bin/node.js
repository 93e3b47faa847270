import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const OLDEST_MAJOR = 24;

/** This Node if it is new enough, or else the one that was installed with Molsemble. Exits without either. */
export function suitableNode() {
  if (Number.parseInt(process.versions.node, 10) >= OLDEST_MAJOR) return process.execPath;
  const bundled = findBundledNode();
  if (bundled) return bundled;
  console.error(
    `error: Molsemble runs on Node ${OLDEST_MAJOR} or newer. This is Node ${process.versions.node}, and the copy that npm ` +
      'installs beside it is missing. Install again with optional dependencies and install scripts allowed, or update Node.',
  );
  process.exit(2);
}

function findBundledNode() {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('node/package.json'));
    const path = join(folder, 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
    return existsSync(path) ? path : undefined;
  } catch {
    return undefined;
  }
}

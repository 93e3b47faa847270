import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ClusterSettings } from '../../../shared/model/user-settings.ts';
import { packageRoot } from '../../platform/paths.ts';
import { quote } from '../quote.ts';

/** As `quote`, but a leading `~` and `$NAME` or `${NAME}` take their values on the cluster. Unset is an error. */
export function quotePath(path: string): string {
  return path
    .replace(/^~(?=$|\/)/, '${HOME}')
    .split(/(\$[A-Za-z_]\w*|\$\{[A-Za-z_]\w*\})/)
    .map((part, index) => (index % 2 === 0 ? quote(part) : `"\${${part.replace(/[${}]/g, '')}:?is not set}"`))
    .join('');
}

export const shellFile = (name: 'common' | 'login' | 'allocation'): string =>
  readFileSync(join(packageRoot, 'assets', 'slurm', `${name}.sh`), 'utf8').replaceAll('\r', '');

/** How both the login shell and each allocation begin. */
export const setupLines = (cluster: ClusterSettings): string[] => [
  `run_setup ${quote((cluster.setup ?? '').replaceAll('\r', ''))} </dev/null >&2`,
  `mpi_folder=${quotePath(cluster.mpi_folder ?? '')}`,
];

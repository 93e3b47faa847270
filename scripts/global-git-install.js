import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

/**
 * `npm install --global git+...` prepares its temporary clone with `--global` still set. That swaps the folder
 * being installed, dependencies and all, for a link to the clone, which npm then deletes. This puts the folder back.
 */
export function mendGlobalGitInstall(installInto) {
  const { _PACOTE_NO_PREPARE_: isGitPreparation, npm_config_global_prefix: prefix } = process.env;
  if (!isGitPreparation || !prefix) return;
  const folder = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'molsemble');
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync('.')) return;

  unlinkSync(folder);
  mkdirSync(folder);
  const { devDependencies: _, ...manifest } = JSON.parse(readFileSync('package.json', 'utf8'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  copyFileSync('package-lock.json', join(folder, 'package-lock.json'));
  installInto(folder);
  rmSync(join(folder, 'package-lock.json'));
}

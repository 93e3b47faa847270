import { accessSync, constants, existsSync, globSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { execa } from 'execa';
import { UserError } from '../../../shared/model/problem.ts';
import type { Program } from '../../../shared/model/program.ts';
import { pathKey } from '../../../shared/model/user-settings.ts';
import { temporaryFolder } from '../../platform/temporary-folder.ts';
import type { ProgramHost } from '../find-program.ts';

export type Environment = Record<string, string | undefined>;

const isWindows = process.platform === 'win32';
const libraryVariable = process.platform === 'darwin' ? 'DYLD_LIBRARY_PATH' : 'LD_LIBRARY_PATH';
/** Psi4 and RDKit load slowly from a network share. */
const probeLimitMs = 60_000;

const expandHome = (path: string) => path.replace(/^~(?=$|[\\/])/, () => homedir());
const fileName = (command: string) => (isWindows && !/\.exe$/i.test(command) ? `${command}.exe` : command);
/** A relative entry would find programs in whatever folder the user happens to be in. */
const pathFolders = (env: Environment) =>
  (env.PATH ?? '')
    .split(delimiter)
    .map((entry) => (isWindows ? entry.replaceAll('"', '') : entry))
    .filter(isAbsolute);
const prepend = (folders: string[], list?: string) => [...folders, list].filter(Boolean).join(delimiter);

/** The user's environment, without what only concerns this process. */
export function userEnvironment(): Environment {
  const env: Environment = Object.fromEntries(
    Object.entries(process.env).map(([name, value]) => [isWindows ? name.toUpperCase() : name, value]),
  );
  delete env.ELECTRON_RUN_AS_NODE;
  return env;
}

export function programEnvironment(
  base: Environment,
  program: Pick<Program, 'usesMpi'>,
  path: string,
  mpiFolder: string | null,
): Environment {
  if (!program.usesMpi) return base;
  const own = dirname(path);
  const mpi = mpiFolder === null ? [] : [resolve(expandHome(mpiFolder))];
  if (mpi.some((folder) => !existsSync(folder))) {
    throw new UserError(`mpi_folder in the settings is "${mpiFolder}", which does not exist.`, 'Correct it.');
  }
  const roots = [own, ...mpi].map((folder) => (/^bin$/i.test(basename(folder)) ? dirname(folder) : folder));
  const within = (...names: string[]) =>
    roots.flatMap((root) => names.map((name) => join(root, name))).filter((folder) => existsSync(folder));
  return {
    ...base,
    PATH: prepend([own, ...within('bin')], base.PATH),
    [libraryVariable]: prepend([own, ...within('lib', 'lib64')], base[libraryVariable]),
  };
}

export function thisMachine(base: Environment, mpiFolder: string | null): ProgramHost {
  return {
    where: 'on this machine',
    adviceFor: (program) => `If you have it, set ${pathKey(program)} in the settings.`,
    async candidates(program, given) {
      return placesFor(program, base, given)
        .filter(isExecutable)
        .map((path) => {
          const realPath = realpathSync(path);
          const beside = (name: string) => existsSync(join(dirname(realPath), fileName(name)));
          return { path, realPath, hasSibling: program.siblings?.some(beside) ?? false };
        });
    },
    async probe(program, path) {
      const env = programEnvironment(base, program, path, mpiFolder);
      await using folder = await temporaryFolder();
      const result = await execa(path, program.probeArgs, {
        cwd: folder.path,
        env,
        extendEnv: false,
        stdin: 'ignore',
        all: true,
        timeout: probeLimitMs,
        killSignal: 'SIGKILL',
        killDescendants: true,
        maxBuffer: 1_000_000,
        reject: false,
      });
      const isPresent = (helper: string) =>
        filesIn([dirname(path), ...pathFolders(env)], [helper]).some(isExecutable);
      return { output: result.all ?? '', helpers: program.helpers?.filter(isPresent) ?? [] };
    },
  };
}

const filesIn = (folders: string[], commands: readonly string[]) =>
  folders.flatMap((folder) => commands.map((command) => join(folder, fileName(command))));

function placesFor(program: Program, env: Environment, given?: string): string[] {
  if (given === undefined) {
    const newestFirst = (a: string, b: string) => b.localeCompare(a, 'en', { numeric: true });
    const usual = program.usualFolders
      .map(expandHome)
      .filter(isAbsolute)
      .flatMap((pattern) => globSync(isWindows ? pattern.replaceAll('\\', '/') : pattern).sort(newestFirst));
    return filesIn([...pathFolders(env), ...usual], program.executables);
  }
  if (!/[\\/~]/.test(given)) return filesIn(pathFolders(env), [given]).filter(isExecutable).slice(0, 1);
  const path = resolve(expandHome(given));
  return [fileName(path), ...filesIn([path, join(path, 'bin')], program.executables)];
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

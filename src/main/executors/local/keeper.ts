import type { Environment } from './programs.ts';

/**
 * A keeper is the small process that stands between the runner and a program, and outlives the runner.
 * It claims the folder by creating `.pid` exclusively, so that a later runner either finds it or shuts it out,
 * and it leaves the exit code in `.exit`.
 */
export const pidNote = '.pid';
export const exitNote = '.exit';

/** The keeper's exit code when it could not claim the folder. The shell keeper's is 0 only if the program's was. */
export const notClaimed = 3;

/** Holds the job's mark in the environment of all its processes. */
export const markVariable = 'MOLSEMBLE_JOB';

/** Fortran programs keep large arrays on the stack, and their core dumps would fill the disk. */
const shellKeeper = `
set -C
echo $$ >${pidNote} || exit ${notClaimed}
ulimit -c 0
ulimit -s unlimited || ulimit -s "$(ulimit -Hs)"
[ -z "$MOLSEMBLE_DYLD" ] || export DYLD_LIBRARY_PATH="$MOLSEMBLE_DYLD"
"$@" >job.out 2>job.err
code=$?
trap '' TERM
echo $code >${exitNote} || code=1
kill 0
[ $code = 0 ]
`;

const nodeKeeper = `
const fs = require('node:fs');
const [, , path, ...args] = process.argv;
try {
  fs.writeFileSync('${pidNote}', String(process.pid), { flag: 'wx' });
} catch {
  process.exit(${notClaimed});
}
delete process.env.ELECTRON_RUN_AS_NODE;
const stdio = ['ignore', fs.openSync('job.out', 'wx'), fs.openSync('job.err', 'wx')];
const { status, error } = require('node:child_process').spawnSync(path, args, { stdio, windowsHide: true });
if (error) fs.writeSync(stdio[2], error.message);
fs.writeFileSync('${exitNote}', String(status ?? (error ? 127 : 137)), { flag: 'wx' });
`;

export interface KeeperCommand {
  file: string;
  args: string[];
  env: Environment;
}

/** `mark` is an argument of the keeper, by which a later runner knows it. */
export function keeperCommand(
  mark: string,
  command: string[],
  environment: Environment,
  platform = process.platform,
): KeeperCommand {
  const env = { ...environment, [markVariable]: mark };
  // Windows has no shell that passes arguments on safely.
  if (platform === 'win32') {
    const args = ['-e', nodeKeeper, '--', mark, ...command];
    return { file: process.execPath, args, env: { ...env, ELECTRON_RUN_AS_NODE: '1' } };
  }
  // macOS strips DYLD_ variables on the way into its shell.
  const passedOn = { ...env, MOLSEMBLE_DYLD: environment.DYLD_LIBRARY_PATH };
  return { file: '/bin/sh', args: ['-c', shellKeeper, mark, ...command], env: passedOn };
}

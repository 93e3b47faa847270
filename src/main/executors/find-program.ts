import { UserError } from '../../shared/model/problem.ts';
import type { Installation, Program } from '../../shared/model/program.ts';
import { pathKey, type ProgramSettings } from '../../shared/model/user-settings.ts';

/** The program is simply not installed, which is no fault until a workflow needs it. */
export class ProgramMissing extends UserError {}

interface Candidate {
  /** As found. A Python in a virtual environment works only under this name. */
  path: string;
  /** With links resolved. */
  realPath: string;
  /** Whether one of the program's `siblings` lies beside `realPath`. */
  hasSibling: boolean;
}

/** A machine on which programs are looked for. */
export interface ProgramHost {
  /** Such as "on this machine". */
  where: string;
  /** What to do about a program that is there but was not found, as a sentence. */
  adviceFor(program: Program): string;
  /** The executable files that a path, folder or command name stands for; without one, all usual places. */
  candidates(program: Program, given?: string): Promise<Candidate[]>;
  /** Starts the program with its `probeArgs`, and lists which of its `helpers` are present. */
  probe(program: Program, path: string): Promise<{ output: string; helpers: string[] }>;
}

export interface GivenPath {
  path: string;
  /** Such as "MOLSEMBLE_XTB". */
  source: string;
}

export function pathInSettings(
  program: Program,
  settings: ProgramSettings,
  of: string,
): GivenPath | undefined {
  const key = pathKey(program);
  const path = (settings as Record<string, string | null | undefined>)[key];
  return path ? { path, source: `${key} in ${of}` } : undefined;
}

/** A given path that does not work is an error: another version found by a search could change results. */
export async function findProgram(
  program: Program,
  host: ProgramHost,
  given?: GivenPath,
): Promise<Installation> {
  const refusals = new Map<string, string>();
  for (const candidate of await host.candidates(program, given?.path)) {
    const path = program.siblings ? candidate.realPath : candidate.path;
    if (refusals.has(path)) continue;
    if (program.siblings && !candidate.hasSibling) {
      refusals.set(path, `${path} was not started: it has no ${program.siblings.join(' or ')} beside it.`);
      continue;
    }
    const { output, helpers } = await host.probe(program, path);
    const identity = program.identify(output);
    if (identity)
      return { path, version: identity.version, features: [...(identity.features ?? []), ...helpers] };
    const lastLine = output.trim().split('\n').at(-1)?.trim().slice(0, 200);
    refusals.set(path, `${path} answered ${lastLine ? `"${lastLine}"` : 'nothing'}.`);
  }
  const reasons = [...refusals.values()].slice(0, 2);
  if (!given) {
    const message = [`${program.title} was not found ${host.where}.`, ...reasons].join(' ');
    throw new ProgramMissing(message, `${program.installAdvice} ${host.adviceFor(program)}`);
  }
  const cause = reasons[0] ?? `There is no such program ${host.where}, or it may not be executed.`;
  throw new UserError(
    `${given.source} is "${given.path}", which is not a working ${program.title}. ${cause}`,
    'Correct the path, or remove it to search the usual places.',
  );
}

/**
 * Remembers what was found, but not a failure: the user may install the program and go on. It looks
 * again once `stampOf` the executable has changed.
 */
export function rememberInstallations(
  locate: (program: Program) => Promise<Installation>,
  stampOf: (path: string) => string = () => '',
): typeof locate {
  const found = new Map<string, Promise<{ installation: Installation; stamp: string }>>();
  return async function remembered(program) {
    let search = found.get(program.name);
    if (!search) {
      search = locate(program).then((installation) => ({ installation, stamp: stampOf(installation.path) }));
      found.set(program.name, search);
      search.catch(() => found.delete(program.name));
    }
    const { installation, stamp } = await search;
    if (stamp === stampOf(installation.path)) return installation;
    if (found.get(program.name) === search) found.delete(program.name);
    return remembered(program);
  };
}

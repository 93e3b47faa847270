import type { Problem } from '../../../shared/model/problem.ts';
import type { Installation } from '../../../shared/model/program.ts';
import { fullMethod, type Psi4Settings } from './settings.ts';

/** No slash, colon or dot at the start: Psi4 reads those as a recipe or a path. */
const plainName = /^[A-Za-z\d][\w()+*,.-]*$/;

const isComposite = (method: string): boolean => /3c$/i.test(method);

export function checkPsi4Settings(settings: Psi4Settings): Problem[] {
  const { method, basis, dispersion } = settings;
  const problems: Problem[] = [];
  const refuse = (name: string, message: string, remedy: string) =>
    problems.push({ severity: 'error', path: [name], message, remedy });
  if (!plainName.test(fullMethod(settings))) {
    refuse(
      'method',
      `${JSON.stringify(method)} is not the name of a method.`,
      'Give one name, such as B3LYP.',
    );
  } else if (!basis && !isComposite(method)) {
    refuse('method', `${method} needs a basis set.`, 'Add "basis: def2-SVP", say.');
  }
  if (basis && !plainName.test(basis)) {
    refuse(
      'basis',
      `${JSON.stringify(basis)} is not the name of a basis set.`,
      'Give one name, such as def2-SVP.',
    );
  } else if (basis && isComposite(method)) {
    refuse('basis', `${method} brings its own basis set.`, 'Remove basis.');
  }
  if (dispersion && /3c$|-(V|NL|D(\d.*)?)$|MP\d|CCSD/i.test(method)) {
    refuse('dispersion', `${method} takes no added dispersion correction.`, 'Remove dispersion.');
  }
  return problems;
}

interface Helper {
  neededBy: RegExp;
  /** Each command that will do, with the first 1.x release of Psi4 that can use it. */
  commands: Record<string, number>;
  advice: string;
}

const helpers: Helper[] = [
  {
    neededBy: /-D3|^(HF|PBEh|B97)-?3c$/i,
    commands: { dftd3: 0, 's-dftd3': 7, 'simple-dftd3': 7 },
    advice: 'conda install -c conda-forge dftd3-python (before Psi4 1.7: conda install -c psi4 dftd3)',
  },
  {
    neededBy: /-D4|^(r2SCAN|wB97X)-?3c$/i,
    commands: { dftd4: 5 },
    advice: 'conda install -c conda-forge psi4 dftd4-python',
  },
  {
    neededBy: /^(HF|PBEh|B97|r2SCAN)-?3c$/i,
    commands: { gcp: 0, 'mctc-gcp': 7 },
    advice: 'conda install -c conda-forge gcp-correction (before Psi4 1.7: conda install -c psi4 gcp)',
  },
];

export const helperCommands = helpers.flatMap(({ commands }) => Object.keys(commands));

export function checkHelpers(settings: Psi4Settings, { version, features }: Installation): Problem[] {
  const method = fullMethod(settings);
  const [major, minor] = version.split('.').map((part) => Number.parseInt(part, 10));
  const isUsable = ([command, since]: [string, number]) =>
    features.includes(command) && (major > 1 || minor >= since);
  return helpers
    .filter(({ neededBy, commands }) => neededBy.test(method) && !Object.entries(commands).some(isUsable))
    .map(({ commands, advice }) => ({
      severity: 'error',
      message: `${method} needs the helper program ${Object.keys(commands)[0]}, and Psi4 ${version} has none that it can use.`,
      remedy: `Install it with: ${advice}. Or choose wB97X-D, whose correction is built in.`,
    }));
}

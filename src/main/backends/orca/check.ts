import type { Problem } from '../../../shared/model/problem.ts';
import { blocksOf, keywordsOf, type Refusal, refuseBlock, refuseKeyword } from './free-text.ts';
import type { OrcaSettings, OrcaTask } from './settings.ts';
import { bringsBasis, hasDispersion, isSemiempirical, theoryOf } from './theory.ts';

type Path = (string | number)[];

const at = (path: Path, refusal: Refusal | undefined | false): Problem[] =>
  refusal ? [{ severity: 'error', path, ...refusal }] : [];

/** What ORCA would refuse, or settle silently with a default of its own. */
export const checkOrcaSettings = (task: OrcaTask, settings: OrcaSettings): Problem[] => [
  ...checkLevel(task, settings),
  ...checkKeywords(task, settings),
  ...blocksOf(settings.extra_blocks).flatMap((block) => at(['extra_blocks'], refuseBlock(block))),
  ...(settings.constraints ?? []).flatMap(({ atoms, value }, index) =>
    at(['constraints', index], refuseConstraint(atoms, value)),
  ),
];

function checkLevel(task: OrcaTask, settings: OrcaSettings): Problem[] {
  const { basis, dispersion, solvent, solvent_model, couplings, coupling_elements } = settings;
  const theory = theoryOf(settings.method);
  const { method } = theory;
  const misspelt = refuseKeyword(method);
  if (misspelt) return at(['method'], misspelt);

  const problems: Problem[] = [];
  const refuse = (name: string, message: string, remedy: string) =>
    problems.push(...at([name], { message, remedy }));

  if (/\/(def2|cc-|aug-|ma-|\d-\d|sto-|pc)/i.test(method)) {
    refuse('method', `${method} names a basis set too.`, 'Put the basis set in the setting basis.');
  } else if (!basis && !bringsBasis(theory)) {
    refuse(
      'method',
      `${method} needs a basis set; ORCA would pick one silently.`,
      'Add "basis: def2-SVP", say.',
    );
  }
  if (basis && bringsBasis(theory)) refuse('basis', `${method} brings its own basis set.`, 'Remove basis.');
  if (basis) problems.push(...at(['basis'], refuseKeyword(basis, { mayBeBasis: true })));

  if (/-D3$/i.test(method) && !/B97|D[SO]D-/i.test(method)) {
    refuse('method', `${method} does not say which damping is meant.`, `Write ${method}BJ or ${method}Zero.`);
  } else if (/^wB97X-?D$/i.test(method)) {
    refuse('method', `ORCA has no ${method}.`, 'Choose one of its successors, wB97X-D3 or wB97X-D4.');
  } else if (dispersion && /^(wB97X|w?B97M)$/i.test(method)) {
    const message = `${method} with an added correction is not the functional that was fitted with one.`;
    refuse('dispersion', message, `Remove dispersion, and name the whole method, such as ${method}-D4.`);
  } else if (dispersion && (theory.namedDispersion ?? dispersion) !== dispersion) {
    refuse('dispersion', `${settings.method} already names another correction.`, 'Remove one of the two.');
  } else if ((dispersion ?? theory.namedDispersion) && hasDispersion(theory)) {
    const name = dispersion ? 'dispersion' : 'method';
    refuse(name, `${method} takes no added dispersion correction.`, 'Remove the correction.');
  }

  if (solvent && !/^[A-Za-z\d][A-Za-z\d ,-]*$/.test(solvent)) {
    refuse('solvent', `${JSON.stringify(solvent)} is not the name of a solvent.`, 'Write it as ORCA does.');
  } else if (solvent && /[ ,]/.test(solvent) && (solvent_model !== 'smd' || theory.family === 'xtb')) {
    refuse('solvent', 'Only SMD takes a name with spaces or commas.', 'Use its one-word name, or SMD.');
  } else if (!solvent && solvent_model === 'smd') {
    refuse('solvent_model', 'SMD is chosen, but no solvent.', 'Add a solvent, or remove solvent_model.');
  }

  const movesAtoms = task === 'optimize' || task === 'frequencies';
  if (movesAtoms && theory.family === 'coupled_cluster' && !/\bNumGrad\b/i.test(settings.extra_keywords)) {
    const remedy = 'Use it for a single point after DFT, or add the extra keyword NumGrad.';
    refuse('method', `${method} has no analytic gradient.`, remedy);
  }
  if (isSemiempirical(theory) && (task === 'nmr' || settings.nbo || settings.charges?.length)) {
    refuse('method', `${method} gives no shieldings, NBO or extra charges.`, 'Choose a DFT method.');
  }
  if (couplings && coupling_elements?.length === 0) {
    refuse('coupling_elements', 'Couplings are asked for, but between no elements.', 'List one at least.');
  }
  return problems;
}

function checkKeywords(task: OrcaTask, { method, extra_keywords }: OrcaSettings): Problem[] {
  const path = ['extra_keywords'];
  const seen = new Set([theoryOf(method).method.toLowerCase()]);
  return keywordsOf(extra_keywords).flatMap((keyword): Problem[] => {
    const lowerCase = keyword.toLowerCase();
    if (lowerCase === 'numfreq' && task !== 'frequencies') {
      return at(path, { message: 'NumFreq cannot be given here.', remedy: 'Use the operation frequencies.' });
    }
    const refusal = refuseKeyword(keyword);
    if (refusal) return at(path, refusal);
    if (seen.size < seen.add(lowerCase).size) return [];
    return at(path, { message: `${keyword} is given twice, which ORCA refuses.`, remedy: 'Remove one.' });
  });
}

function refuseConstraint(atoms: number[], value: number | null): Refusal | false {
  if (atoms.length < 2 || atoms.length > 4 || new Set(atoms).size < atoms.length) {
    return {
      message: 'A constraint needs two, three or four different atoms.',
      remedy: 'Give two for a distance, three for an angle, four for a dihedral.',
    };
  }
  if (value === null) return false;
  const [fits, remedy] = [
    [value > 0.3 && value < 100, 'Give a distance in Å.'] as const,
    [value > 0 && value < 180, 'Give an angle between 0 and 180 degrees.'] as const,
    [Math.abs(value) <= 360, 'Give a dihedral between -360 and 360 degrees.'] as const,
  ][atoms.length - 2];
  return !fits && { message: `The constraint cannot have the value ${value}.`, remedy };
}

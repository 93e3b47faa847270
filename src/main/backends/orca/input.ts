import { isError, UserError } from '../../../shared/model/problem.ts';
import type { Installation } from '../../../shared/model/program.ts';
import type { Invocation, JobInput, Tuning } from '../backend.ts';
import { threadVariables } from '../common/threads.ts';
import { atomLines } from '../common/xyz.ts';
import { xtbSolventNames } from '../xtb/settings.ts';
import { checkOrcaSettings } from './check.ts';
import { blocksOf, keywordsOf } from './free-text.ts';
import type { OrcaSettings, OrcaTask } from './settings.ts';
import { correlationBasis, hasAnalyticHessian, isSemiempirical, theoryOf } from './theory.ts';

type Job = JobInput<OrcaSettings>;

/** A part of the input: words for the ! line, and whole blocks. */
interface Part {
  keywords?: (string | null | undefined | false)[];
  blocks?: (string | false)[];
}

export const majorVersion = ({ version }: Installation): number => Number.parseInt(version, 10);

export function prepareOrca(
  task: OrcaTask,
  job: Job,
  tuning: Tuning,
  installation: Installation,
): Invocation {
  // Settings come back from a run's store too, and the run may be a stranger's.
  const problems = checkOrcaSettings(task, job.settings);
  if (problems.some(isError)) throw new UserError(problems);

  const parts = [
    levelPart(job.settings),
    taskPart(task, job, tuning, majorVersion(installation)),
    solventPart(job.settings, majorVersion(installation)),
    propertyPart(job.settings),
    resourcePart(tuning),
    { keywords: keywordsOf(job.settings.extra_keywords), blocks: blocksOf(job.settings.extra_blocks) },
    convergencePart(tuning),
  ];
  const keywords = parts.flatMap((part) => part.keywords ?? []).filter((keyword) => !!keyword) as string[];
  const blocks = parts.flatMap((part) => part.blocks ?? []).filter((block) => block !== false);
  // ORCA must know the atoms before it reads about their nuclei.
  const followsGeometry = (block: string) => /^%\s*eprnmr/i.test(block);
  const lines = [
    `! ${withoutRivals(keywords).join(' ')}`,
    ...blocks.filter((block) => !followsGeometry(block)),
    `* xyz ${job.charge} ${job.multiplicity}`,
    ...atomLines(job.molecule, job.coordinates),
    '*',
    ...blocks.filter(followsGeometry),
  ];
  return {
    files: { 'job.inp': `${lines.join('\n')}\n\n` },
    args: ['job.inp'],
    env: {
      // ORCA runs in parallel by processes alone.
      ...threadVariables(1),
      // Open MPI would pin every job to the same first cores, and count only physical ones.
      OMPI_MCA_hwloc_base_binding_policy: 'none',
      OMPI_MCA_rmaps_base_oversubscribe: '1',
    },
  };
}

/** Of keywords that repeat or exclude each other, the last stays. */
function withoutRivals(keywords: string[]): string[] {
  const kindOf = (keyword: string) => keyword.toLowerCase().replace(/^(very(?=slowconv$)|num(?=freq$))/, '');
  return [...new Map(keywords.map((keyword) => [kindOf(keyword), keyword])).values()];
}

const scfKeywords = { normal: 'NormalSCF', tight: 'TightSCF', very_tight: 'VeryTightSCF' };

function levelPart(settings: OrcaSettings): Part {
  const { basis, dispersion, scf_convergence, extra_keywords, extra_blocks } = settings;
  const theory = theoryOf(settings.method);
  const hasAuxiliary = /\/C\b|AutoAux|AuxC/i.test(`${extra_keywords} ${extra_blocks}`);
  return {
    keywords: [
      theory.method,
      dispersion ?? theory.namedDispersion,
      basis,
      basis && !hasAuxiliary && correlationBasis(theory, basis),
      !isSemiempirical(theory) && scfKeywords[scf_convergence],
    ],
  };
}

function taskPart(task: OrcaTask, job: Job, tuning: Tuning, major: number): Part {
  if (task === 'nmr') return nmrPart(job);
  // ORCA stops without an energy when it is asked to optimise one atom.
  if (task === 'single_point' || job.molecule.atoms.length === 1) return {};
  if (task === 'optimize') return optimizationPart(job, tuning);
  return { keywords: [hasAnalyticHessian(job.settings, major) ? 'Freq' : 'NumFreq'] };
}

const geometryKeywords = {
  loose: 'LooseOpt',
  normal: undefined,
  tight: 'TightOpt',
  very_tight: 'VeryTightOpt',
};

function optimizationPart({ molecule, settings }: Job, { adjustments }: Tuning): Part {
  const { geometry_convergence = 'normal', max_cycles, constraints = [] } = settings;
  const atomCount = molecule.atoms.length;
  const options: string[] = [];
  const cycles = adjustments.moreCycles ? 2 * (max_cycles ?? Math.max(50, 3 * atomCount)) : max_cycles;
  if (cycles) options.push(`MaxIter ${cycles}`);
  if (constraints.length > 0) {
    const rows = constraints.map(({ atoms, value }) => {
      if (Math.max(...atoms) > atomCount) {
        const message = `A constraint names atom ${Math.max(...atoms)}, but the system has ${atomCount} atoms.`;
        throw new UserError(message, 'Correct the constraint, or run this system by itself.');
      }
      const fields = ['BAD'[atoms.length - 2], ...atoms.map((atom) => atom - 1), value?.toFixed(6), 'C'];
      return `  { ${fields.filter((field) => field !== undefined).join(' ')} }`;
    });
    options.push('Constraints', ...rows, 'end');
  }
  // Internal coordinates cannot be held in a Cartesian optimisation.
  const isCartesian =
    adjustments.cartesian && constraints.length === 0 && !/constrain/i.test(settings.extra_blocks);
  return {
    keywords: [geometryKeywords[geometry_convergence], isCartesian ? 'COpt' : 'Opt'],
    blocks: [options.length > 0 && block('geom', options)],
  };
}

/** The elements whose couplings are computed: none where the system has no two such nuclei. */
export function coupledElements({ molecule, settings }: Job): string[] {
  const wanted: string[] = settings.couplings ? (settings.coupling_elements ?? []) : [];
  const nuclei = molecule.atoms.map(({ element }) => element).filter((element) => wanted.includes(element));
  return nuclei.length > 1 ? [...new Set(nuclei)] : [];
}

function nmrPart(job: Job): Part {
  const coupled = coupledElements(job);
  if (coupled.length === 0) return { keywords: ['NMR'] };
  const nuclei = [...new Set(job.molecule.atoms.map(({ element }) => element))].map(
    (element) => `Nuclei = all ${element} { ${coupled.includes(element) ? 'shift, ssall' : 'shift'} }`,
  );
  return { blocks: [block('eprnmr', [...nuclei, 'SpinSpinRThresh 8.0'])] };
}

/** Where the tables of ORCA 5 lack the usual name. */
const cpcmNames: Record<string, string> = { dichloromethane: 'CH2Cl2' };
const smdNames: Record<string, string> = { hexane: 'n-hexane', octanol: '1-octanol' };

function solventPart({ method, solvent, solvent_model }: OrcaSettings, major: number): Part {
  if (!solvent) return {};
  const among = (names: Record<string, string>) => (Object.hasOwn(names, solvent) ? names[solvent] : solvent);
  if (theoryOf(method).family === 'xtb') return { keywords: [`ALPB(${among(xtbSolventNames)})`] };
  if (solvent_model === 'cpcm') return { keywords: [`CPCM(${among(cpcmNames)})`] };
  if (major >= 6 && /^\w+$/.test(solvent)) return { keywords: [`SMD(${solvent})`] };
  return { keywords: ['CPCM'], blocks: [block('cpcm', ['smd true', `smdsolvent "${among(smdNames)}"`])] };
}

function propertyPart({ charges = [], nbo }: OrcaSettings): Part {
  return {
    keywords: [charges.includes('chelpg') && 'CHELPG', nbo && 'NBO'],
    blocks: [charges.includes('hirshfeld') && block('output', ['Print[P_Hirshfeld] 1'])],
  };
}

function resourcePart({ resources: { cores, memoryMb } }: Tuning): Part {
  // Without %pal, ORCA needs no MPI at all.
  return { blocks: [`%maxcore ${Math.floor(memoryMb / cores)}`, cores > 1 && `%pal nprocs ${cores} end`] };
}

function convergencePart({ adjustments: { scfIterations, damping } }: Tuning): Part {
  return {
    keywords: [damping === 'strong' ? 'VerySlowConv' : damping === 'mild' && 'SlowConv'],
    blocks: [typeof scfIterations === 'number' && block('scf', [`MaxIter ${scfIterations}`])],
  };
}

const block = (name: string, lines: string[]): string =>
  [`%${name}`, ...lines.map((line) => `  ${line}`), 'end'].join('\n');

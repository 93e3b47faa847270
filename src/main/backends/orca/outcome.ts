import { findElement } from '../../../shared/chem/elements.ts';
import { LastLines } from '../common/outcomes.ts';
import type { Blocks, OrcaVerdict } from './report.ts';

const signatures = {
  // The phrases left out are advice, after which ORCA goes on.
  memory:
    /not enough memory|Please increase MaxCore|OUT OF MEMORY(?! according to)|insufficient memory(?! may lead)|cannot allocate memory|std::bad_alloc/i,
  scf: /SCF NOT CONVERGED AFTER|the SCF has not converged/,
  scfNearlyConverged: /wavefunction IS NOT YET CONVERGED/,
  refusedWavefunction: /This wavefunction IS NOT (?:FULLY )?CONVERGED/,
  correlation: /(?:Coupled-Cluster|CCSD) iterations have NOT converged/,
  optimization: /The optimization did not converge/,
  normalEnd: /\*{4}ORCA TERMINATED NORMALLY\*{4}/,
  input: new RegExp(
    [
      'INPUT ERROR',
      'UNRECOGNIZED OR DUPLICATED KEYWORD',
      String.raw`multiplicity \(\d+\) is \w+ and number of electrons`,
      'Unknown identifier',
      'Unrecognized symbol in',
      'Invalid assignment in',
      String.raw`expect a '\$', '!'`,
      'non-ASCII character',
      'There are no .* basis functions on atom',
      'The basis set was either not assigned or not available',
      String.raw`You must have a \[COORDS\]`,
      'no coordinates have been read',
      'block - check syntax',
      'Cannot open input file',
      'Basis not recognized',
      'Requested ECP not available',
      'expected in COORDS',
    ].join('|'),
  ),
  mpi: /exceeds number of pairs|not enough slots|full pathname|mpi(?:run|exec)'?:? (?:command )?not found|'mpiexec' is not recognized|libmpi\S*: cannot open|Library not loaded.*libmpi|failed to launch .*_mpi/,
  firstModuleDied: /error termination in (?:ORCA_)?(?:GTOInt|Startup)/i,
  calledMpi: /Calling Command:\s*\S*mpi(?:run|exec)/,
  // Every abort passes through qcmsg.cpp, so only another source file speaks of a cause.
  ownError: /Error *\((?:ORCA|SHARK)|^\s*\[file (?!\S*qcmsg)\S+, line \d+|^\s*(?:ERROR|Error) ?[:!]/,
  killed: /exited on signal (?:9|15)\b|^\s*Killed\s*$/,
  abort:
    /ORCA finished by error termination|aborting the run|FATAL ERROR ENCOUNTERED|LEAVING ORCA|ERROR CODE RETURNED|Program returns an error|An error has occurr?ed in the|^\s*\[file \S+, line \d+/i,
};

type Signature = keyof typeof signatures;

const named = Object.entries(signatures) as [Signature, RegExp][];

/** Says only that ORCA gave up, once for each process. */
const isBoilerplate = (line: string): boolean =>
  !/\w/.test(line.replaceAll(/\[file [^\]]*\]|Error \(\w+\)|aborting the run/gi, ''));

/** The figures that a remedy needs. */
const figures = {
  neededMbPerCore: /(?:MaxCore to more than:?|^\s*MINIMUM REQUIRED:)\s*([\d.]+)/i,
  lackingMbPerCore: /MaxCore - by at least \(\s*([\d.]+)/i,
  electronPairs: /exceeds number of pairs \((\d+)/,
};

const QUOTED_LINES = 4;

const anySignature = new RegExp(
  [...Object.values(signatures), ...Object.values(figures)].map(({ source }) => source).join('|'),
  'i',
);

/** Watches both output streams for the signs of each outcome. */
export class OutcomeWatcher {
  /** The first line with each signature, and the few after it. */
  readonly #seen: Partial<Record<Signature, string[]>> = {};
  #quoting: string[][] = [];
  readonly #details: Record<string, number> = {};
  readonly #last = new LastLines(6);

  add(line: string): void {
    if (this.#quoting.length === 0 && !/[A-Za-z]{4}/.test(line)) return;
    if (anySignature.test(line)) {
      for (const [name, signature] of named) {
        if (!this.#seen[name] && signature.test(line)) this.#quoting.push((this.#seen[name] = []));
      }
      for (const [name, figure] of Object.entries(figures)) this.#noteFigure(name, figure, line);
      if (isBoilerplate(line)) return;
    }
    this.#last.add(line);
    if (this.#quoting.length === 0 || !/[A-Za-z]/.test(line)) return;
    for (const quote of this.#quoting) quote.push(line.trim().slice(0, 300));
    this.#quoting = this.#quoting.filter((quote) => quote.length < QUOTED_LINES);
  }

  #noteFigure(name: string, figure: RegExp, line: string): void {
    const value = Number(figure.exec(line)?.[1]);
    if (value > (this.#details[name] ?? 0)) this.#details[name] = value;
  }

  /** The order matters: a failed optimisation, for one, ends "normally". */
  verdict(blocks: Blocks): OrcaVerdict {
    const seen = this.#seen;
    const details = this.#details;
    const quote = (name: Signature) => seen[name]!.join('\n');

    if (seen.memory && !seen.normalEnd) {
      return { outcome: 'memory', message: `ORCA needs more memory:\n${quote('memory')}`, details };
    }
    // ORCA goes on from an SCF that nearly converged, unless a later step needs better.
    const scfFellShort = seen.scfNearlyConverged && seen.refusedWavefunction && !seen.normalEnd;
    if (seen.scf || scfFellShort || blocks.energyRemark?.includes('SCF not fully converged')) {
      const message = 'The SCF did not converge. Check the charge, the multiplicity and the geometry.';
      return { outcome: 'scf_not_converged', message };
    }
    if (seen.optimization) {
      return { outcome: 'opt_not_converged', message: 'The optimisation ran out of cycles.' };
    }
    if (seen.normalEnd && seen.correlation) {
      return { outcome: 'other_error', message: 'The coupled-cluster iterations did not converge.' };
    }
    if (seen.normalEnd) return judgeResults(blocks);
    if (seen.input) return { outcome: 'input_error', message: `ORCA refused the input:\n${quote('input')}` };
    if (seen.mpi || (seen.firstModuleDied && seen.calledMpi && !seen.ownError)) {
      const words = quote(seen.mpi ? 'mpi' : 'firstModuleDied');
      const advice = 'Use fewer cores, or check that the MPI is the version that this ORCA was built for.';
      return { outcome: 'mpi', message: `ORCA could not run in parallel. ${advice}\n${words}`, details };
    }
    if (seen.abort) {
      // MPI's long farewell on standard error can push the cause out of the last lines.
      const words = new Set([...(seen.ownError ?? []), ...this.#last.toString().split('\n')]);
      const message = ['ORCA stopped with an error:', ...words].join('\n');
      return { outcome: 'other_error', message, moduleWasKilled: seen.killed && !seen.ownError };
    }
    return {
      outcome: 'truncated',
      message: 'The output stops before its end: ORCA was killed, or still runs.',
    };
  }
}

/** The name of a result that is not a finite number. ORCA's thermochemistry may be infinite in a sound run. */
export function findNotFinite(blocks: Blocks): string | undefined {
  const results = {
    energy: blocks.energiesHartree.slice(-1),
    geometry: blocks.geometry?.coordinates,
    wavenumbers: blocks.wavenumbersPerCm,
    ...blocks.values,
    ...blocks.atomValues,
    ...Object.fromEntries(Object.entries(blocks.pairValues).map(([name, pairs]) => [name, pairs.flat()])),
  };
  return Object.entries(results).find(([, values]) => ![values ?? []].flat().every(Number.isFinite))?.[0];
}

function judgeResults(blocks: Blocks): OrcaVerdict {
  const { energiesHartree, energyRemark, geometry } = blocks;
  const energy = energiesHartree.at(-1) ?? 0;
  if (energyRemark?.includes('not fully converged')) {
    return { outcome: 'other_error', message: `ORCA marks its energy: ${energyRemark}` };
  }
  const spoilt = findNotFinite(blocks);
  if (spoilt) {
    return {
      outcome: 'other_error',
      message: `ORCA ended normally, but without a finite number for ${spoilt}.`,
    };
  }
  if (geometry && !blocks.isMultiscale && Math.abs(energy) > greatestEnergyHartree(geometry.elements)) {
    return { outcome: 'scf_not_converged', message: `The SCF collapsed to an impossible ${energy} Eh.` };
  }
  return { outcome: 'ok' };
}

/** Twice the Thomas-Fermi energy of the atoms, 0.7687 Z^(7/3), which itself exceeds their true energy. */
const greatestEnergyHartree = (elements: string[]): number =>
  elements.reduce(
    (sum, symbol) => sum + 2 * 0.7687 * (findElement(symbol)?.atomicNumber ?? 118) ** (7 / 3),
    10,
  );

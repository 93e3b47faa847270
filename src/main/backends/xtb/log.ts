import type { Vector } from '../../../shared/chem/geometry.ts';
import { LastLines } from '../common/outcomes.ts';
import { fieldsOf } from '../common/xyz.ts';
import { inOrbitalTable, orbitalTableHeading } from './orbitals.ts';

/** What xtb's standard output says. Its JSON file would not do: after `--opt` it holds the first dipole. */
export interface XtbLog {
  finished: boolean;
  optimization?: 'converged' | 'failed';
  energyHartree?: number;
  gradientNormAu?: number;
  /** About the origin of the coordinates. */
  dipoleAu?: Vector;
  dipoleDebye?: number;
  orbitalRows: string[];
  /** xtb's words for a fatal error; undefined when there was none. */
  error?: LastLines;
}

export async function readXtbLog(lines: AsyncIterable<string>): Promise<XtbLog> {
  const log: XtbLog = { finished: false, orbitalRows: [] };
  let section: 'orbitals' | 'dipole' | undefined;
  for await (const line of lines) {
    if (section === 'orbitals') {
      if (inOrbitalTable(line)) {
        log.orbitalRows.push(line);
        continue;
      }
      section = undefined;
    }
    if (section === 'dipole' && /^\s*full:|total \(Debye\):/.test(line)) {
      // Fixed-width fields run together when they are large.
      const numbers = line.match(/-?\d+\.\d+|NaN|\*+/g)?.map(Number) ?? [];
      log.dipoleAu = [numbers[0], numbers[1], numbers[2]];
      log.dipoleDebye = numbers[3] ?? NaN;
      section = undefined;
    } else if (orbitalTableHeading.test(line)) {
      log.orbitalRows = [];
      section = 'orbitals';
    } else if (/^\s*(molecular dipole:|dipole moment from electron density)/.test(line)) section = 'dipole';
    else if (line.includes('| TOTAL ENERGY')) log.energyHartree = Number(fieldsOf(line)[3]);
    else if (line.includes('| GRADIENT NORM')) log.gradientNormAu = Number(fieldsOf(line)[3]);
    else if (line.includes('GEOMETRY OPTIMIZATION CONVERGED')) log.optimization = 'converged';
    else if (line.includes('FAILED TO CONVERGE GEOMETRY')) log.optimization = 'failed';
    else if (line.includes('* finished run on')) log.finished = true;
    else if (line.startsWith('[ERROR]')) log.error = new LastLines(4);
    else if (log.error && /^-\d+- /.test(line)) log.error.add(line.replace(/^-\d+- /, ''));
  }
  return log;
}

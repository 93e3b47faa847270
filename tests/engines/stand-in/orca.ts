// Plays ORCA: it reads a real input, and answers with made-up values or with the fault that a test has set
// for the molecule. Most faults last until the input holds their remedy.
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { element } from '../../../src/shared/chem/elements.ts';
import * as text from './output-text.ts';

const [calledAs, inputName] = process.argv.slice(2);
const home = dirname(calledAs);
const { version, faults } = JSON.parse(readFileSync(join(home, 'plan.json'), 'utf8'));
const print = (...parts) => writeSync(1, parts.join(''));

/** Like ORCA, it exits with 0 after an error too. */
function end(...parts) {
  print(...parts);
  process.exit(0);
}

print(text.banner(version));
if (inputName === '--version') process.exit(2);

const input = readFileSync(inputName, 'utf8');
const keywords = input
  .match(/^!(.*)/)[1]
  .trim()
  .toUpperCase()
  .split(/\s+/);
const [, charge, rows] = input.match(/^\* xyz (\S+) \d+\n([^*]+)\*$/m);
let atoms = rows
  .trim()
  .split('\n')
  .map((row) => row.trim().split(/\s+/))
  .map(([element, ...position]) => ({ element, position: position.map(Number) }));
const heavyAtoms = atoms
  .map((atom) => atom.element)
  .join('')
  .replaceAll('H', '');
const fault = faults[heavyAtoms];
const figure = (pattern) => Number(pattern.exec(input)?.[1] ?? 0);
const isFirstStart = !existsSync(join(home, `started-${heavyAtoms}`));
writeFileSync(join(home, `started-${heavyAtoms}`), '');
writeFileSync('job.gbw', 'scratch');
const note = (entry) => appendFileSync(join(home, 'starts.jsonl'), `${JSON.stringify(entry)}\n`);
if (fault !== 'waits') note({ heavyAtoms, input, folder: process.cwd() });

const refused = keywords.find((keyword, at) => keyword === 'NONSENSE' || keywords.indexOf(keyword) < at);
if (refused) end(`INPUT ERROR\nUNRECOGNIZED OR DUPLICATED KEYWORD(S) IN SIMPLE INPUT LINE\n ${refused}\n`);
if (version.startsWith('5') && /SMD\(/i.test(input)) end('INPUT ERROR\nSMD\n');
print(text.echo(input), text.geometry(atoms));

const processes = figure(/nprocs (\d+)/);
if (processes && !isAbsolute(calledAs)) end('ORCA has to be called with full pathname\n');
if (fault === 'mpi' && processes) end(text.errorEnd('Startup', `mpirun -np ${processes} orca_startup_mpi`));
if (fault === 'memory' && figure(/%maxcore (\d+)/) <= 450) {
  end(
    'Error (ORCA_SCF): Not enough memory available!\nPlease increase MaxCore to more than: 450 MB\n',
    text.errorEnd('SCF', 'orca_scf'),
  );
}
if (fault === 'scf_hopeless' || (fault === 'scf' && !keywords.includes('VERYSLOWCONV'))) {
  end('*  SCF NOT CONVERGED AFTER 125 CYCLES  *\n', text.errorEnd('LEANSCF', 'orca_leanscf'));
}

const distance = (a, b) => Math.hypot(...a.position.map((value, axis) => value - b.position[axis]));
const atomicNumbers = atoms.map((atom) => element(atom.element).atomicNumber);
const energy = () =>
  fault === 'nan'
    ? NaN
    : atoms.reduce(
        (sum, atom, at) => sum - 0.5121 * atomicNumbers[at] ** 2.4 + 1e-4 * distance(atom, atoms[0]),
        0,
      );

if (keywords.includes('OPT') || keywords.includes('COPT')) {
  if (atoms.length === 1) end('Geometry optimization for a single atom requested!\n');
  // Its one step is a shift along x, by which a test can tell where an attempt started.
  print(text.energy(energy() + 0.01));
  atoms = atoms.map(({ element, position: [x, y, z] }) => ({ element, position: [x + 1, y, z] }));
  print(text.geometry(atoms), 'SCF ITERATIONS\n');
  if (fault === 'cycles' && !keywords.includes('COPT')) {
    end(text.energy(energy()), 'The optimization did not converge but reached the maximum\n', text.normalEnd);
  }
  if (fault === 'killed' && isFirstStart) process.kill(process.pid, 'SIGKILL');
  if (fault === 'waits') {
    const module = spawn('sleep', ['120'], { stdio: 'ignore' });
    note({ heavyAtoms, input, pids: [process.pid, module.pid] });
    while (existsSync(home) && !existsSync(join(home, 'go'))) await sleep(50);
    module.kill();
  }
  print(text.converged);
}

const shares = atoms.map(() => Number(charge) / atoms.length);
print(text.orbitals(-7, 1), text.charges('MULLIKEN ATOMIC CHARGES', atoms, shares));
if (/P_Hirshfeld/i.test(input) && fault !== 'no_charges')
  print(text.atomRows('HIRSHFELD ANALYSIS', atoms, shares));
print(text.energy(energy()), 'Magnitude (Debye)      :      1.50000\n');

if (keywords.includes('NMR') || input.includes('%eprnmr')) {
  // Oxygen deshields, so that shifts against tetramethylsilane have a sign.
  const oxygens = atoms.filter((atom) => atom.element === 'O').length;
  print(
    text.atomRows(
      'CHEMICAL SHIELDING SUMMARY (ppm)',
      atoms,
      atomicNumbers.map((number) => 30 * number - 0.5 * oxygens),
    ),
  );
}
if (input.includes('ssall')) {
  print(
    text.couplings(
      atoms,
      atoms.map((a) => atoms.map((b) => (a === b ? 0 : 20 / distance(a, b)))),
    ),
  );
}
if (keywords.includes('FREQ') || keywords.includes('NUMFREQ')) {
  // Every atom is tied alike to every other, along each axis.
  const size = 3 * atoms.length;
  const tie = (i, j) => (i === j ? atoms.length - 1 : i % 3 === j % 3 ? -1 : 0) * 0.1;
  const hessian = Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => tie(i, j)));
  writeFileSync('job.hess', ['$hessian', size, ...text.panels(hessian), '$end', ''].join('\n'));
  print(text.wavenumbers(hessian.map((_, mode) => (mode < 6 ? 0 : 1000))));
}
end(text.normalEnd);

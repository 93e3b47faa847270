// Blocks in the layout of ORCA's output, for the stand-in and for round trips through the reader.

const fixed = (value, decimals, width) => value.toFixed(decimals).padStart(width);
const index = (value, width = 4) => String(value).padStart(width);
const section = (title, rows) =>
  ['-'.repeat(title.length), title, '-'.repeat(title.length), ...rows, '', ''].join('\n');

export const banner = (version) => `\n          Program Version ${version}  -  RELEASE  -\n\n`;

export const echo = (input) =>
  input
    .split('\n')
    .map((line, number) => `|${index(number + 1, 3)}> ${line}\n`)
    .join('');

export const geometry = (atoms) =>
  section(
    'CARTESIAN COORDINATES (ANGSTROEM)',
    atoms.map(
      ({ element, position }) =>
        `  ${element.padEnd(2)}${position.map((value) => fixed(value, 6, 14)).join('')}`,
    ),
  ) + section('CARTESIAN COORDINATES (A.U.)', []);

export const energy = (hartree) => `FINAL SINGLE POINT ENERGY ${fixed(hartree, 12, 24)}\n\n`;

export const charges = (title, atoms, values) =>
  section(title, [
    ...atoms.map(({ element }, atom) => `${index(atom)} ${element.padEnd(2)}:${fixed(values[atom], 6, 12)}`),
    'Sum of atomic charges',
  ]);

export const atomRows = (title, atoms, values) =>
  section(title, [
    '  Nucleus  Element',
    ...atoms.map(
      ({ element }, atom) => `${index(atom)} ${element.padEnd(2)} ${fixed(values[atom], 3, 12)}   0.000`,
    ),
  ]);

export const orbitals = (homoEv, lumoEv) =>
  section('ORBITAL ENERGIES', [
    '  NO   OCC          E(Eh)            E(eV)',
    ...[homoEv, lumoEv].map(
      (ev, at) => `${index(at)}${fixed(2 - 2 * at, 4, 9)}${fixed(ev / 27.2114, 6, 15)}${fixed(ev, 4, 15)}`,
    ),
  ]);

/** A square matrix, five columns at a time. */
export function panels(matrix, label = (row) => index(row, 7)) {
  const lines = [];
  for (let first = 0; first < matrix.length; first += 5) {
    const columns = [...matrix.keys()].slice(first, first + 5);
    lines.push(`        ${columns.map((column) => `    ${label(column)}`).join('')}`);
    lines.push(
      ...matrix.map((row, at) => label(at) + columns.map((column) => fixed(row[column], 6, 13)).join('')),
    );
  }
  return lines;
}

export const couplings = (atoms, matrix) =>
  section(
    'SUMMARY OF ISOTROPIC COUPLING CONSTANTS J (Hz)',
    panels(matrix, (atom) => `${index(atom, 7)} ${atoms[atom].element}`),
  );

export const wavenumbers = (values) =>
  section(
    'VIBRATIONAL FREQUENCIES',
    values.map((value, at) => `${index(at)}:${fixed(value, 2, 11)} cm**-1`),
  );

export const converged = '   ***        THE OPTIMIZATION HAS CONVERGED     ***\n';

export const normalEnd =
  'Timings for individual modules:\n      ****ORCA TERMINATED NORMALLY****\nTOTAL RUN TIME: 1 second\n';

export const errorEnd = (module, command) =>
  `ORCA finished by error termination in ${module}\nCalling Command: ${command}\n[file orca_tools/qcmsg.cpp, line 1]:\n  .... aborting the run\n`;

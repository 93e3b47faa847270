import { type OrcaReport, perAtom, printedVibrations } from './report.ts';

const triples = (flat: number[]): number[][] =>
  Array.from({ length: flat.length / 3 }, (_, atom) => flat.slice(3 * atom, 3 * atom + 3));

/** What `molsemble parse` prints. A failed run gives no results, lest they pass for good ones. */
export function summarise(report: OrcaReport): Record<string, unknown> {
  const { version, outcome, message, charge, multiplicity, atomCount, geometry, energiesHartree } = report;
  const run = { program: 'ORCA', version, outcome, message, charge, multiplicity, n_atoms: atomCount };
  if (outcome !== 'ok' && outcome !== 'opt_not_converged') return run;
  return {
    ...run,
    energy_hartree: energiesHartree.at(-1),
    ...(outcome === 'ok' && scalars(report)),
    elements: geometry?.elements,
    coordinates_angstrom: geometry && triples(geometry.coordinates),
    step_energies_hartree: energiesHartree.length > 1 ? energiesHartree : undefined,
    ...(outcome === 'ok' && lists(report)),
  };
}

const earlierGeometry =
  'The frequencies and the thermochemistry are those of an earlier geometry, not of the final one.';

function scalars(report: OrcaReport): Record<string, unknown> {
  const { orbitalsEv, wavenumbersPerCm, geometry, geometryOfWavenumbers } = report;
  const homo = orbitalsEv?.occupied.at(-1);
  const lumo = orbitalsEv?.empty.at(0);
  const hasMoved =
    wavenumbersPerCm && String(geometry?.coordinates) !== String(geometryOfWavenumbers?.coordinates);
  const warnings = [...report.caveats, ...(hasMoved ? [earlierGeometry] : [])];
  return {
    homo_ev: homo,
    lumo_ev: lumo,
    gap_ev: homo === undefined || lumo === undefined ? undefined : Number((lumo - homo).toFixed(4)),
    ...report.values,
    n_imaginary: wavenumbersPerCm?.filter((wavenumber) => wavenumber < 0).length,
    // Older versions give an atom an infinite entropy.
    ...Object.fromEntries(
      Object.entries(report.thermochemistry).filter(([, value]) => Number.isFinite(value)),
    ),
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

const listNames: Record<string, string> = {
  shielding_ppm: 'shieldings_ppm',
  coupling_hz: 'couplings_hz',
};
const listName = (name: string): string => listNames[name] ?? `${name}s`;

function lists(report: OrcaReport): Record<string, unknown> {
  const found: Record<string, unknown> = {};
  for (const [name, values] of Object.entries(report.atomValues)) {
    found[listName(name)] = perAtom(values, report.atomCount ?? values.length);
  }
  for (const [name, pairs] of Object.entries(report.pairValues)) {
    found[listName(name)] = pairs.map(([a, b, value]) => ({ atoms: [a + 1, b + 1], value }));
  }
  if (report.wavenumbersPerCm) {
    const vibrations = printedVibrations(report);
    found.wavenumbers_per_cm = vibrations.map(({ wavenumberPerCm }) => wavenumberPerCm);
    found.ir_intensities_km_mol = vibrations.map(({ intensityKmMol }) => intensityKmMol ?? null);
    if (report.modes) found.modes = vibrations.map(({ mode }) => mode && triples(mode));
  }
  return found;
}

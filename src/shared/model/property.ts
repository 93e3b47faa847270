import { chargeSchemes, measureColumns, measuresOf, type Measure } from './measure.ts';
import type { Plan } from './workflow.ts';

interface PropertyInfo {
  name: string;
  /** Empty for a pure number. */
  unit: string;
  meaning: string;
  /** Follows from the graph alone, so a system has one column of it in place of four. */
  perSystem?: true;
  /** A dihedral, which is averaged as a direction. */
  periodic?: true;
}

export interface PropertyGroup {
  title: string;
  /** What one value belongs to. `ensemble` values are derived when a system is summarised. */
  of: 'conformer' | 'ensemble' | 'atom' | 'pair';
  properties: PropertyInfo[];
}

type Stages = Pick<Plan, 'stages'>;

const define = (name: string, unit: string, meaning: string): PropertyInfo => ({ name, unit, meaning });

export const autocorrelationLags = [1, 2, 3, 4, 5, 6, 7, 8];

const schemes = Object.entries(chargeSchemes);

/** In the order of the exported columns. Measures come before the autocorrelations. */
export const propertyGroups: readonly PropertyGroup[] = [
  {
    title: 'Ensemble',
    of: 'ensemble',
    properties: [
      define('ensemble_gibbs_hartree', 'Eh', 'Free energy of the whole ensemble, −kT ln Σ g exp(−G/kT).'),
      define(
        'conformational_entropy_cal_mol_k',
        'cal/(mol K)',
        'Entropy of mixing the conformers, −R Σ w ln(w/g).',
      ),
    ],
  },
  {
    title: 'Energy and thermochemistry',
    of: 'conformer',
    properties: [
      define(
        'energy_hartree',
        'Eh',
        'Electronic energy, with any dispersion and solvation terms; from a force field, its steric energy.',
      ),
      define('zpe_hartree', 'Eh', 'Harmonic zero-point energy.'),
      define('enthalpy_hartree', 'Eh', 'Enthalpy: the latest electronic energy plus the thermal correction.'),
      define(
        'gibbs_hartree',
        'Eh',
        'Free energy: the latest electronic energy plus the quasi-RRHO correction.',
      ),
      define('gibbs_correction_hartree', 'Eh', 'Free energy less electronic energy.'),
      define('entropy_cal_mol_k', 'cal/(mol K)', 'Entropy of one conformer, in the standard state.'),
      define('n_imaginary', '', 'Number of imaginary modes beyond the threshold.'),
      define('lowest_frequency_per_cm', 'cm⁻¹', 'Lowest harmonic wavenumber; negative when imaginary.'),
      define('symmetry_number', '', 'Rotational symmetry number of the geometry.'),
    ],
  },
  {
    title: 'Electronic',
    of: 'conformer',
    properties: [
      define('homo_ev', 'eV', 'Energy of the highest occupied orbital of either spin.'),
      define('lumo_ev', 'eV', 'Energy of the lowest empty orbital of either spin.'),
      define('gap_ev', 'eV', 'LUMO − HOMO.'),
      define('homo_minus_1_ev', 'eV', 'Energy of the orbital below the HOMO, of either spin.'),
      define('lumo_plus_1_ev', 'eV', 'Energy of the orbital above the LUMO, of either spin.'),
      define('chemical_potential_ev', 'eV', 'Chemical potential μ = (HOMO + LUMO) / 2.'),
      define('electronegativity_ev', 'eV', 'Electronegativity χ = −μ.'),
      define('hardness_ev', 'eV', 'Hardness η = LUMO − HOMO: the whole gap, not half of it.'),
      define('softness_per_ev', '1/eV', 'Softness 1/η, where η is the whole gap.'),
      define('electrophilicity_ev', 'eV', 'Electrophilicity ω = μ²/(2η), where η is the whole gap.'),
      define('dipole_debye', 'D', 'Dipole moment; for an ion, about its centre of mass.'),
      define('s_squared', '', 'Expectation value of S², from an unrestricted calculation.'),
      ...schemes.flatMap(([scheme, title]) => [
        define(`min_${scheme}_charge`, 'e', `Most negative ${title} charge.`),
        define(`max_${scheme}_charge`, 'e', `Most positive ${title} charge.`),
        define(`min_h_${scheme}_charge`, 'e', `Least positive ${title} charge on a hydrogen.`),
        define(`max_h_${scheme}_charge`, 'e', `Most positive ${title} charge on a hydrogen.`),
      ]),
      define('min_bond_order', '', "Lowest computed order among the molecule's bonds."),
      define('max_bond_order', '', "Highest computed order among the molecule's bonds."),
      define('max_nbo_e2_kcal_mol', 'kcal/mol', 'Largest second-order NBO interaction, E(2).'),
    ],
  },
  {
    title: 'Graph',
    of: 'conformer',
    properties: [
      define('mass_da', 'Da', 'Molecular mass, from atomic weights and stated isotopes.'),
      define('n_heavy_atoms', '', 'Number of atoms other than hydrogen.'),
      define('logp', '', 'Wildman-Crippen octanol-water log P.'),
      define('tpsa_angstrom2', 'Å²', 'Topological polar surface area of nitrogen and oxygen.'),
      define('n_rotatable_bonds', '', "Number of rotatable bonds, by RDKit's strict definition."),
      define('n_hbond_donors', '', 'Number of hydrogen-bond donors, as RDKit counts them.'),
      define('n_hbond_acceptors', '', 'Number of hydrogen-bond acceptors, as RDKit counts them.'),
      define('wiener_index', '', 'Sum of the bond paths between all pairs of heavy atoms.'),
    ].map((info) => ({ ...info, perSystem: true })),
  },
  {
    title: 'Shape',
    of: 'conformer',
    properties: [
      define('volume_angstrom3', 'Å³', 'Van der Waals volume, with Bondi radii.'),
      define('sasa_angstrom2', 'Å²', 'Solvent-accessible surface area, with a 1.4 Å probe.'),
      define('polar_sasa_angstrom2', 'Å²', 'The part of that surface on N, O and their hydrogens.'),
      define('radius_of_gyration_angstrom', 'Å', 'Mass-weighted radius of gyration.'),
      define('pmi1_da_angstrom2', 'Da Å²', 'Smallest principal moment of inertia.'),
      define('pmi2_da_angstrom2', 'Da Å²', 'Middle principal moment of inertia.'),
      define('pmi3_da_angstrom2', 'Da Å²', 'Largest principal moment of inertia.'),
      define('shadow_xy_angstrom2', 'Å²', 'Van der Waals shadow cast along the shortest principal axis.'),
      define('shadow_xz_angstrom2', 'Å²', 'Van der Waals shadow cast along the middle principal axis.'),
      define('shadow_yz_angstrom2', 'Å²', 'Van der Waals shadow cast along the longest principal axis.'),
    ],
  },
  {
    title: 'Autocorrelation',
    of: 'conformer',
    properties: [
      ...autocorrelationLags.map((lag) =>
        define(`moran_mass_${lag}`, '', `Moran autocorrelation of atomic mass at ${lag} Å.`),
      ),
      ...[0, ...autocorrelationLags].map((lag) =>
        define(
          `hats_mass_${lag}`,
          '',
          `Leverage-weighted autocorrelation of mass (HATS) at bond lag ${lag}.`,
        ),
      ),
    ],
  },
  {
    title: 'Atoms',
    of: 'atom',
    properties: [
      ...schemes.map(([scheme, title]) => define(`${scheme}_charge`, 'e', `Partial charge, ${title}.`)),
      define('shielding_ppm', 'ppm', 'Isotropic NMR shielding. Not a shift.'),
      define('shift_ppm', 'ppm', 'NMR shift, from the shielding and a reference or a scaling.'),
    ],
  },
  {
    title: 'Pairs of atoms',
    of: 'pair',
    properties: [
      define('bond_order', '', 'Bond order: Wiberg from xtb, Mayer from ORCA and Psi4.'),
      define('coupling_hz', 'Hz', 'Isotropic spin-spin coupling.'),
    ],
  },
];

const catalogue = new Map(
  propertyGroups.flatMap((group) => group.properties.map((info) => [info.name, info])),
);

export const isCatalogued = (name: string): boolean => catalogue.has(name);

function describeMeasure(measure: Measure): PropertyInfo[] {
  const { type, smarts, atoms, combine } = measure;
  const place = smarts === null ? `atom${atoms?.length === 1 ? '' : 's'} ${atoms?.join(', ')}` : smarts;
  const details = [
    type === 'charge' && chargeSchemes[measure.scheme],
    type === 'buried_volume' && `${measure.radius} Å sphere`,
    combine && `${combine} over inequivalent matches`,
  ].filter(Boolean);
  return measureColumns(measure).map(({ name, unit, meaning }) => ({
    ...define(name, unit, `${meaning} at ${place}${details.length > 0 ? ` (${details.join('; ')})` : ''}.`),
    ...(type === 'dihedral' && { periodic: true }),
  }));
}

const measuredBy = (plan: Stages) => plan.stages.flatMap(measuresOf).flatMap(describeMeasure);

/** Any property of a conformer, an atom, a pair or an ensemble. An unknown one has no unit or meaning. */
export const describeProperty = (name: string, plan: Stages): PropertyInfo =>
  catalogue.get(name) ?? measuredBy(plan).findLast((info) => info.name === name) ?? define(name, '', '');

/** Without repeats, in the order that tables show them. */
export function orderProperties(names: Iterable<string>, plan: Stages): string[] {
  const wanted = new Set(names);
  const known = propertyGroups
    .flatMap((group) => [...(group.title === 'Autocorrelation' ? measuredBy(plan) : []), ...group.properties])
    .map((info) => info.name);
  return [...new Set([...known.filter((name) => wanted.has(name)), ...[...wanted].sort()])];
}

export const statistics = {
  boltzmann: 'Weighted mean over the conformers.',
  lowest: 'Of the most stable conformer.',
  min: 'Least among the conformers.',
  max: 'Greatest among the conformers.',
} as const;

interface SummaryColumn extends PropertyInfo {
  /** The conformers' property that it comes from, and so its stage and level. */
  property: string;
}

/** The columns that `summariseEnsemble` can fill when conformers have these properties, in order. */
export function summaryColumns(names: Iterable<string>, plan: Stages): SummaryColumn[] {
  const ordered = orderProperties(names, plan);
  const weighedBy = ['gibbs_hartree', 'energy_hartree'].find((name) => ordered.includes(name));
  const ofEnsemble = [
    ...(weighedBy === 'gibbs_hartree' ? ['ensemble_gibbs_hartree'] : []),
    ...(weighedBy ? ['conformational_entropy_cal_mol_k'] : []),
  ];
  return [
    ...ofEnsemble.map((name) => ({ ...describeProperty(name, plan), property: weighedBy! })),
    ...ordered.flatMap((property) => {
      const info = describeProperty(property, plan);
      if (info.perSystem) return [{ ...info, property }];
      const aside = info.periodic ? ' Unsigned in an achiral system.' : '';
      return Object.entries(statistics).map(([statistic, meaning]) => ({
        ...info,
        name: `${property}_${statistic}`,
        meaning: `${info.meaning} ${meaning}${aside}`.trim(),
        property,
      }));
    }),
  ];
}

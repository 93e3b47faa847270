import { autocorrelations } from '../../../shared/chem/autocorrelation.ts';
import { atomLabel, perMolecule } from '../../../shared/chem/graph.ts';
import { isDecided, measureValues, type Sites } from '../../../shared/chem/measures.ts';
import { shapeDescriptors } from '../../../shared/chem/shape-descriptors.ts';
import type { Measure, MeasureType } from '../../../shared/model/measure.ts';
import type { Molecule } from '../../../shared/model/molecule.ts';
import type { Properties, Validation } from '../../../shared/model/product.ts';
import { graphDescriptors } from '../../perception/graph-descriptors.ts';
import { loadRdkit } from '../../perception/rdkit.ts';
import { findSites } from '../../perception/smarts.ts';
import type { JobInput, Outcome } from '../backend.ts';
import type { DescriptorSettings } from './descriptor-settings.ts';

const graphValuesOf = perMolecule(async (molecule) => graphDescriptors(await loadRdkit(), molecule));

export async function describeConformer(job: JobInput<DescriptorSettings>): Promise<Outcome> {
  const { molecule, coordinates, settings } = job;
  const properties = job.properties ?? { values: {}, atomValues: {}, pairValues: {} };
  const values = {
    ...(settings.groups.includes('graph') && (await graphValuesOf(molecule))),
    ...(settings.groups.includes('shape') && shapeDescriptors(molecule, coordinates)),
    ...(settings.groups.includes('autocorrelation') && autocorrelations(molecule, coordinates)),
  };
  const validations: Validation[] = [];
  for (const measure of settings.measures) {
    const sites = await findSites(molecule, measure);
    const measured = measureValues(measure, sites, { molecule, coordinates, properties });
    Object.assign(values, measured);
    if (Object.keys(measured).length === 0) validations.push(explainEmpty(measure, sites, molecule));
  }
  const atomValues = shifts(molecule, properties, settings);
  return { ok: true, properties: { values, atomValues }, validations };
}

function shifts(molecule: Molecule, { atomValues }: Required<Properties>, settings: DescriptorSettings) {
  if (settings.shifts.length === 0 || !atomValues.shielding_ppm) return undefined;
  return {
    shift_ppm: atomValues.shielding_ppm.map((shielding, atom) => {
      const scaling = settings.shifts.find(({ element }) => element === molecule.atoms[atom].element);
      return scaling && shielding !== null ? (shielding - scaling.reference) / scaling.slope : null;
    }),
  };
}

const whyNoValue: Partial<Record<MeasureType, string>> = {
  dihedral: 'three of its atoms lie in a line, or its matches cancel',
  topological_distance: 'its atoms are in different fragments',
  bond_order: 'the program gave no bond order for its atoms, as happens below about 0.1',
  charge: 'no earlier stage gave charges of its scheme',
  shielding: 'no shielding was computed for its atom',
};

function explainEmpty(measure: Measure, sites: Sites, molecule: Molecule): Validation {
  const warn = (reason: string, cause: string): Validation => ({
    check: 'measure',
    verdict: 'warning',
    reason,
    message: `Measure "${measure.name}" is empty: ${cause}.`,
  });
  if (sites.groups.length === 0) {
    const cause = measure.smarts
      ? `${measure.smarts} matches nothing`
      : `the system has only ${molecule.atoms.length} atoms`;
    return warn('no_match', cause);
  }
  if (isDecided(measure, sites)) return warn('no_value', whyNoValue[measure.type] ?? 'it is undefined here');
  const [first, second] = sites.groups.map(([atoms]) =>
    atoms.map((atom) => atomLabel(molecule, atom)).join('-'),
  );
  return warn(
    'inequivalent_matches',
    `${measure.smarts} matches ${sites.groups.length} inequivalent places, such as ${first} and ${second}. Narrow the SMARTS, or set "combine" to mean, min or max`,
  );
}

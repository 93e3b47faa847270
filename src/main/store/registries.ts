import type { Product } from '../../shared/model/product.ts';

// The lines of registry/*.jsonl. Their keys are public, so each is named here and none is an inner name let through.

/** A JSON object of the named columns; `name=expression` where they differ. */
const object = (...fields: string[]): string =>
  `json_object(${fields.map((field) => `'${field.split('=')[0].replace(/^\w+\./, '')}', ${field.replace(/^\w+=/, '')}`).join(', ')})`;

/** Fields for `object` from the keys of a JSON column; `name=key` where they differ. */
const keysOf = (column: string, ...fields: string[]): string[] =>
  fields.map((field) => `${field.split('=')[0]}=${column} -> '${field.split('=').at(-1)}'`);

const asBoolean = (condition: string): string => `json(iif(${condition}, 'true', 'false'))`;
const ofJob = (table: string): string => `FROM jobs j CROSS JOIN ${table} x ON x.job_key = j.key`;

const pairsNumberedFromOne = `json((SELECT json_group_object(property.key, json((
  SELECT json_group_array(json_array((pair.value ->> 0) + 1, (pair.value ->> 1) + 1, pair.value -> 2))
  FROM json_each(property.value) pair))) FROM json_each(data, '$.pairValues') property))`;

// prettier-ignore
const productFields: Record<Product['type'], string[]> = {
  geometry: keysOf('data', 'coordinates_angstrom=coordinates', 'degeneracy'),
  energy: keysOf('data', 'energy_hartree=energyHartree'),
  frequencies: keysOf('data', 'wavenumbers_per_cm=wavenumbersPerCm', 'intensities_km_mol=intensitiesKmMol',
    'mass_da=massDa', 'principal_moments_da_angstrom2=principalMomentsDaA2', 'symmetry_number=symmetryNumber'),
  properties: [...keysOf('data', 'values'), `atom_values=json(coalesce(data -> 'atomValues', '{}'))`,
    `pair_values=${pairsNumberedFromOne}`],
  selection: [`dropped=json((SELECT json_group_array(${object(...keysOf('value', 'conformer_id=conformerId', 'reason', 'message'))})
    FROM json_each(data, '$.dropped')))`],
};

const productData = `json(CASE x.type ${Object.entries(productFields)
  .map(([type, fields]) => `WHEN '${type}' THEN ${object(...fields)}`)
  .join(' ')} END)`;

// prettier-ignore
export const registryQueries = {
  entries: `SELECT ${object('entry_id', 'system_ids=json_group_array(system_id ORDER BY position)')}
    FROM systems WHERE position IS NOT NULL GROUP BY entry_id ORDER BY min(position)`,
  systems: `SELECT ${object('entry_id', 'system_id', 'smiles', 'charge', 'multiplicity', 'inferred=json(inferred)',
    'user_values=json(user_values)', 'status', 'reason', 'message')}
    FROM systems WHERE position IS NOT NULL ORDER BY position`,
  conformers: `SELECT ${object('system_id', 'conformer_id', 'dropped_at', 'c.reason', 'c.message')}
    FROM systems s CROSS JOIN conformers c ON system_key = s.key WHERE position IS NOT NULL ORDER BY position, number`,
  stages: `SELECT ${object(...keysOf('value', 'stage_id=id', 'backend', 'operation', 'kind', 'scope', 'settings',
    'level', 'produces', 'inputs'))}
    FROM run, json_each(plan, '$.stages')`,
  jobs: `SELECT ${object('job_id', 'system_id', 'stage_id', 'conformer_id', 'fingerprint', 'parent_jobs=json(parents)',
    'j.status', `superseded=${asBoolean('stage IS NULL')}`, 'j.reason', 'j.message')}
    FROM jobs j CROSS JOIN systems s ON s.key = system_key`,
  attempts: `SELECT ${object('job_id', 'attempt', 'x.status', 'backend', 'operation', 'settings=json(t.text)',
    'program_version', 'repair', 'started_at', 'x.seconds', 'x.reason', 'x.message', 'note', 'reused_from_job=reused_job_id',
    'reused_from_run=reused_run_id', 'folder', 'cluster', 'node', 'slurm_job_id')}
    ${ofJob('attempts')} CROSS JOIN texts t ON t.key = settings_key`,
  products: `SELECT ${object('job_id', 'system_id', 'stage_id', 'x.conformer_id', 'type',
    `data=${productData}`)}
    ${ofJob('products')} CROSS JOIN systems s ON s.key = system_key`,
  artifacts: `SELECT ${object('job_id', 'attempt', 'path', 'role', 'bytes', 'sha256')} ${ofJob('artifacts')}`,
  validations: `SELECT ${object('job_id', 'stage_id', 'x.conformer_id', 'check=name', 'verdict', 'x.reason', 'x.message')}
    ${ofJob('validations')}`,
};

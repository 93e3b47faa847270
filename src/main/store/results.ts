import { crc32 } from 'node:zlib';
import type { Drop, Product, Validation } from '../../shared/model/product.ts';
import type {
  ConformerRecord,
  ProductRecord,
  PropertyNames,
  SystemHistory,
  ValidationRecord,
} from '../../shared/model/records.ts';
import { packModes, unpackModes } from './modes.ts';
import type { Store } from './store.ts';

export interface JobResults {
  products: { conformerId: string | null; product: Product }[];
  validations: Validation[];
}

interface ProductRow {
  jobId: string;
  stageId: string;
  conformerId: string | null;
  data: string;
  modes: Buffer | null;
}

interface ValidationRow {
  jobId: string;
  stageId: string;
  conformerId: string | null;
  check: string;
  verdict: Validation['verdict'];
  reason: string | null;
  message: string | null;
}

const selectProducts = `SELECT job_id AS jobId, stage_id AS stageId, p.conformer_id AS conformerId, data,
  iif(?, modes, NULL) AS modes FROM jobs j CROSS JOIN products p ON p.job_key = j.key`;

const selectValidations = `SELECT job_id AS jobId, stage_id AS stageId, v.conformer_id AS conformerId,
  name AS "check", verdict, v.reason, v.message FROM jobs j CROSS JOIN validations v ON v.job_key = j.key`;

function toProduct({ jobId, stageId, conformerId, data, modes }: ProductRow): ProductRecord {
  const product = JSON.parse(data) as Product;
  if (product.type === 'frequencies' && modes)
    product.modes = unpackModes(modes, product.wavenumbersPerCm.length);
  return { jobId, stageId, conformerId, product };
}

const toValidation = (row: ValidationRow): ValidationRecord => ({
  ...row,
  reason: row.reason ?? undefined,
  message: row.message ?? undefined,
});

/** Normal modes are large and seldom needed, so they come empty unless asked for. */
export function readHistory(store: Store, systemKey: number, { modes = false } = {}): SystemHistory {
  type ConformerRow = { conformerId: string } & (NonNullable<ConformerRecord['dropped']> | { stageId: null });
  return store.read(() => ({
    conformers: store
      .sql<ConformerRow>(
        `SELECT conformer_id AS conformerId, dropped_at AS stageId, dropped_by AS "by", reason, message
         FROM conformers WHERE system_key = ? ORDER BY number`,
      )
      .all(systemKey)
      .map(({ conformerId, ...dropped }) =>
        dropped.stageId === null ? { conformerId } : { conformerId, dropped },
      ),
    products: store
      .sql<ProductRow>(`${selectProducts} WHERE system_key = ? AND stage IS NOT NULL`)
      .all(Number(modes), systemKey)
      .map(toProduct),
  }));
}

export function readJobResults(store: Store, jobKey: number, { modes = false } = {}): JobResults {
  return {
    products: store
      .sql<ProductRow>(`${selectProducts} WHERE j.key = ? ORDER BY number`)
      .all(Number(modes), jobKey)
      .map(toProduct),
    validations: store
      .sql<ValidationRow>(`${selectValidations} WHERE j.key = ? AND NOT of_ensemble ORDER BY v.rowid`)
      .all(jobKey)
      .map(toValidation),
  };
}

/** The verdicts on a system's current jobs, by stage and conformer. */
export function listValidations(store: Store, systemKey: number): ValidationRecord[] {
  return store
    .sql<ValidationRow>(
      `${selectValidations} WHERE system_key = ? AND stage IS NOT NULL
       ORDER BY stage, length(v.conformer_id), v.conformer_id, of_ensemble, v.rowid`,
    )
    .all(systemKey)
    .map(toValidation);
}

/** What the checks of one stage's jobs rejected. */
export function listRejections(store: Store, systemKey: number, stage: number): Drop[] {
  return store
    .sql<Drop>(
      `${selectValidations} WHERE system_key = ? AND stage = ? AND verdict = 'rejected'
       AND v.conformer_id IS NOT NULL ORDER BY length(v.conformer_id), v.conformer_id, v.rowid`,
    )
    .all(systemKey, stage);
}

export function hasIntactProducts(store: Store, jobKey: number): boolean {
  const rows = store
    .sql<{ crc32: number; data: string; modes: Buffer | null }>('SELECT * FROM products WHERE job_key = ?')
    .all(jobKey);
  return rows.length > 0 && rows.every((row) => row.crc32 === productChecksum(row.data, row.modes));
}

export const productChecksum = (data: string, modes: Buffer | null): number =>
  crc32(modes?.length ? modes : '', crc32(data));

export function saveJobResults(
  store: Store,
  jobKey: number,
  conformerId: string | null,
  results: JobResults,
): void {
  for (const [number, { conformerId: owner, product }] of results.products.entries()) {
    const hasModes = product.type === 'frequencies';
    const data = JSON.stringify(hasModes ? { ...product, modes: [] } : product);
    const modes = hasModes ? packModes(product.modes) : null;
    store
      .sql('INSERT INTO products VALUES (?, ?, ?, ?, ?, ?, ?)')
      .run(jobKey, number, conformerId ?? owner, product.type, productChecksum(data, modes), data, modes);
  }
  for (const validation of results.validations) saveValidation(store, jobKey, conformerId, validation, 'job');
}

export function saveValidation(
  store: Store,
  jobKey: number,
  conformerId: string | null,
  { check, verdict, reason, message }: Validation,
  of: 'job' | 'ensemble',
): void {
  store
    .sql('INSERT INTO validations VALUES (?, ?, ?, ?, ?, ?, ?)')
    .run(jobKey, conformerId, Number(of === 'ensemble'), check, verdict, reason ?? null, message ?? null);
}

/** By stage index, the properties that the stage has made for any system so far. Reads no products. */
export function listPropertyNames(store: Store, stageCount: number): PropertyNames[] {
  const rows = store
    .sql<{ stage: number; text: string }>(
      'SELECT stage, text FROM stage_totals JOIN texts ON key = names_key WHERE systems > 0',
    )
    .all();
  return Array.from({ length: stageCount }, (_, stage) => {
    const lists = rows
      .filter((row) => row.stage === stage)
      .map((row) => JSON.parse(row.text) as PropertyNames);
    const union = (kind: keyof PropertyNames) => [...new Set(lists.flatMap((names) => names[kind]))].sort();
    return { values: union('values'), atomValues: union('atomValues'), pairValues: union('pairValues') };
  });
}

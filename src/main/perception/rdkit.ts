import type { Log, MainModule, Mol } from '@rdkit/rdkit';

export type Rdkit = MainModule;

let loading: Promise<Rdkit> | undefined;
let log: Log | null = null;

/** RDKit, loaded once per thread. Its messages never reach the terminal. */
export function loadRdkit(): Promise<Rdkit> {
  loading ??= import('@rdkit/rdkit').then(async ({ default: start }) => {
    const rdkit = await start();
    // The older perception drops stereo that depends on other stereo, as in spiro rings.
    rdkit.use_legacy_stereo_perception(false);
    log = rdkit.set_log_capture('rdApp.*');
    return rdkit;
  });
  return loading;
}

/** RDKit could not read a molecule. The message is RDKit's own. */
export class RdkitError extends Error {}

/** Parses a SMILES or a molblock, hydrogens kept as written, and frees it after `read`. */
export function withMol<Result>(
  rdkit: Rdkit,
  text: string,
  read: (mol: Mol) => Result,
  {
    legacyStereo = false,
    ...options
  }: { sanitize?: boolean; removeHs?: boolean; legacyStereo?: boolean } = {},
): Result {
  log?.clear_buffer();
  if (legacyStereo) rdkit.use_legacy_stereo_perception(true);
  let mol: Mol | null = null;
  try {
    mol = rdkit.get_mol(text, JSON.stringify({ removeHs: false, ...options }));
    if (!mol) throw new RdkitError((log?.get_buffer() ?? '').replace(/^\[[\d:]+\] */gm, '').trim());
    return read(mol);
  } finally {
    mol?.delete();
    if (legacyStereo) rdkit.use_legacy_stereo_perception(false);
  }
}

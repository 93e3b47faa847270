import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../support/scratch.ts';

/** A folder that looks like an install of ORCA. `faults` maps a molecule's heavy atoms, such as "CCO", to a fault. */
export function installStandIn({ version = '6.0.1', faults = {} } = {}) {
  const folder = scratchFolder({
    orca: `#!/bin/sh\nexec '${process.execPath}' '${join(import.meta.dirname, 'orca.ts')}' "$0" "$@"\n`,
    orca_leanscf: '#!/bin/sh\n',
    'plan.json': JSON.stringify({ version, faults }),
  });
  const log = join(folder, 'starts.jsonl');
  return {
    env: { MOLSEMBLE_ORCA: join(folder, 'orca') },
    /** Every job that it was started for. */
    starts: () =>
      existsSync(log)
        ? readFileSync(log, 'utf8')
            .split('\n')
            .filter(Boolean)
            .map((line) => JSON.parse(line))
        : [],
    /** Lets the jobs with the fault `waits` go on. */
    release: () => writeFileSync(join(folder, 'go'), ''),
  };
}

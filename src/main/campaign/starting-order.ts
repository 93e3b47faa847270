import type { SystemRecord } from '../../shared/model/records.ts';
import { smilesAtom } from '../perception/molecule.ts';
import type { Store } from '../store/store.ts';
import { countSystems, eachSystem } from '../store/systems.ts';

// About how many ordinary systems a core gets through while another works on a very large one.
const LAST_PER_CORE = 50;

/**
 * The systems that are still to do, in the order of the table. Only its last rows go largest first, so
 * that a run does not end with one core on a large system and the others idle.
 */
export function* inStartingOrder(store: Store, cores: number): Generator<SystemRecord> {
  const rows = countSystems(store);
  const firstOfLast = rows - Math.min(Math.floor(rows / 2), LAST_PER_CORE * (cores - 1));
  const last: { system: SystemRecord; atoms: number }[] = [];
  for (const system of eachSystem(store, { show: 'pending' })) {
    if (system.position < firstOfLast) yield system;
    else last.push({ system, atoms: system.smiles.match(smilesAtom)?.length ?? 0 });
  }
  for (const { system } of last.sort((a, b) => b.atoms - a.atoms)) yield system;
}

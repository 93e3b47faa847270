import { hostname } from 'node:os';
import type { Holder } from '../../shared/model/records.ts';
import { isNetworkShare } from './file-system.ts';
import { isLocked } from './lock.ts';
import type { Store } from './store.ts';

export const HEARTBEAT_INTERVAL_MS = 15_000;

function recordedHolder(store: Store): { holder: Holder; heartbeatMs: number } | undefined {
  const row = store
    .sql<{ holder: string | null; heartbeat_ms: number }>('SELECT holder, heartbeat_ms FROM run')
    .get();
  return row?.holder
    ? { holder: JSON.parse(row.holder) as Holder, heartbeatMs: row.heartbeat_ms }
    : undefined;
}

/** Some shares keep locks within one machine, so a runner on another is known by its heartbeat. */
export function holderElsewhere(store: Store): Holder | undefined {
  const recorded = recordedHolder(store);
  if (!recorded || recorded.holder.host === hostname()) return undefined;
  const isFresh = Math.abs(Date.now() - recorded.heartbeatMs) < 4 * HEARTBEAT_INTERVAL_MS;
  return isFresh && isNetworkShare(store.folder) ? recorded.holder : undefined;
}

/** The runner that is alive on this run, if any. */
export function liveHolder(store: Store): Holder | undefined {
  const recorded = recordedHolder(store);
  return recorded && isLocked(store.folder) ? recorded.holder : holderElsewhere(store);
}

export const describeHolder = ({ via, pid, host, since }: Holder): string =>
  `the ${via} (process ${pid} on ${host}, since ${since})`;

export function recordHolder(store: Store, holder: Holder | null): void {
  store.write(() =>
    store
      .sql('UPDATE run SET holder = ?, heartbeat_ms = ?')
      .run(holder && JSON.stringify(holder), Date.now()),
  );
}

// The Results screen's work, off the main thread. Calls overlap: none of them holds the thread for long.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ArgsOf } from '../../shared/ipc/contract.ts';
import type { Page, Reply } from '../../shared/ipc/define.ts';
import type { PlotData, SnapshotInfo } from '../../shared/ipc/results.ts';
import { type Cell, tableNames } from '../../shared/model/exported-table.ts';
import { UserError } from '../../shared/model/problem.ts';
import { explainStorageFault } from '../store/faults.ts';
import { openRun } from '../store/open.ts';
import { distribution, scatter } from './browse/plots.ts';
import { closedSnapshot, Snapshot } from './browse/snapshot.ts';
import { encodeTable, openExport } from './content.ts';
import { writeToFile } from './file.ts';
import { remarksOn } from './remarks.ts';
import { whyEmpty } from './tables.ts';

/** Enough for a few browser windows. */
const MAX_SNAPSHOTS = 4;
/** A table that is read within this time comes whole with its first page. */
const QUICK_MS = 200;

/** The most recently used comes last. */
const snapshots = new Map<number, Snapshot>();
let lastId = Date.now();

function snapshotOf(id: number): Snapshot {
  const snapshot = snapshots.get(id);
  if (!snapshot) throw closedSnapshot();
  snapshots.delete(id);
  snapshots.set(id, snapshot);
  return snapshot;
}

const tasks = {
  async open({ run, ...choice }: ArgsOf<'results.open'>): Promise<SnapshotInfo> {
    const snapshot = await Snapshot.open(run, choice);
    const id = ++lastId;
    snapshots.set(id, snapshot);
    for (const [oldId, old] of [...snapshots].slice(0, -MAX_SNAPSHOTS)) {
      snapshots.delete(oldId);
      old[Symbol.dispose]();
    }
    await Promise.race([snapshot.filled, sleep(QUICK_MS)]);
    const { columns, view, isComplete } = snapshot;
    return {
      snapshot: id,
      columns,
      stageIds: view.plan.stages.map((stage) => stage.id),
      tables: tableNames.filter((table) => !whyEmpty(view, table)),
      remarks: remarksOn(view, choice.table, {
        unfinished: 'Choose an earlier stage to see the run after it.',
      }),
      hasFailedSystems: view.counts.failed > 0,
      isQuick: isComplete,
    };
  },

  progress: ({ snapshot }: ArgsOf<'results.progress'>) => snapshotOf(snapshot).progress(),

  page({ snapshot: id, arrangement, offset, limit }: ArgsOf<'results.page'>): Page<Cell[]> {
    const snapshot = snapshotOf(id);
    const shown = snapshot.shownRows(arrangement);
    return { rows: [...snapshot.pick(shown.slice(offset, offset + limit)).rows], total: shown.length };
  },

  plot({ snapshot: id, arrangement, x, y }: ArgsOf<'results.plot'>): PlotData {
    const snapshot = snapshotOf(id);
    const shown = snapshot.shownRows(arrangement);
    return y === undefined ? distribution(snapshot, shown, x) : scatter(snapshot, shown, x, y);
  },

  async writeShown(args: ArgsOf<'results.shownFile'> & { path: string }) {
    const { run, table, stage, all, arrangement, columns, format, path } = args;
    // While the user picks a place for the file, a table that follows a live run may be replaced many times.
    using snapshot =
      snapshots.get(args.snapshot)?.share() ?? (await Snapshot.open(run, { table, stage, all }));
    await snapshot.wholeTable();
    const shown = snapshot.pick(snapshot.shownRows(arrangement), columns);
    await writeToFile(await encodeTable(shown, format, table), path);
  },

  async writeWhole({ run, path, ...choice }: ArgsOf<'results.file'> & { path: string }) {
    using store = openRun(run);
    await writeToFile(await openExport(store, choice), path);
  },
};

export type Tasks = typeof tasks;

/** An error loses its class on the way out of a thread, so a refusal travels as data. */
export default async function answer({ task, args }: { task: keyof Tasks; args: never }): Promise<Reply> {
  try {
    return { ok: true, value: await tasks[task](args) };
  } catch (error) {
    const explained = explainStorageFault(error, 'this run, or the temporary folder,');
    if (explained instanceof UserError) return { ok: false, problems: explained.problems };
    throw error;
  }
}

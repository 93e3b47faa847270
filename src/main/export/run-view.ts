import { weighEnsemble } from '../../shared/chem/weights.ts';
import type { Conformer, Ensemble } from '../../shared/model/ensemble.ts';
import { conformersAfter } from '../../shared/model/history.ts';
import type { SystemStatus } from '../../shared/model/job.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { SystemRecord } from '../../shared/model/records.ts';
import { suggestName } from '../../shared/model/spelling.ts';
import type { Plan, Stage } from '../../shared/model/workflow.ts';
import { readSummary } from '../store/frontier.ts';
import { listPropertyNames, readHistory } from '../store/results.ts';
import { readRun } from '../store/run.ts';
import type { Store } from '../store/store.ts';
import { eachSystem, findSystem } from '../store/systems.ts';
import { keepOneLevel, type Makers, makersOf } from './levels.ts';

export interface ViewOptions {
  stage?: string;
  all?: boolean;
  /** Only this system. */
  systemId?: string;
}

/** A run as it stood after one of its stages. It may be live: each system is read in a moment of its own. */
export class RunView {
  readonly store: Store;
  readonly plan: Plan;
  readonly userColumns: string[];
  readonly all: boolean;
  /** The stages in view. */
  readonly stages: Stage[];
  readonly makers: Makers;
  /** How many systems were through the stages in view, had failed in them, or neither, on opening. */
  readonly counts: Record<SystemStatus, number>;
  /** How far the latest walk has got, from 0 to 1. */
  fractionWalked = 0;
  readonly #systemId: string | undefined;
  readonly #definition: string;
  #checkedVersion: number;

  constructor(store: Store, options: ViewOptions) {
    const { run, summary, names, version } = store.read(() => {
      const run = readRun(store);
      const names = listPropertyNames(store, run.plan.stages.length);
      return { run, names, summary: readSummary(store, run.plan), version: store.dataVersion() };
    });
    this.store = store;
    this.plan = run.plan;
    this.userColumns = run.userColumns;
    this.all = options.all ?? false;
    this.stages = stagesUpTo(run.plan, options.stage);
    this.makers = makersOf(this.stages, names);
    const progress = summary.stages.slice(0, this.stages.length).map(({ systems }) => systems);
    const { done } = progress.at(-1)!;
    const failed = progress.reduce((sum, systems) => sum + systems.failed, 0);
    const total = summary.systems.done + summary.systems.failed + summary.systems.pending;
    this.counts = { done, failed, pending: total - done - failed };
    this.#systemId = options.systemId;
    this.#definition = JSON.stringify([run.plan, run.userColumns]);
    this.#checkedVersion = version;
  }

  /** What `read` finds for each system in turn. No transaction is open between two systems. */
  *walk<Item>(read: (system: SystemRecord) => Item[]): Generator<Item> {
    const chosen = this.#systemId === undefined ? eachSystem(this.store) : [{ systemId: this.#systemId }];
    const { done, failed, pending } = this.counts;
    let walked = 0;
    for (const { systemId } of chosen) {
      this.fractionWalked = walked++ / (done + failed + pending);
      yield* this.store.read(() => {
        const system = findSystem(this.store, systemId);
        this.#refuseRedefinedRun();
        return system ? read(system) : [];
      });
    }
  }

  statusOf(system: SystemRecord): SystemStatus {
    if (system.settledStages < this.stages.length) return system.status === 'failed' ? 'failed' : 'pending';
    // The columns were fixed on opening, so they cannot hold the first system to arrive after that.
    return this.counts.done > 0 ? 'done' : 'pending';
  }

  /** How many of the stages in view have ended for the system, counting one that it failed in. */
  endedStages(system: SystemRecord): number {
    return Math.min(this.stages.length, system.settledStages + (system.status === 'failed' ? 1 : 0));
  }

  /** It has members only once the system is through the stages in view. */
  ensembleOf(system: SystemRecord): Ensemble {
    const isDone = this.statusOf(system) === 'done';
    const conformers = isDone || this.all ? this.#conformersOf(system) : [];
    const shown = conformers.filter(({ dropped }) => (dropped ? this.all : isDone));
    for (const conformer of shown) keepOneLevel(conformer, this.makers);
    return weighEnsemble(shown, this.plan.settings.temperature);
  }

  #conformersOf(system: SystemRecord): Conformer[] {
    if (system.multiplicity === null) return [];
    const view = { plan: this.plan, multiplicity: system.multiplicity, stageCount: this.endedStages(system) };
    return conformersAfter(readHistory(this.store, system.key), view);
  }

  /** A stage that is edited keeps its id, so its new values would pass for the old level's. */
  #refuseRedefinedRun(): void {
    const version = this.store.dataVersion();
    if (version === this.#checkedVersion) return;
    const { plan, userColumns } = readRun(this.store);
    if (JSON.stringify([plan, userColumns]) !== this.#definition) {
      throw new UserError(
        'The workflow or the table of this run changed while it was being read.',
        'Try again.',
      );
    }
    this.#checkedVersion = version;
  }
}

function stagesUpTo({ stages }: Plan, stageId: string | undefined): Stage[] {
  if (stageId === undefined) return stages;
  const ids = stages.map(({ id }) => id);
  if (ids.includes(stageId)) return stages.slice(0, ids.indexOf(stageId) + 1);
  throw new UserError(`This run has no stage ${JSON.stringify(stageId)}.`, suggestName(stageId, ids));
}

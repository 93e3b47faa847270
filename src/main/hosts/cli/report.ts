import { weighEnsemble } from '../../../shared/chem/weights.ts';
import { conformersAfter } from '../../../shared/model/history.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import type { Plan } from '../../../shared/model/workflow.ts';
import { readSummary, summariseWarnings } from '../../store/frontier.ts';
import { openRun } from '../../store/open.ts';
import { readHistory } from '../../store/results.ts';
import { readRun } from '../../store/run.ts';
import type { Store } from '../../store/store.ts';
import { listSystems } from '../../store/systems.ts';
import { commandLine, plural, print, printable, printProblems, printTable, say, styled } from './output.ts';

const SHOWN_SYSTEMS = 15;
const SHOWN_FAILURES = 10;

/** The end of a run: a few results, the failures, and what to type next. True when no system failed. */
export function reportResults(folder: string, work: string): boolean {
  using store = openRun(folder);
  const { plan } = readRun(store);
  const { systems, stages } = readSummary(store, plan);
  const shown = listSystems(store, { show: 'done', offset: 0, limit: SHOWN_SYSTEMS });
  if (shown.length > 0) {
    const level = plan.stages.findLast(({ produces }) => produces.includes('energy'))?.level;
    say();
    if (level) print(`Energies at ${printable(level)}:`);
    printTable(
      ['system', 'conformers', 'most stable / Eh', 'its weight'],
      shown.map((system) => resultRow(store, plan, system)),
    );
    if (systems.done > shown.length) print(`and ${(systems.done - shown.length).toLocaleString('en')} more`);
  }
  say();
  reportTrouble(store, plan, systems.failed);

  const failed = systems.failed > 0 ? `, ${systems.failed.toLocaleString('en')} failed` : '';
  say(`${plural(systems.done, 'system')} done${failed}. ${work} Next:`);
  const next = [
    ['export', folder, '-o', 'systems.csv'],
    ['export', folder, '--table', 'conformers', '-o', 'conformers.csv'],
    ...(systems.failed > 0 ? [['export', folder, '--table', 'failures']] : []),
    ...(stages.some(({ jobs }) => jobs.failed > 0) ? [['resume', folder, '--retry-failed']] : []),
    ['serve', folder],
  ];
  for (const words of next) say(`  ${commandLine(...words)}`);
  return systems.failed === 0;
}

function resultRow(store: Store, plan: Plan, system: SystemRecord): (string | number)[] {
  const view = { plan, multiplicity: system.multiplicity!, stageCount: plan.stages.length };
  const { members } = weighEnsemble(
    conformersAfter(readHistory(store, system.key), view),
    plan.settings.temperature,
  );
  const label = system.systemId.length > 32 ? `${system.systemId.slice(0, 31)}…` : system.systemId;
  return [
    label,
    members.length,
    members[0].energyHartree?.toFixed(6) ?? '',
    members[0].weight?.toFixed(3) ?? '',
  ];
}

/** Warnings by kind, and the first failed systems. */
export function reportTrouble(store: Store, plan: Plan, failedCount: number): void {
  const warnings = summariseWarnings(store);
  printProblems(
    warnings.map(({ reason, systems, systemId, message }) => ({
      severity: 'warning',
      message: `${reason} in ${systems > 1 ? `${plural(systems, 'system')}, such as ` : ''}${JSON.stringify(systemId)}: ${message}`,
    })),
  );
  for (const { systemId, settledStages, failure } of listSystems(store, {
    show: 'failed',
    offset: 0,
    limit: SHOWN_FAILURES,
  })) {
    const place = failure?.reason === 'invalid_input' ? '' : ` at ${plan.stages[settledStages].id}`;
    say(
      `${styled('red', 'failed:')} ${printable(`${JSON.stringify(systemId)}${place} (${failure?.reason}): ${failure?.message}`)}`,
    );
  }
  if (failedCount > SHOWN_FAILURES)
    say(`and ${(failedCount - SHOWN_FAILURES).toLocaleString('en')} more failed`);
  if (warnings.length + failedCount > 0) say();
}

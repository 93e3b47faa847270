import type { TableName } from '../../shared/model/exported-table.ts';
import type { Problem } from '../../shared/model/problem.ts';
import { fakeStages } from './levels.ts';
import type { RunView } from './run-view.ts';
import { whyEmpty } from './tables.ts';

/** The tables that hold only what is through the last stage in view. */
const ofFinishedSystems: TableName[] = [
  'systems',
  'conformers',
  'atoms',
  'pairs',
  'modes',
  'nmr',
  'couplings',
];

/** What a reader of the table could otherwise miss. The remedies are in the words of the host. */
export function remarksOn(
  view: RunView,
  table: TableName,
  remedies: { unfinished: string; failed?: string },
): Problem[] {
  const { done, failed, pending } = view.counts;
  const ofAll = (count: number) =>
    `${count.toLocaleString('en')} of ${(done + failed + pending).toLocaleString('en')} systems`;
  const content = table === 'systems' ? 'no properties' : view.all ? 'only dropped conformers' : 'no rows';
  const lacking = (count: number) => `and ${count === 1 ? 'has' : 'have'} ${content} here`;
  const remarks: Problem[] = [];
  const cause = whyEmpty(view, table);
  if (cause) return [{ severity: 'note', message: `The table ${table} is empty.`, remedy: cause }];
  if (pending > 0) {
    const unfinished = `${ofAll(pending)} ${pending === 1 ? 'has' : 'have'} not finished stage "${view.stages.at(-1)!.id}"`;
    const isWide = ofFinishedSystems.includes(table);
    remarks.push({
      severity: 'warning',
      message: isWide ? `${unfinished}, ${lacking(pending)}.` : `${unfinished}.`,
      remedy: isWide && view.stages.length > 1 ? remedies.unfinished : undefined,
    });
  }
  if (failed > 0 && ofFinishedSystems.includes(table)) {
    remarks.push({
      severity: 'warning',
      message: `${ofAll(failed)} failed, ${lacking(failed)}.`,
      remedy: remedies.failed,
    });
  }
  if (fakeStages(view.stages).length > 0) {
    remarks.push({ severity: 'note', message: 'This run uses the fake backend: its values are made up.' });
  }
  return remarks;
}

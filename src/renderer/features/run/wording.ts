import type { RunChanges } from '../../../shared/ipc/run.ts';
import type { FrontierCell } from '../../../shared/model/records.ts';
import { countOf } from '../../ui/format.ts';

/** A stable code as words: `scf_not_converged` gives "scf not converged". */
export const inWords = (code: string): string => code.replaceAll('_', ' ');

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const jobCount = ({ ready, running, done, failed }: FrontierCell['jobs']): number =>
  ready + running + done + failed;

/** Energies in Eh keep the decimals that chemists compare; other values keep five figures. */
export function formatValue(name: string, value: number): string {
  if (Number.isInteger(value)) return String(value);
  return name.endsWith('_hartree') ? value.toFixed(6) : value.toPrecision(5);
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export const aboutRemovedSystems = 'Removed systems leave the tables; their jobs stay on record.';

/** A sentence for each way in which a run changes. */
export function describeChanges({ isNew, systems, workflow }: RunChanges): string[] {
  if (isNew) return [];
  const ofSystems = (['added', 'changed', 'removed'] as const)
    .filter((how) => systems[how] > 0)
    .map((how) => `${countOf(systems[how], 'system')} ${how}.`);
  if (!workflow) return ofSystems;
  const { fromStageId } = workflow;
  return [
    ...ofSystems,
    fromStageId === undefined
      ? 'The workflow is shorter.'
      : `The workflow differs from stage “${fromStageId}” on.`,
  ];
}

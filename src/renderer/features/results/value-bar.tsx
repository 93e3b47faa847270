import { Atom, ListChecks } from 'lucide-react';
import type { Cell, Column, TableName } from '../../../shared/model/exported-table.ts';
import { navigate } from '../../app/navigation.ts';
import { Button } from '../../ui/button.tsx';
import { plainMeaning } from './cells.tsx';

export interface Value {
  table: TableName;
  /** The stage that the table shows, unless it is the last. */
  stage: string | undefined;
  columns: Column[];
  row: Cell[];
  column: Column;
}

/** The ways from a value to what lies behind it. */
export function linksOf({ table, stage, columns, row, column }: Value) {
  const text = (name: string) => row[columns.findIndex((other) => other.name === name)]?.toString();
  const systemId = text('system_id');
  if (systemId === undefined) return undefined;
  // In `systems`, a column of such a name is the user's own.
  const ours = (name: string) => (table === 'systems' ? undefined : text(name));
  const [conformerId, jobId, stageOfRow] = ['conformer_id', 'job_id', 'stage_id'].map(ours);
  const stageId = stageOfRow ?? column.stageId ?? text('failed_at') ?? text('dropped_at') ?? stage;
  const toConformers = () => navigate('conformers', { systemId, conformerId, stageId: stageOfRow ?? stage });
  const toJobs = () => navigate('run', { systemId, conformerId, stageId, jobId });
  const isAboutJobs = table === 'provenance' || table === 'failures' || text('status') === 'failed';
  return {
    toConformers,
    toJobs,
    follow: isAboutJobs ? toJobs : toConformers,
    isOne: conformerId !== undefined,
  };
}

/** The chosen cell in full, with its meaning and where it comes from. */
export function ValueBar({ value }: { value: Value | undefined }) {
  if (!value) {
    return (
      <div className="results-value muted">
        Choose a cell to see all its digits, its level of theory, and the conformers and jobs behind it.
      </div>
    );
  }
  const { column, columns, row } = value;
  const cell = row[columns.indexOf(column)];
  const links = linksOf(value);
  const about = [
    plainMeaning(column),
    column.stageId && `Stage ${column.stageId}${column.level ? `: ${column.level}` : ''}.`,
    column.geometryLevel && column.geometryLevel !== column.level && `Geometry: ${column.geometryLevel}.`,
  ];
  return (
    <section className="results-value" aria-label="Chosen cell">
      <div className="results-value-text grow" tabIndex={0}>
        <div>
          <strong>{column.name}</strong>{' '}
          {cell === null ? <span className="muted">is empty</span> : `${cell} ${column.unit ?? ''}`}
        </div>
        <div className="muted small">{about.filter(Boolean).join(' ')}</div>
      </div>
      {links && (
        <>
          <Button icon={Atom} onClick={links.toConformers}>
            {links.isOne ? 'Show conformer' : 'Show conformers'}
          </Button>
          <Button icon={ListChecks} onClick={links.toJobs}>
            {links.isOne ? 'Show job' : 'Show jobs'}
          </Button>
        </>
      )}
    </section>
  );
}

import { Play } from 'lucide-react';
import { useState } from 'react';
import type { TableSummary } from '../../../shared/ipc/systems.ts';
import type { CheckedStage } from '../../../shared/ipc/workflow.ts';
import { navigate } from '../../app/navigation.ts';
import { openRun } from '../../app/open-run.ts';
import { call, host } from '../../client/client.ts';
import { useCall, useDebounced } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Checkbox, Field, Select, TextInput } from '../../ui/fields.tsx';
import { countOf, fileNameOf, formatCount } from '../../ui/format.ts';
import { Banner, Failure } from '../../ui/status.tsx';
import { problemsOf } from '../../ui/toast.tsx';
import { isValidPlace, type Place, PlaceFields } from '../run/place-fields.tsx';
import { aboutRemovedSystems, describeChanges } from '../run/wording.ts';
import { describeJobs } from './stage-views.ts';

interface RunDialogProps {
  name: string;
  text: string;
  stages: CheckedStage[];
  table: TableSummary;
  onClose(): void;
}

const settleMs = 200;

export function RunDialog({ name, text, stages, table, onClose }: RunDialogProps) {
  const suggested = useCall('start.suggestFolder', { name }).data;
  const recentRuns = useCall('start.recentRuns', {}).data?.filter((run) => run.progress) ?? [];
  const [typedFolder, setFolder] = useState<string>();
  const [place, setPlace] = useState<Place>({ cluster: null });
  const [reuse, setReuse] = useState('');
  const [skipInvalid, setSkipInvalid] = useState(false);
  const [starting, setStarting] = useState(false);
  const [failure, setFailure] = useState<unknown>();

  const folder = (typedFolder ?? suggested ?? '').trim();
  const settledFolder = useDebounced(folder, settleMs);
  const destination = useCall('workflow.destination', settledFolder ? { path: settledFolder } : null);
  const comparison = useCall(
    'run.changes',
    destination.data ? { run: destination.data, workflowText: text } : null,
  );
  const changes = comparison.data;
  // Nobody starts into an earlier run before being told what that changes.
  const isDestinationKnown = folder === settledFolder && changes !== undefined;

  const isReady =
    isDestinationKnown &&
    isValidPlace(place) &&
    !table.checking &&
    table.systems > 0 &&
    (table.invalidRows === 0 || skipInvalid);

  async function browse() {
    const chosen = await host.chooseFolder({ title: 'Choose where the run goes' });
    if (!chosen) return;
    // A folder with other things in it is taken as the place for the run's own.
    const isUsable = await call('workflow.destination', { path: chosen }).then(
      () => true,
      () => false,
    );
    setFolder(isUsable ? chosen : await call('start.suggestFolder', { name, parent: chosen }));
  }

  async function chooseReuse() {
    setReuse((await host.chooseFolder({ title: 'Choose a run to take results from' })) ?? reuse);
  }

  async function start(path: string) {
    setStarting(true);
    setFailure(undefined);
    try {
      await call('run.start', {
        run: path,
        workflowText: text,
        skipInvalid,
        ...place,
        reuse: reuse || undefined,
      });
      await openRun(path);
    } catch (error) {
      setFailure(error);
      setStarting(false);
    }
  }

  const showTable = (
    <Button size="small" onClick={() => navigate('systems')}>
      Show the table
    </Button>
  );
  const reusable = [...new Set([...recentRuns.map((run) => run.path), reuse])].filter(
    (path) => path && path !== folder,
  );
  return (
    <Dialog
      title="Run the workflow"
      description={
        table.checking
          ? `Checking the table: ${formatCount(table.checkedRows)} of ${countOf(table.rows, 'row')}.`
          : `${countOf(table.systems, 'system')}, ${countOf(stages.length, 'stage')}, ${describeJobs(stages, table.systems)}.`
      }
      width={560}
      onClose={onClose}
      onSubmit={() => isReady && !starting && void start(destination.data!)}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" icon={Play} busy={starting} disabled={!isReady}>
            Start
          </Button>
        </>
      }
    >
      <Field
        label="Run folder"
        help="All results go here. Name an earlier run to extend it."
        error={
          destination.error !== undefined &&
          problemsOf(destination.error).map(({ message, remedy }) => `${message} ${remedy ?? ''}`)
        }
      >
        <div className="row">
          <TextInput className="grow" value={typedFolder ?? suggested ?? ''} onChange={setFolder} />
          <Button onClick={browse}>Browse…</Button>
        </div>
      </Field>
      {changes && !changes.isNew && (
        <Banner tone="warning">
          This folder holds a run, which your draft will update.{' '}
          {describeChanges(changes).join(' ') || 'Nothing differs, so only unfinished work runs.'}
          {changes.systems.removed > 0 && ` ${aboutRemovedSystems}`}
        </Banner>
      )}
      <PlaceFields place={place} onChange={setPlace} />
      <Field
        label="Reuse results from"
        help="A job that the other run has already done is copied, not computed."
      >
        <div className="row">
          <Select
            className="grow"
            options={[
              { value: '', label: 'No other run' },
              ...reusable.map((value) => ({ value, label: fileNameOf(value) })),
            ]}
            value={reuse}
            onChange={setReuse}
          />
          <Button aria-label="Browse for another run" onClick={chooseReuse}>
            Browse…
          </Button>
        </div>
      </Field>
      {!table.checking && table.systems === 0 && (
        <Banner tone="danger" action={showTable}>
          No row of the table can run.
        </Banner>
      )}
      {table.systems > 0 && table.invalidRows > 0 && (
        <Banner tone="warning" action={showTable}>
          <Checkbox
            label={`Skip ${countOf(table.invalidRows, 'row')} with errors, recorded as failed`}
            checked={skipInvalid}
            onChange={setSkipInvalid}
          />
        </Banner>
      )}
      <Failure error={failure ?? (table.systems > 0 ? comparison.error : undefined)} />
    </Dialog>
  );
}

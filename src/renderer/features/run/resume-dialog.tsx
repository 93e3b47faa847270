import { type ReactNode, useState } from 'react';
import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { call } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Checkbox } from '../../ui/fields.tsx';
import { countOf } from '../../ui/format.ts';
import { Banner, Failure } from '../../ui/status.tsx';
import { problemsOf } from '../../ui/toast.tsx';
import { isValidPlace, type Place, PlaceFields } from './place-fields.tsx';
import { aboutRemovedSystems, describeChanges } from './wording.ts';

interface RunDialogProps {
  run: string;
  /** Where the run's programs last ran. */
  cluster: string | null;
  onClose(): void;
}

interface PlaceDialogProps extends Omit<RunDialogProps, 'run'> {
  title: string;
  description: string;
  action: string;
  disabled?: boolean;
  start(place: Place): Promise<void>;
  children?: ReactNode;
}

/** Asks where an existing run goes on, and shows why it could not. */
function PlaceDialog({
  title,
  description,
  action,
  disabled,
  start,
  children,
  onClose,
  cluster,
}: PlaceDialogProps) {
  const [place, setPlace] = useState<Place>({ cluster });
  const [outcome, setOutcome] = useState<{ busy?: true; error?: unknown }>({});

  function submit() {
    if (outcome.busy || disabled || !isValidPlace(place)) return;
    setOutcome({ busy: true });
    start(place).then(onClose, (error: unknown) => setOutcome({ error }));
  }

  return (
    <Dialog
      title={title}
      description={description}
      onClose={onClose}
      onSubmit={submit}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={outcome.busy} disabled={disabled}>
            {action}
          </Button>
        </>
      }
    >
      {children}
      <PlaceFields place={place} onChange={setPlace} />
      <Failure error={outcome.error} />
    </Dialog>
  );
}

export function ResumeDialog({ run, failedJobs, ...rest }: RunDialogProps & { failedJobs: number }) {
  const [retryFailed, setRetryFailed] = useState(false);
  return (
    <PlaceDialog
      {...rest}
      title="Resume the run"
      description="Finished jobs are kept, wherever they ran."
      action="Resume"
      start={(place) => call('run.resume', { run, retryFailed, ...place })}
    >
      {failedJobs > 0 && (
        <Checkbox
          label={`Retry ${countOf(failedJobs, 'failed job')}`}
          checked={retryFailed}
          onChange={setRetryFailed}
        />
      )}
    </PlaceDialog>
  );
}

export function DraftDialog({ run, ...rest }: RunDialogProps) {
  const workflowText = useDraft((draft) => draft.workflow.text);
  const table = useDraft((draft) => draft.table);
  const [withTable, setWithTable] = useState(false);
  const [skipInvalid, setSkipInvalid] = useState(false);
  const request = { run, workflowText, keepSystems: !withTable };
  const { data: changes, error } = useCall('run.changes', request);
  const invalidRows = withTable ? (table?.invalidRows ?? 0) : 0;
  return (
    <PlaceDialog
      {...rest}
      title="Run the draft into this run"
      description="The draft's workflow replaces the run's. Only what is new or changed is computed."
      action="Run"
      disabled={!changes || (invalidRows > 0 && !skipInvalid)}
      start={(place) => call('run.start', { ...request, skipInvalid, ...place })}
    >
      {table && (
        <Checkbox
          label={`Also replace its systems with ${table.name} (${countOf(table.rows, 'row')})`}
          checked={withTable}
          onChange={setWithTable}
        />
      )}
      {invalidRows > 0 && (
        <Checkbox
          label={`Record ${countOf(invalidRows, 'row')} with errors as failed`}
          checked={skipInvalid}
          onChange={setSkipInvalid}
        />
      )}
      {error ? (
        <Banner
          tone="danger"
          action={
            <Button size="small" onClick={() => navigate('workflow')}>
              Open the draft
            </Button>
          }
        >
          {problemsOf(error)
            .filter(({ severity }) => severity === 'error')
            .slice(0, 1)
            .map(({ message, remedy }) => `${message} ${remedy ?? ''}`)}
        </Banner>
      ) : (
        <Banner tone={changes?.systems.removed ? 'warning' : 'accent'}>
          {!changes
            ? 'Comparing the draft with the run…'
            : describeChanges(changes).join(' ') || 'No finished job is affected.'}
          {!!changes?.systems.removed && ` ${aboutRemovedSystems}`}
        </Banner>
      )}
    </PlaceDialog>
  );
}

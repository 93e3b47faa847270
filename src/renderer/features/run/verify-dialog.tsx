import type { RunVerification } from '../../../shared/ipc/run.ts';
import { call } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { countOf, formatCount } from '../../ui/format.ts';
import { CodeBlock } from '../../ui/layout.tsx';
import { Banner, ErrorState, Progress } from '../../ui/status.tsx';

function Findings({ verification }: { verification: RunVerification }) {
  const { storeFaults, artifactsChecked, damage, damaged } = verification;
  if (storeFaults.length > 0) {
    return (
      <Banner tone="danger">
        The store is damaged ({storeFaults[0]}). Restore store.sqlite from a backup, or run the campaign again
        into a new folder.
      </Banner>
    );
  }
  if (damaged === 0)
    return <Banner tone="success">The store and its {countOf(artifactsChecked, 'file')} are intact.</Banner>;
  const lines = damage.map(
    ({ what, path, jobId, systemId, conformerId, stageId }) =>
      `${what}: ${path ?? `the stored result of job ${jobId}`} (${[systemId, conformerId, stageId].filter(Boolean).join(', ')})`,
  );
  if (damaged > damage.length) lines.push(`and ${formatCount(damaged - damage.length)} more`);
  return (
    <>
      <Banner tone="danger">
        Found {countOf(damaged, 'damaged item')}.{' '}
        {damage[0].backsResult
          ? 'The tables rest on damaged jobs, which can be redone. All other work is kept.'
          : 'No number in the tables rests on them.'}
      </Banner>
      <CodeBlock label="Damage" text={lines.join('\n')} />
    </>
  );
}

export function VerifyDialog({ run, isHeld, onClose }: { run: string; isHeld: boolean; onClose(): void }) {
  const { data: verification, error, reload } = useCall('run.verify', { run });
  const worst = verification?.damage.at(0);
  return (
    <Dialog
      title="Verify the run"
      description="Checks the store and the hash of every kept file."
      width={620}
      onClose={onClose}
      footer={
        <>
          {worst && isHeld && <span className="grow muted">Stop the run first to mend it.</span>}
          <Button onClick={onClose}>Done</Button>
          {worst && (
            <Button
              variant="primary"
              disabled={isHeld}
              onClick={() => call('run.resume', { run, redoDamaged: true }).then(onClose)}
            >
              {worst.backsResult ? 'Redo damaged jobs' : 'Strike them from the record'}
            </Button>
          )}
        </>
      }
    >
      {error ? (
        <ErrorState error={error} onRetry={reload} />
      ) : verification ? (
        <Findings verification={verification} />
      ) : (
        <Progress label="Verifying" />
      )}
    </Dialog>
  );
}

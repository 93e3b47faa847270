import {
  Atom,
  ChartScatter,
  Ellipsis,
  FileInput,
  Pause,
  Pencil,
  Play,
  RotateCcw,
  Server,
  ShieldCheck,
  Square,
  Unplug,
} from 'lucide-react';
import { useState } from 'react';
import type { RunOverview, Steering } from '../../../shared/ipc/run.ts';
import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { call } from '../../client/client.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { confirm } from '../../ui/dialog.tsx';
import { countOf } from '../../ui/format.ts';
import { Menu } from '../../ui/menu.tsx';
import { replaceWorkflow } from '../workflow/workflow-files.ts';
import { DraftDialog, ResumeDialog } from './resume-dialog.tsx';
import { VerifyDialog } from './verify-dialog.tsx';

async function editWorkflow(run: string): Promise<void> {
  const text = await call('run.workflow', { run });
  if (useDraft.getState().workflow.text === text || (await replaceWorkflow(text))) navigate('workflow');
}

export function Controls({
  run,
  overview,
  onChange,
}: {
  run: string;
  overview: RunOverview;
  onChange(): void;
}) {
  const { summary, runner, cluster } = overview;
  const [dialog, setDialog] = useState<'resume' | 'draft' | 'verify'>();
  const hasDraft = useDraft((draft) => draft.workflow.text.trim() !== '');
  const countJobs = (status: 'failed' | 'running') =>
    summary.stages.reduce((sum, { jobs }) => sum + jobs[status], 0);
  const [failedJobs, runningJobs] = [countJobs('failed'), countJobs('running')];
  const isHeld = runner !== undefined || summary.holder !== undefined;
  const canResume = !isHeld && summary.systems.pending > 0;
  const steer = (action: Steering) => call('run.steer', { run, action }).then(onChange);
  const resume = (retryFailed: boolean) => call('run.resume', { run, retryFailed }).then(onChange);
  const dialogProps = { run, cluster, onClose: () => setDialog(undefined) };

  async function stop() {
    const question = {
      title: 'Stop the run?',
      description: `This ends ${countOf(runningJobs, 'running job')}; they start again when you resume. Finished work is kept. To let them finish first, pause instead.`,
      action: 'Stop',
      danger: true,
    };
    if (runningJobs === 0 || (await confirm(question))) await steer('stop');
  }

  // One button in turn pauses, resumes and leads on, so that the keyboard's focus stays on it.
  const next =
    runner === 'paused'
      ? { label: 'Resume', icon: Play, onClick: () => steer('unpause') }
      : runner
        ? { label: 'Pause', icon: Pause, onClick: () => steer('pause'), disabled: runner === 'stopping' }
        : canResume
          ? { label: 'Resume', icon: Play, onClick: () => resume(false) }
          : { label: 'Show results', icon: ChartScatter, onClick: () => navigate('results') };
  const { label, ...nextProps } = next;

  return (
    <>
      <Menu
        trigger={<IconButton icon={Ellipsis} label="More" />}
        items={[
          ...(runner && cluster
            ? [
                {
                  label: 'Disconnect, leaving the jobs on the cluster',
                  icon: Unplug,
                  onSelect: () => steer('leave'),
                },
              ]
            : []),
          {
            label: 'Resume with other cores or cluster…',
            icon: Server,
            disabled: isHeld || (!canResume && failedJobs === 0),
            onSelect: () => setDialog('resume'),
          },
          'separator',
          { label: 'Edit its workflow as the draft', icon: Pencil, onSelect: () => editWorkflow(run) },
          {
            label: 'Run the draft into this run…',
            icon: FileInput,
            disabled: isHeld || !hasDraft,
            onSelect: () => setDialog('draft'),
          },
          'separator',
          { label: 'Verify the run…', icon: ShieldCheck, onSelect: () => setDialog('verify') },
        ]}
      />
      {!isHeld && failedJobs > 0 && (
        <Button icon={RotateCcw} onClick={() => resume(true)}>
          Retry {countOf(failedJobs, 'failed job')}
        </Button>
      )}
      {!isHeld && !canResume && summary.systems.done > 0 && (
        <Button icon={Atom} onClick={() => navigate('conformers')}>
          Show conformers
        </Button>
      )}
      {runner && (
        <Button icon={Square} busy={runner === 'stopping'} onClick={stop}>
          Stop
        </Button>
      )}
      <Button variant={label === 'Pause' ? 'secondary' : 'primary'} {...nextProps}>
        {label}
      </Button>
      {dialog === 'resume' && <ResumeDialog {...dialogProps} failedJobs={failedJobs} />}
      {dialog === 'draft' && <DraftDialog {...dialogProps} />}
      {dialog === 'verify' && <VerifyDialog run={run} isHeld={isHeld} onClose={dialogProps.onClose} />}
    </>
  );
}

import './start.css';
import { ArrowRight, FolderOpen, Play, Plus } from 'lucide-react';
import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { chooseRun } from '../../app/open-run.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { countOf, fileNameOf } from '../../ui/format.ts';
import { Screen } from '../../ui/layout.tsx';
import { ErrorState } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';
import { StageIcon } from '../workflow/stage-icon.tsx';
import { chooseWorkflowFile } from '../workflow/workflow-files.ts';
import { openDropped, runExample, startFrom } from './new-campaign.ts';
import { RecentRuns } from './recent-runs.tsx';

function Templates() {
  const { data: templates = [], error, reload } = useCall('start.templates', {});
  if (error) return <ErrorState error={error} onRetry={reload} />;
  return (
    <div className="start-templates">
      {templates.map(({ id, name, description, kinds, programs, text }) => (
        <button
          key={id}
          type="button"
          className="start-card"
          onClick={() => void startFrom(text).catch(showError)}
        >
          <strong>{name}</strong>
          {/* What it needs has a line of its own below. */}
          <span className="muted small grow">{description.replace(/ Needs .*/, '')}</span>
          <span className="start-kinds">
            {kinds.map((kind, index) => (
              <StageIcon key={index} kind={kind} small />
            ))}
            <span className="muted small grow truncate">{programs.join(', ') || 'built in'}</span>
          </span>
        </button>
      ))}
    </div>
  );
}

function DraftCard() {
  const { workflow, table } = useDraft();
  if (!table && !workflow.text) return null;
  const parts = [
    table ? `${countOf(table.rows, 'row')} from ${table.name}` : 'No table yet',
    workflow.text ? (workflow.file ? fileNameOf(workflow.file) : 'A workflow') : 'No workflow yet',
  ];
  return (
    <div className="start-draft row">
      <div className="grow">
        <h2>Your draft</h2>
        {parts.map((part) => (
          <p key={part} className="muted small truncate">
            {part}
          </p>
        ))}
      </div>
      <Button icon={ArrowRight} onClick={() => navigate(table ? 'workflow' : 'systems')}>
        Continue
      </Button>
    </div>
  );
}

export function StartScreen() {
  return (
    <Screen
      title="Molsemble"
      subtitle="From a table of molecules to conformers, energies and descriptors"
      onDropFiles={openDropped}
      actions={
        <>
          <Button onClick={chooseWorkflowFile}>Open a workflow…</Button>
          <Button icon={FolderOpen} onClick={chooseRun}>
            Open a run…
          </Button>
        </>
      }
    >
      <div className="start">
        <div className="start-new">
          <div className="start-example row">
            <div className="grow">
              <h2>See it work</h2>
              <p className="muted">
                Find the conformers of a few small molecules in seconds, with no other program.
              </p>
            </div>
            <Button variant="primary" icon={Play} onClick={runExample}>
              Run the example
            </Button>
          </div>
          <div className="row">
            <div className="grow">
              <h2>New campaign</h2>
              <p className="muted">
                Choose a workflow to begin with, then add your table. Every stage can be changed.
              </p>
            </div>
            <Button icon={Plus} onClick={() => startFrom('')}>
              Empty workflow
            </Button>
          </div>
          <Templates />
        </div>
        <div className="start-side">
          <DraftCard />
          <h2>Recent runs</h2>
          <RecentRuns />
        </div>
      </div>
    </Screen>
  );
}

import { FileText } from 'lucide-react';
import { useDraft } from '../../app/draft.ts';
import { useCall, useDebounced } from '../../client/hooks.ts';
import { CodeBlock } from '../../ui/layout.tsx';
import { EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import type { StageView } from './stage-views.ts';

const settleMs = 250;

export function InputPreview({ text, stage }: { text: string; stage: StageView | undefined }) {
  const table = useDraft((state) => state.table);
  const settledText = useDebounced(text, settleMs);
  const args = stage?.contract?.runsProgram ? { text: settledText, stageIndex: stage.index } : null;
  const { data, error } = useCall('workflow.preview', args, { revision: table, keepPrevious: true });

  if (!args) {
    return (
      <EmptyState icon={FileText} title={stage ? 'This stage writes no input file' : 'No stage is chosen'}>
        {stage && 'It runs inside Molsemble. '}Choose a stage that runs xtb, ORCA or Psi4 to see what the
        program will be given.
      </EmptyState>
    );
  }
  if (error) return <ErrorState title="The input cannot be written yet" error={error} />;
  if (!data) return <Loading label="Writing the input…" />;

  // The program's own input comes before the coordinates.
  const files = Object.entries(data.files).sort(
    ([a], [b]) => Number(a.endsWith('.xyz')) - Number(b.endsWith('.xyz')),
  );
  return (
    <div className="workflow-preview stack">
      <p className="muted small">
        For one conformer of {data.systemId ?? 'water'}, on this computer.
        {!data.isInstalled &&
          ` ${stage?.contract?.backendTitle} was not found here, so this is written for its newest version.`}
      </p>
      {[['Command', data.command], ...files].map(([name, content]) => (
        <div key={name} className="field">
          <h3>{name}</h3>
          <CodeBlock label={name} text={content} />
        </div>
      ))}
    </div>
  );
}

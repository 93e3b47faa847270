import './workflow.css';
import { CircleCheck, PanelRight, Play, Redo2, Undo2 } from 'lucide-react';
import { useEffect, useMemo, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { CatalogueEntry, WorkflowCheck } from '../../../shared/ipc/workflow.ts';
import { isError, type Problem } from '../../../shared/model/problem.ts';
import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { host, isDesktop } from '../../client/client.ts';
import { useCall, useDebounced } from '../../client/hooks.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { countOf, fileNameOf } from '../../ui/format.ts';
import { shortcutOf } from '../../ui/keys.ts';
import { Screen } from '../../ui/layout.tsx';
import { Badge, ErrorState, Loading, ProblemList } from '../../ui/status.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { problemsOf, showError } from '../../ui/toast.tsx';
import { Canvas } from './canvas.tsx';
import { ChangedFileBanner } from './changed-file-banner.tsx';
import { readWritten } from './document.ts';
import { redo, selectStage, undo, useEditor } from './editor-state.ts';
import { FileMenu } from './file-menu.tsx';
import { InputPreview } from './input-preview.tsx';
import { StageInspector, WorkflowInspector } from './inspector.tsx';
import { Palette } from './palette.tsx';
import { RunDialog } from './run-dialog.tsx';
import { describeJobs, stageIndexOf, viewStages } from './stage-views.ts';
import { useWorkflowChemistry } from './table-chemistry.ts';
import { openWorkflowFile, saveWorkflow } from './workflow-files.ts';
import { YamlEditor, type YamlEditorHandle } from './yaml-editor.tsx';

const sideTabs = [
  { value: 'yaml', label: 'YAML' },
  { value: 'input', label: 'Input file' },
] as const;

function onShortcut(event: KeyboardEvent): void {
  const target = event.target as Element;
  const shortcut = shortcutOf(event);
  if (!shortcut || target.closest('[role=dialog]')) return;
  // The desktop's menu has this shortcut already.
  if (shortcut === 'save' && !isDesktop) saveWorkflow().catch(showError);
  else if (target.matches('textarea, input:not([type=checkbox])')) return;
  else if (shortcut === 'redo') redo();
  else if (shortcut === 'undo') undo();
  else return;
  event.preventDefault();
}

/** While the YAML is broken, as it is halfway through most edits, the last readable version stays in view. */
function useWritten(text: string) {
  const current = useMemo(() => readWritten(text), [text]);
  const [lastReadable, setLastReadable] = useState(current);
  if (current && current !== lastReadable) setLastReadable(current);
  return {
    written: current ?? lastReadable ?? { settings: {}, stages: [] },
    isReadable: current !== undefined,
  };
}

const reviewAfterMs = 500;

/** The planner answers at every keystroke; the slower review follows once the text has settled. */
function useCheck(text: string, isBlank: boolean): WorkflowCheck {
  const table = useDraft((state) => state.table);
  const check = useCall('workflow.check', { text }, { keepPrevious: true });
  const review = useCall(
    'workflow.review',
    { text: useDebounced(text, reviewAfterMs) },
    { keepPrevious: true, revision: table?.checking || table?.revision },
  );
  return useMemo(() => {
    const planned = check.error ? problemsOf(check.error) : (check.data?.problems ?? []);
    const reviewed = planned.some(isError)
      ? []
      : review.error
        ? problemsOf(review.error)
        : (review.data ?? []);
    // The empty canvas says in kinder words that there are no stages.
    const problems = [...planned, ...reviewed].filter(({ path }) => !(isBlank && path?.join() === 'stages'));
    return { stages: check.data?.stages ?? [], problems };
  }, [check.data, check.error, review.data, review.error, isBlank]);
}

export function WorkflowScreen() {
  const { data, error, reload } = useCall('workflow.catalogue', {});
  if (data) return <Editor catalogue={data} />;
  return (
    <Screen title="Workflow">
      {error ? <ErrorState error={error} onRetry={reload} /> : <Loading label="Opening the workflow…" />}
    </Screen>
  );
}

function Editor({ catalogue }: { catalogue: CatalogueEntry[] }) {
  const { workflow, table } = useDraft();
  const { text } = workflow;
  const { selected, side, sideShown, past, future } = useEditor();
  const [addingAt, setAddingAt] = useState<number>();
  const [confirmingRun, setConfirmingRun] = useState(false);
  const yamlEditor = useRef<YamlEditorHandle>(null);
  useEffect(() => {
    addEventListener('keydown', onShortcut);
    return () => removeEventListener('keydown', onShortcut);
  }, []);

  useWorkflowChemistry();
  const { written, isReadable } = useWritten(text);
  const { problems, stages: checkedStages } = useCheck(text, isReadable && written.stages.length === 0);
  const stages = viewStages(written.stages, catalogue, { problems, stages: checkedStages });
  const stage = selected === null ? undefined : stages[selected];
  const isSound = checkedStages.length > 0 && !problems.some(isError);
  const systemCount = table && !table.checking ? table.systems : undefined;
  const name = String(written.settings.name ?? '');

  function showProblem(problem: Problem) {
    flushSync(() => useEditor.setState({ side: 'yaml', sideShown: true }));
    selectStage(stageIndexOf(problem) ?? null);
    yamlEditor.current?.goToLine(problem.line ?? 1);
  }

  return (
    <Screen
      title="Workflow"
      subtitle={
        <>
          <span className="truncate" title={workflow.file ?? undefined}>
            {workflow.file ? fileNameOf(workflow.file) : 'Draft'}
          </span>
          {workflow.file && text !== workflow.savedText && <Badge>edited</Badge>}
        </>
      }
      onDropFiles={async (files) => openWorkflowFile((await host.pathsOf(files.slice(0, 1)))[0])}
      actions={
        <>
          <IconButton icon={Undo2} label="Undo" disabled={past.length === 0} onClick={undo} />
          <IconButton icon={Redo2} label="Redo" disabled={future.length === 0} onClick={redo} />
          <IconButton
            icon={PanelRight}
            label="Show the YAML and the input file"
            aria-pressed={sideShown}
            onClick={() => useEditor.setState({ sideShown: !sideShown })}
          />
          <FileMenu />
          {table ? (
            <Button variant="primary" icon={Play} disabled={!isSound} onClick={() => setConfirmingRun(true)}>
              Run…
            </Button>
          ) : (
            <Button variant="primary" onClick={() => navigate('systems')}>
              Add systems to run
            </Button>
          )}
        </>
      }
    >
      <ChangedFileBanner />
      <div className="workflow">
        <div className="workflow-main">
          <section className="workflow-canvas" aria-label="Canvas" inert={!isReadable}>
            <Canvas
              name={name}
              stages={stages}
              selected={stage?.index ?? null}
              systemCount={systemCount}
              onAdd={setAddingAt}
            />
          </section>
          <section
            className="workflow-verdict"
            aria-label="Check"
            aria-live="polite"
            tabIndex={0}
            hidden={!isSound && problems.length === 0}
          >
            {isSound && (
              <p className="row">
                <CircleCheck />
                The workflow is valid: {countOf(checkedStages.length, 'stage')},{' '}
                {describeJobs(checkedStages, systemCount)}.
              </p>
            )}
            <ProblemList problems={problems} onSelect={showProblem} />
          </section>
        </div>
        <section
          key={stage ? `${stage.index} ${stage.backend} ${stage.operation}` : ''}
          className="workflow-inspector stack"
          aria-label="Settings"
          inert={!isReadable}
        >
          {stage ? (
            <StageInspector stage={stage} stages={stages} />
          ) : (
            <WorkflowInspector settings={written.settings} problems={problems} />
          )}
        </section>
        {sideShown && (
          <section className="workflow-side" aria-label="Source">
            <Tabs
              label="Source"
              tabs={sideTabs}
              value={side}
              onChange={(next) => useEditor.setState({ side: next })}
            >
              {side === 'yaml' ? (
                <YamlEditor ref={yamlEditor} text={text} problems={problems} selected={selected} />
              ) : (
                <InputPreview key={selected} text={text} stage={stage} />
              )}
            </Tabs>
          </section>
        )}
      </div>
      {addingAt !== undefined && (
        <Palette catalogue={catalogue} index={addingAt} onClose={() => setAddingAt(undefined)} />
      )}
      {confirmingRun && table && (
        <RunDialog
          name={name}
          text={text}
          stages={checkedStages}
          table={table}
          onClose={() => setConfirmingRun(false)}
        />
      )}
    </Screen>
  );
}

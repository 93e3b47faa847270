import { useState } from 'react';
import { settingOwners } from '../../../shared/model/measure.ts';
import type { Problem } from '../../../shared/model/problem.ts';
import { workflowSettings } from '../../../shared/model/workflow.ts';
import { Field, Select, TextInput } from '../../ui/fields.tsx';
import { SettingsForm } from '../../ui/settings-form.tsx';
import { ProblemList } from '../../ui/status.tsx';
import { MeasurePicker } from '../analysis/measure-picker.tsx';
import type { Path } from './document.ts';
import { changeText } from './editor-state.ts';
import { appendToList, renameStage, setValue } from './edits.ts';
import { latestProducerLabel, rewire } from './input-chips.tsx';
import type { StageView } from './stage-views.ts';

const change = (path: Path, value: Parameters<typeof setValue>[2]) =>
  changeText((text) => setValue(text, path, value), { place: path.join() });

const appliesToMeasure = (name: string, measure: Readonly<Record<string, unknown>>) =>
  !(name in settingOwners) || settingOwners[name as keyof typeof settingOwners] === measure.type;

export function WorkflowInspector({
  settings,
  problems,
}: {
  settings: Record<string, unknown>;
  problems: Problem[];
}) {
  return (
    <>
      <div>
        <h2>Workflow settings</h2>
        <p className="muted small">These hold for every stage. Choose a stage to see its own.</p>
      </div>
      <SettingsForm specs={workflowSettings} values={settings} problems={problems} onChange={change} />
    </>
  );
}

/** Takes effect on leaving the field: an id that is briefly another stage's would steal its inputs. */
function StageIdField({ stage, stages }: { stage: StageView; stages: StageView[] }) {
  const [typed, setTyped] = useState<string>();
  const id = typed?.trim() ?? stage.id;
  const isTaken = stages.some((other) => other !== stage && other.id === id);
  const error =
    id === '' ? 'Give a short name, such as "relax".' : isTaken ? 'Another stage has this id.' : undefined;
  function commit() {
    if (!error && id !== stage.id) changeText((text) => renameStage(text, stage.index, id));
    setTyped(undefined);
  }
  return (
    <Field label="Stage id" error={error}>
      <TextInput
        value={typed ?? stage.id}
        onChange={setTyped}
        onBlur={commit}
        onKeyDown={(event) => event.key === 'Enter' && commit()}
      />
    </Field>
  );
}

export function StageInspector({ stage, stages }: { stage: StageView; stages: StageView[] }) {
  const { contract, index } = stage;
  const isForField = ({ path }: Problem) =>
    path?.[0] === 'settings' && Object.hasOwn(contract?.settings ?? {}, path[1] ?? '');
  const problems = <ProblemList problems={stage.problems.filter((problem) => !isForField(problem))} />;
  if (!contract) {
    return (
      <>
        <h2>{stage.id}</h2>
        {problems}
        <p className="muted">Correct it in the YAML, or remove the stage.</p>
      </>
    );
  }

  return (
    <>
      <div>
        <h2>{contract.title}</h2>
        <p className="muted small">{contract.description}</p>
      </div>
      {problems}
      <StageIdField stage={stage} stages={stages} />
      {contract.consumes.map((type) => {
        const producers = stages
          .slice(0, index)
          .filter((earlier) => earlier.contract?.produces.some((product) => product.type === type));
        const named = String(stage.inputs[type] ?? '');
        const options = [...new Set([...producers.map(({ id }) => id), named])].filter(Boolean);
        if (!named && options.length < 2) return null;
        return (
          <Field key={type} label={`Take ${type} from`}>
            <Select
              options={[{ value: '', label: latestProducerLabel }, ...options]}
              value={named}
              onChange={(producer) => rewire(stage, type, producer || undefined)}
            />
          </Field>
        );
      })}
      {'measures' in contract.settings && (
        <MeasurePicker
          onAdd={(measure) =>
            changeText((text) => appendToList(text, ['stages', index, 'settings', 'measures'], measure))
          }
        />
      )}
      <SettingsForm
        specs={contract.settings}
        appliesToItem={appliesToMeasure}
        values={stage.settings}
        problems={stage.problems
          .filter(isForField)
          .map((problem) => ({ ...problem, path: problem.path?.slice(1) }))}
        onChange={(path, value) => change(['stages', index, 'settings', ...path], value)}
      />
    </>
  );
}

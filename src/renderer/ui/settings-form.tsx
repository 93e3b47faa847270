import { Plus, RotateCcw, Trash2 } from 'lucide-react';
import { isMapping } from '../../shared/model/check-settings.ts';
import type { Problem } from '../../shared/model/problem.ts';
import type { SettingCategory, SettingSpec, SettingSpecs, SettingValue } from '../../shared/model/setting.ts';
import { Button, IconButton } from './button.tsx';
import { Checkbox, Field } from './fields.tsx';
import { asText, SettingInput } from './setting-input.tsx';
import { ProblemList } from './status.tsx';

type Path = (string | number)[];

interface SettingsFormProps {
  specs: SettingSpecs;
  /** As the user wrote them, so perhaps wrong. One that is absent shows its default. */
  values: Readonly<Record<string, unknown>>;
  /** Each `path` starts inside `values`. */
  problems?: readonly Problem[];
  /** Whether a setting in an item of a list means anything, given the item's other values. */
  appliesToItem?(name: string, item: Readonly<Record<string, unknown>>): boolean;
  /** Undefined removes what is at the path, which brings back its default. */
  onChange(path: Path, value: SettingValue | undefined): void;
}

const categoryTitles: Record<SettingCategory, string> = {
  method: 'Method',
  search: 'Search',
  selection: 'Selection',
  solvation: 'Solvation',
  properties: 'Properties',
  thermochemistry: 'Thermochemistry',
  convergence: 'Convergence',
  resources: 'Resources',
  advanced: 'Advanced',
};
const foldedCategories: string[] = ['convergence', 'resources', 'advanced'] satisfies SettingCategory[];

/** The fields of some settings, grouped by category. Rarely needed groups start folded. */
export function SettingsForm(props: SettingsFormProps) {
  const groups = Object.entries(categoryTitles)
    .map(([category, title]) => ({
      category,
      title,
      specs: Object.entries(props.specs).filter(([, spec]) => spec.category === category),
    }))
    .filter((group) => group.specs.length > 0);
  if (groups.length === 1) return <SettingFields {...props} />;
  return (
    <div className="form-groups">
      {groups.map(({ category, title, specs }) => (
        <FormGroup
          key={category}
          title={title}
          needed={
            !foldedCategories.includes(category) || specs.some(([name]) => props.values[name] !== undefined)
          }
          {...props}
          specs={Object.fromEntries(specs)}
        />
      ))}
    </div>
  );
}

function FormGroup({ title, needed, ...form }: SettingsFormProps & { title: string; needed: boolean }) {
  return (
    // Only ever opened from here: a group must not fold while its last value is being cleared.
    <details className="form-group" ref={needed ? unfold : undefined}>
      <summary>{title}</summary>
      <SettingFields {...form} />
    </details>
  );
}

const unfold = (details: HTMLDetailsElement | null) => details?.setAttribute('open', '');

const problemsUnder = (problems: readonly Problem[], key: string | number): Problem[] =>
  problems
    .filter((problem) => problem.path?.[0] === key)
    .map((problem) => ({ ...problem, line: undefined, path: problem.path?.slice(1) }));

function SettingFields({ specs, values, problems = [], appliesToItem, onChange }: SettingsFormProps) {
  return (
    <div className="stack">
      {Object.entries(specs).map(([name, spec]) => (
        <Setting
          key={name}
          spec={spec}
          written={values[name]}
          appliesToItem={appliesToItem}
          problems={problemsUnder(problems, name)}
          onChange={(path, value) => onChange([name, ...path], value)}
        />
      ))}
    </div>
  );
}

interface SettingProps<Spec = SettingSpec> extends Pick<SettingsFormProps, 'appliesToItem' | 'onChange'> {
  spec: Spec;
  written: unknown;
  problems: Problem[];
}

function Setting({ spec, written, problems, appliesToItem, onChange }: SettingProps) {
  if (spec.type === 'list') return <ListSetting {...{ spec, written, problems, appliesToItem, onChange }} />;
  const value = written === undefined ? spec.default : written;
  const set = (next: SettingValue | undefined) => onChange([], next);
  const fault = problems.find((problem) => problem.severity === 'error');
  const error = fault && [fault.message, fault.remedy].filter(Boolean).join(' ');
  const remarks = <ProblemList problems={problems.filter((problem) => problem !== fault)} />;

  if (spec.type === 'boolean' || spec.type === 'choices') {
    const chosen = [value].flat().map((item) => String(item).toLowerCase());
    const isChosen = (choice: string) => chosen.includes(choice.toLowerCase());
    return (
      <div className="field">
        {spec.type === 'boolean' ? (
          <Checkbox label={spec.label} checked={value === true} onChange={set} />
        ) : (
          <fieldset className="field-choices">
            <legend>{spec.label}</legend>
            {spec.choices.map((choice) => (
              <Checkbox
                key={choice}
                label={choice}
                checked={isChosen(choice)}
                onChange={(on) =>
                  set(spec.choices.filter((other) => (other === choice ? on : isChosen(other))))
                }
              />
            ))}
          </fieldset>
        )}
        <div className={error ? 'field-error' : 'field-help'}>{error ?? spec.help}</div>
        {remarks}
      </div>
    );
  }

  const canReset = spec.default !== undefined && JSON.stringify(value) !== JSON.stringify(spec.default);
  const reset = canReset && (
    <IconButton
      size="small"
      icon={RotateCcw}
      label={`Reset to ${asText(spec.default) || (spec.nullMeans ?? 'empty')}`}
      onClick={() => set(undefined)}
    />
  );
  return (
    <div className="field">
      <Field label={spec.label} unit={spec.unit} help={spec.help} error={error} action={reset}>
        <SettingInput spec={spec} value={value} set={set} />
      </Field>
      {remarks}
    </div>
  );
}

function ListSetting({
  spec,
  written,
  problems,
  appliesToItem = () => true,
  onChange,
}: SettingProps<SettingSpec & { type: 'list' }>) {
  const items: unknown[] = Array.isArray(written) ? written : [];
  const isForField = (problem: Problem) => Object.hasOwn(spec.item, problem.path?.[0] ?? '');
  return (
    <div className="field" role="group" aria-label={spec.label}>
      <div className="field-head">
        <span>{spec.label}</span>
        <Button
          size="small"
          icon={Plus}
          aria-label={`Add to ${spec.label}`}
          onClick={() => (items.length > 0 ? onChange([items.length], {}) : onChange([], [{}]))}
        >
          Add
        </Button>
      </div>
      <div className="field-help">{spec.help}</div>
      <ProblemList problems={problems.filter((problem) => problem.path?.length === 0)} />
      {items.map((item, index) => {
        const values = isMapping(item) ? item : {};
        const own = problemsUnder(problems, index);
        const specs = Object.entries(spec.item).filter(
          ([name]) => name in values || appliesToItem(name, values),
        );
        const title = asText(values[specs[0][0]]) || `Item ${index + 1}`;
        return (
          <details key={index} className="form-item" ref={own.length > 0 ? unfold : undefined}>
            <summary className="truncate">{title}</summary>
            <div className="stack">
              <ProblemList problems={own.filter((problem) => !isForField(problem))} />
              <SettingFields
                specs={Object.fromEntries(specs)}
                values={values}
                problems={own}
                onChange={(path, value) => onChange([index, ...path], value)}
              />
              <Button size="small" icon={Trash2} onClick={() => onChange([index], undefined)}>
                Remove {title}
              </Button>
            </div>
          </details>
        );
      })}
    </div>
  );
}

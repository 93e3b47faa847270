import { ListFilter, X } from 'lucide-react';
import { useState } from 'react';
import type { Filter } from '../../../shared/ipc/results.ts';
import type { Column } from '../../../shared/model/exported-table.ts';
import { Button } from '../../ui/button.tsx';
import { Field, Select, TextInput } from '../../ui/fields.tsx';
import { Popover } from '../../ui/menu.tsx';

const emptiness: Filter['test'][] = ['is empty', 'is not empty'];

const testsFor = ({ type }: Column): Filter['test'][] => [
  ...(type === 'text' ? (['contains', '=', '≠'] as const) : (['≥', '>', '≤', '<', '=', '≠'] as const)),
  ...emptiness,
];

interface AddFilterProps {
  columns: Column[];
  /** The column that the form starts on. */
  suggested: string | undefined;
  onAdd(filter: Filter): void;
}

export function AddFilter({ onAdd, ...form }: AddFilterProps) {
  const [open, setOpen] = useState(false);
  return (
    <Popover
      label="Add a filter"
      align="start"
      open={open}
      onOpenChange={setOpen}
      trigger={<Button icon={ListFilter}>Filter</Button>}
    >
      <FilterForm
        {...form}
        onAdd={(filter) => {
          setOpen(false);
          onAdd(filter);
        }}
      />
    </Popover>
  );
}

function FilterForm({ columns, suggested, onAdd }: AddFilterProps) {
  const [name, setName] = useState(suggested);
  const [wantedTest, setTest] = useState<Filter['test']>();
  const [typed, setTyped] = useState('');
  const [error, setError] = useState<string>();
  const column = columns.find((candidate) => candidate.name === name) ?? columns[0];
  const tests = testsFor(column);
  const test = tests.find((candidate) => candidate === wantedTest) ?? tests[0];
  const needsValue = !emptiness.includes(test);

  function add() {
    if (!needsValue) return onAdd({ column: column.name, test, value: '' });
    const value = column.type === 'text' ? typed : typed.trim().replace('−', '-');
    if (column.type !== 'text' && (value === '' || !Number.isFinite(Number(value)))) {
      return setError('Give a number, such as -0.5.');
    }
    onAdd({ column: column.name, test, value });
  }

  return (
    <form
      className="stack results-popover"
      onSubmit={(event) => {
        event.preventDefault();
        add();
      }}
    >
      <Field label="Column">
        <Select options={columns.map((option) => option.name)} value={column.name} onChange={setName} />
      </Field>
      <Field label="Test">
        <Select<Filter['test']> options={tests} value={test} onChange={setTest} />
      </Field>
      {needsValue && (
        <Field label="Value" unit={column.unit} error={error}>
          <TextInput
            value={typed}
            onChange={(text) => {
              setTyped(text);
              setError(undefined);
            }}
          />
        </Field>
      )}
      <Button type="submit" variant="primary">
        Add filter
      </Button>
    </form>
  );
}

export function FilterChips({ filters, onRemove }: { filters: Filter[]; onRemove(filter: Filter): void }) {
  if (filters.length === 0) return null;
  return (
    <div className="results-filters">
      {filters.map((filter, index) => {
        const words = `${filter.column} ${filter.test} ${filter.value}`.trim();
        return (
          <button
            key={index}
            type="button"
            className="results-chip"
            aria-label={`Remove the filter ${words}`}
            onClick={() => onRemove(filter)}
          >
            <span className="truncate">{words}</span>
            <X />
          </button>
        );
      })}
    </div>
  );
}

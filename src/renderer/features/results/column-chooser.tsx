import { Columns3 } from 'lucide-react';
import { useState } from 'react';
import type { Column } from '../../../shared/model/exported-table.ts';
import { Button } from '../../ui/button.tsx';
import { Checkbox, SearchInput } from '../../ui/fields.tsx';
import { Popover } from '../../ui/menu.tsx';

interface ColumnChooserProps {
  columns: Column[];
  hidden: string[];
  onChange(hidden: string[]): void;
}

export function ColumnChooser({ columns, hidden, onChange }: ColumnChooserProps) {
  const [search, setSearch] = useState('');
  const names = columns.map(({ name }) => name);
  const listed = names.filter((name) => name.toLowerCase().includes(search.trim().toLowerCase()));
  const shownCount = names.filter((name) => !hidden.includes(name)).length;

  function setShown(changed: string[], isShown: boolean) {
    const next = isShown
      ? hidden.filter((name) => !changed.includes(name))
      : [...new Set([...hidden, ...changed])];
    // A table keeps one column, and best the one that names its rows.
    const kept = names.includes('system_id') ? 'system_id' : names[0];
    onChange(names.every((name) => next.includes(name)) ? next.filter((name) => name !== kept) : next);
  }

  const trigger = (
    <Button icon={Columns3}>
      {shownCount < names.length ? `Columns (${shownCount} of ${names.length})` : 'Columns'}
    </Button>
  );
  return (
    <Popover label="Choose columns" align="start" trigger={trigger}>
      <div className="stack results-popover">
        <SearchInput label="Find columns" value={search} onChange={setSearch} />
        <div className="row">
          <Button size="small" onClick={() => setShown(listed, true)}>
            {search ? 'Show these' : 'Show all'}
          </Button>
          <Button size="small" onClick={() => setShown(listed, false)}>
            {search ? 'Hide these' : 'Hide all'}
          </Button>
        </div>
        <div className="results-column-list">
          {listed.map((name) => (
            <Checkbox
              key={name}
              label={name}
              checked={!hidden.includes(name)}
              onChange={(isShown) => setShown([name], isShown)}
            />
          ))}
          {listed.length === 0 && <span className="muted">No column has that in its name.</span>}
        </div>
      </div>
    </Popover>
  );
}

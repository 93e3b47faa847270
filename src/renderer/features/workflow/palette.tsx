import { useState } from 'react';
import type { CatalogueEntry } from '../../../shared/ipc/workflow.ts';
import type { StageKind } from '../../../shared/model/contract.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { SearchInput } from '../../ui/fields.tsx';
import { EmptyState } from '../../ui/status.tsx';
import { changeText } from './editor-state.ts';
import { addStage } from './edits.ts';
import { StageIcon } from './stage-icon.tsx';
import { stageLooks } from './stage-kinds.ts';

const wordsOf = (entry: CatalogueEntry) =>
  [entry.title, entry.backend, entry.backendTitle, entry.operation, stageLooks[entry.kind].title]
    .join(' ')
    .toLowerCase();

export function Palette({
  catalogue,
  index,
  onClose,
}: {
  catalogue: CatalogueEntry[];
  index: number;
  onClose(): void;
}) {
  const [search, setSearch] = useState('');
  const [pointedAt, setPointedAt] = useState<CatalogueEntry>();
  const words = search.toLowerCase().split(/\s+/);
  // Stages that make their values up are offered only to those who ask for them.
  const offered = catalogue.filter((entry) => !entry.madeUp || words.includes(entry.backend));
  const groups = (Object.keys(stageLooks) as StageKind[])
    .map((kind) => ({
      kind,
      entries: offered.filter(
        (entry) => entry.kind === kind && words.every((word) => wordsOf(entry).includes(word)),
      ),
    }))
    .filter(({ entries }) => entries.length > 0);

  function add({ kind, backend, operation }: CatalogueEntry) {
    changeText((text) => addStage(text, index, { id: stageLooks[kind].id, backend, operation }), {
      select: index,
    });
    onClose();
  }

  return (
    <Dialog
      title="Add a stage"
      width={840}
      onClose={onClose}
      onSubmit={() => search && groups[0] && add(groups[0].entries[0])}
    >
      <SearchInput label="Search by operation or program" value={search} onChange={setSearch} />
      <div className="workflow-palette">
        {groups.map(({ kind, entries }) => (
          <div key={kind} className="workflow-palette-group" role="group" aria-label={stageLooks[kind].title}>
            <h3 className="row">
              <StageIcon kind={kind} small />
              {stageLooks[kind].title}
            </h3>
            <div>
              {entries.map((entry) => (
                <button
                  key={`${entry.backend}.${entry.operation}`}
                  type="button"
                  className="button"
                  title={entry.description}
                  onClick={() => add(entry)}
                  onFocus={() => setPointedAt(entry)}
                  onMouseEnter={() => setPointedAt(entry)}
                >
                  {entry.title}
                </button>
              ))}
            </div>
          </div>
        ))}
        {groups.length === 0 && (
          <EmptyState title="No such stage">
            Try a program, such as xtb, or an operation, such as optimise.
          </EmptyState>
        )}
      </div>
      <p className="workflow-palette-note muted">
        {pointedAt?.description ??
          'Point at a stage to read what it does. For a dry run with made-up values, search for "fake".'}
      </p>
    </Dialog>
  );
}

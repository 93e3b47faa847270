import type { RowView, TableLayout } from '../../../shared/ipc/systems.ts';
import { isError, type Problem } from '../../../shared/model/problem.ts';
import { Button } from '../../ui/button.tsx';
import { Field, Select } from '../../ui/fields.tsx';
import { countOf } from '../../ui/format.ts';
import { ProblemList } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';
import { MoleculeDrawing } from './molecule-drawing.tsx';
import { applyFix, openTable } from './table-actions.ts';

const encodings = [
  { value: 'windows-1252', label: 'Western European' },
  { value: 'windows-1250', label: 'Central European' },
  { value: 'windows-1251', label: 'Cyrillic' },
  { value: 'windows-1253', label: 'Greek' },
  { value: 'windows-1254', label: 'Turkish' },
  { value: 'macintosh', label: 'Western European (Mac)' },
  { value: 'Shift_JIS', label: 'Japanese' },
  { value: 'GB18030', label: 'Simplified Chinese' },
  { value: 'Big5', label: 'Traditional Chinese' },
  { value: 'EUC-KR', label: 'Korean' },
];

const maxIsomersDrawn = 8;

/** Without its place, and without the command-line flags that the screen has controls for. */
export const forScreen = ({ severity, message, remedy }: Problem): Problem => ({
  severity,
  message,
  remedy: remedy?.replace(/ \(--[^)]*\)/g, ''),
});

function RowDetails({ row }: { row: RowView }) {
  const [first] = row.systems;
  return (
    <>
      <h2 className="truncate">
        Row {row.index + 1}
        {row.systems.length === 1 && <span className="muted"> · {first.values.system_id}</span>}
      </h2>
      {!first && <p className="muted">This row has not been checked yet.</p>}
      {row.problems.map((problem) => (
        <div key={problem.message} className="systems-finding">
          <ProblemList problems={[forScreen(problem)]} />
          {problem.fix && problem.role && (
            <Button size="small" onClick={() => applyFix(row, problem)}>
              {problem.fix.label}
            </Button>
          )}
        </div>
      ))}
      {row.systems.slice(0, maxIsomersDrawn).map(
        ({ values: { smiles, system_id: id }, geometries, atomOrder }) =>
          smiles && (
            <figure key={id} className="systems-figure">
              <MoleculeDrawing smiles={smiles} width={266} height={180} atomNumbers atomOrder={atomOrder} />
              <figcaption>
                {row.systems.length > 1 && <strong>{id}</strong>}
                <span className="mono">{smiles}</span>
                {geometries ? (
                  <span className="muted small">{countOf(geometries, 'geometry', 'geometries')} given</span>
                ) : null}
              </figcaption>
            </figure>
          ),
      )}
      {row.systems.length > maxIsomersDrawn && (
        <p className="muted">and {row.systems.length - maxIsomersDrawn} more</p>
      )}
    </>
  );
}

function FileDetails({ layout: { file, sheets, encoding, problems } }: { layout: TableLayout }) {
  const reread = (options: { sheet?: string; encoding?: string }) =>
    file && openTable({ path: file, ...options }).catch(showError);
  const notes = problems
    .filter((problem) => !isError(problem))
    .sort((a, b) => b.severity.localeCompare(a.severity));
  if (notes.length === 0) return null;
  return (
    <section className="stack systems-file" aria-label="How the table was read" tabIndex={0}>
      <h2>How the table was read</h2>
      {sheets && sheets.names.length > 1 && (
        <Field label="Sheet" inline>
          <Select options={sheets.names} value={sheets.chosen} onChange={(sheet) => reread({ sheet })} />
        </Field>
      )}
      {encoding && (
        <Field label="Encoding" inline>
          <Select
            options={encodings.some(({ value }) => value === encoding) ? encodings : [encoding, ...encodings]}
            value={encoding}
            onChange={(chosen) => reread({ encoding: chosen })}
          />
        </Field>
      )}
      <ProblemList problems={notes.map(forScreen)} />
    </section>
  );
}

export function SidePane({ row, layout }: { row?: RowView; layout: TableLayout }) {
  return (
    <div className="systems-pane">
      <section className="stack grow" aria-label="Selected row" tabIndex={0}>
        {row ? (
          <RowDetails row={row} />
        ) : (
          <p className="muted">Select a row to see its drawing and its problems.</p>
        )}
      </section>
      <FileDetails layout={layout} />
    </div>
  );
}

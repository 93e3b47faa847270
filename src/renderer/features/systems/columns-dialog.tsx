import type { RowView, TableLayout } from '../../../shared/ipc/systems.ts';
import { type ColumnRole, columnRoles } from '../../../shared/model/table-columns.ts';
import { call } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Select } from '../../ui/fields.tsx';
import { showError } from '../../ui/toast.tsx';
import { roleLabels } from './table-columns.tsx';

const meanings: Record<ColumnRole, string> = {
  smiles: 'The molecule',
  structure: 'The path of an SDF, XYZ or PDB file',
  system_id: 'A unique name for each row',
  entry_id: 'Shared by rows that belong together',
  charge: 'The total charge',
  multiplicity: '2S + 1: a singlet is 1',
  unpaired_electrons: '2S: a singlet is 0',
};

const samplesOf = (rows: RowView[], place: number) =>
  rows
    .map(({ cells }) => cells[place])
    .filter(Boolean)
    .join(', ');

/** Each choice takes effect at once, and can be undone like any edit. */
export function ColumnsDialog({ layout, onClose }: { layout: TableLayout; onClose(): void }) {
  const sample = useCall('systems.page', { filter: 'all', search: '', offset: 0, limit: 3 }).data?.rows ?? [];
  const options = [{ value: '', label: 'None' }, ...layout.headers];
  return (
    <Dialog
      title="Columns"
      description="Say which of your columns holds what. All others come back unchanged in the results."
      width={640}
      onClose={onClose}
      onSubmit={onClose}
      footer={
        <Button variant="primary" type="submit">
          Done
        </Button>
      }
    >
      {columnRoles.map((role) => (
        <div key={role} className="systems-mapping">
          <label htmlFor={`systems-role-${role}`}>
            {roleLabels[role]}
            <span className="muted small">{meanings[role]}</span>
          </label>
          <Select
            id={`systems-role-${role}`}
            options={options}
            value={layout.mapping[role] ?? ''}
            onChange={(header) =>
              call('systems.mapColumns', { columns: { [role]: header } }).catch(showError)
            }
          />
          <span className="muted mono truncate">
            {samplesOf(sample, layout.headers.indexOf(layout.mapping[role] ?? ''))}
          </span>
        </div>
      ))}
    </Dialog>
  );
}

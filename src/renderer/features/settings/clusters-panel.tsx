import { Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { ClusterSettings } from '../../../shared/model/user-settings.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { confirm } from '../../ui/dialog.tsx';
import { Panel } from '../../ui/layout.tsx';
import { ClusterDialog } from './cluster-dialog.tsx';
import type { PanelProps } from './programs-panel.tsx';

const summaryOf = ({ host, partition, folder }: ClusterSettings) =>
  [host ? `ssh ${host}` : 'sbatch on this machine', partition, folder].filter(Boolean).join(' · ');

export function ClustersPanel({ view, save }: PanelProps) {
  const { clusters } = view.settings;
  /** One past the end for a new cluster. */
  const [editing, setEditing] = useState<number>();

  async function remove(cluster: ClusterSettings) {
    const isSure = await confirm({
      title: `Remove ${cluster.name}?`,
      description: 'Unfinished runs need it to collect their jobs. Nothing on the cluster is touched.',
      action: 'Remove',
      danger: true,
    });
    if (isSure) await save({ clusters: clusters.filter((other) => other !== cluster) });
  }

  return (
    <Panel
      title="Clusters"
      flush
      actions={
        <Button size="small" icon={Plus} onClick={() => setEditing(clusters.length)}>
          Add cluster…
        </Button>
      }
    >
      {clusters.length > 0 && (
        <ul className="settings-list">
          {clusters.map((cluster, index) => (
            <li key={cluster.name} className="settings-row" aria-label={cluster.name}>
              <div className="settings-row-text grow">
                <strong>{cluster.name}</strong>
                <div className="small muted">{summaryOf(cluster)}</div>
              </div>
              <Button size="small" onClick={() => setEditing(index)}>
                Edit and test…
              </Button>
              <IconButton
                size="small"
                icon={Trash2}
                label={`Remove ${cluster.name}`}
                onClick={() => remove(cluster)}
              />
            </li>
          ))}
        </ul>
      )}
      <p className="settings-note muted small">
        {clusters.length === 0 && 'Add a Slurm cluster to run xtb, ORCA and Psi4 there, over your own ssh. '}
        You choose where a run goes when you start it. On a login node, “slurm” needs no settings.
      </p>
      {editing !== undefined && (
        <ClusterDialog
          clusters={clusters}
          index={editing}
          save={save}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Panel>
  );
}

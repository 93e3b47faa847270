import { FlaskConical } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import type { Diagnosis } from '../../../shared/ipc/settings.ts';
import {
  checkUserSettings,
  type ClusterSettings,
  clusterSpecs,
  programSpecs,
} from '../../../shared/model/user-settings.ts';
import { call } from '../../client/client.ts';
import { useEvent } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { SettingsForm } from '../../ui/settings-form.tsx';
import { Failure, Loading } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';
import { DiagnosisRow } from './diagnosis-row.tsx';
import type { PanelProps } from './programs-panel.tsx';

const sections: Record<string, (keyof ClusterSettings)[]> = {
  Connection: ['name', 'host', 'folder', 'scratch', 'setup'],
  Slurm: ['partition', 'account', 'qos', 'time_limit_minutes', 'cores', 'memory_mb', 'max_queued_jobs'],
  Programs: Object.keys(programSpecs) as (keyof typeof programSpecs)[],
};

type Test = { progress: string } | { diagnoses: Diagnosis[] } | { error: unknown };

interface ClusterDialogProps extends Pick<PanelProps, 'save'> {
  clusters: ClusterSettings[];
  index: number;
  onClose(): void;
}

export function ClusterDialog({ clusters, index, save, onClose }: ClusterDialogProps) {
  const [values, setValues] = useState<Record<string, unknown>>(clusters[index] ?? {});
  const [hasTried, setHasTried] = useState(false);
  const { test, start, stop } = useClusterTest();
  const form = useRef<HTMLDivElement>(null);
  const others = clusters.toSpliced(index, 1);
  // Checked as the last, so that a name used twice is laid at its door. A missing name is a fault of its field.
  const problems = checkUserSettings({
    clusters: [...others, { ...values, name: values.name ?? '' }],
  }).problems.map((problem) => ({
    ...problem,
    path: problem.path?.slice(2),
    ...(problem.path?.[2] === 'name' && !values.name && { message: 'Give the cluster a name.', remedy: '' }),
  }));

  function ifValid(act: () => unknown) {
    setHasTried(true);
    if (problems.length === 0) act();
    else
      requestAnimationFrame(() => form.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus());
  }

  const edited = (clusters as unknown[]).toSpliced(index, 1, values);
  const isTesting = test !== undefined && 'progress' in test;
  return (
    <Dialog
      title={clusters[index] ? `Cluster ${clusters[index].name}` : 'New cluster'}
      description="Only the name is required. Your ssh config, keys and agent apply; no password is stored."
      width={980}
      onClose={onClose}
      onSubmit={() => ifValid(() => save({ clusters: edited }).then(onClose, showError))}
      footer={
        <>
          <Button icon={FlaskConical} onClick={() => (isTesting ? stop() : ifValid(() => start(values)))}>
            {isTesting ? 'Stop test' : 'Test'}
          </Button>
          <span className="grow" />
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit">
            Save
          </Button>
        </>
      }
    >
      <div className="settings-cluster">
        <div className="settings-cluster-form" ref={form}>
          {Object.entries(sections).map(([title, keys]) => (
            <section key={title} aria-label={title}>
              <h3>{title}</h3>
              <SettingsForm
                specs={Object.fromEntries(keys.map((key) => [key, clusterSpecs[key]]))}
                values={values}
                problems={
                  hasTried ? problems : problems.filter(({ path }) => values[path?.[0] ?? ''] !== undefined)
                }
                onChange={([name], value) => setValues({ ...values, [name]: value })}
              />
            </section>
          ))}
        </div>
        <section className="settings-cluster-test" aria-label="Test result" tabIndex={0}>
          <h3>Test result</h3>
          <TestResult test={test} />
        </section>
      </div>
    </Dialog>
  );
}

function useClusterTest() {
  const [test, setTest] = useState<Test>();
  const running = useRef<object>(null);
  useEvent(
    'settings.clusterProgress',
    ({ message }) => running.current && setTest({ progress: `Test job ${message}` }),
  );

  function stop() {
    if (running.current) call('settings.stopClusterTest', {}).catch(showError);
    running.current = null;
    setTest(undefined);
  }
  // Test jobs must not stay in the queue once nobody waits for them.
  useEffect(() => stop, []);

  async function start(cluster: Record<string, unknown>) {
    const mine = {};
    running.current = mine;
    setTest({ progress: 'Connecting…' });
    const outcome = await call('settings.testCluster', { cluster }).then(
      (diagnoses) => ({ diagnoses }),
      (error: unknown) => ({ error }),
    );
    if (running.current !== mine) return;
    running.current = null;
    setTest(outcome);
  }

  return { test, start, stop };
}

function TestResult({ test }: { test: Test | undefined }) {
  if (!test) {
    return (
      <p className="muted">
        Choose Test to connect, look for the programs and send each a real job through the queue.
      </p>
    );
  }
  if ('progress' in test) return <Loading label={test.progress} />;
  if ('error' in test) return <Failure error={test.error} />;
  return (
    <ul className="settings-list">
      {test.diagnoses.map((diagnosis) => (
        <DiagnosisRow key={diagnosis.name} diagnosis={diagnosis} />
      ))}
    </ul>
  );
}

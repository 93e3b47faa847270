import { Activity, Atom } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import type { SystemRecord } from '../../../shared/model/records.ts';
import { type Focus, navigate, useNavigation } from '../../app/navigation.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Field, Select } from '../../ui/fields.tsx';
import { Screen } from '../../ui/layout.tsx';
import { Badge, Banner, EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import { FakeBadge } from '../run/state-mark.tsx';
import { EnsembleBody } from './ensemble-body.tsx';
import { SaveMenu } from './save-menu.tsx';
import { SystemList } from './system-list.tsx';
import { useViewOptions } from './view-options.ts';
import type { ViewerHandle } from './viewer/viewer.tsx';
import './conformers.css';

const POLL_MS = 1000;

const progressOf = (system: SystemRecord | undefined) =>
  system && `${system.systemId} ${system.status} ${system.settledStages}`;

function firstFocus(run: string): Focus {
  const { focus } = useNavigation.getState();
  const { last } = useViewOptions.getState();
  return focus.systemId === undefined && last?.run === run ? { systemId: last.systemId } : focus;
}

function NoConformers({ system: { systemId, failure } }: { system: SystemRecord }) {
  return (
    <EmptyState
      icon={Atom}
      title={failure ? 'This system has no conformers' : 'No conformers yet'}
      actions={<Button onClick={() => navigate('run', { systemId })}>Show it in the run</Button>}
    >
      {failure?.message ?? 'They show here once its first stage is through.'}
    </EmptyState>
  );
}

export function ConformersScreen({ run }: { run: string }) {
  const [focus, setFocus] = useState(() => firstFocus(run));
  const viewer = useRef<ViewerHandle>(null);
  const first = useCall('conformers.firstSystem', focus.systemId === undefined ? { run } : null);
  const systemId = focus.systemId ?? first.data;
  const place = typeof systemId === 'string' ? { run, systemId } : null;
  const answer = useCall('conformers.ensemble', place && { ...place, stageId: focus.stageId }, {
    keepPrevious: true,
  });
  const { system, stageIds = [], ensemble } = answer.data ?? {};
  const error = first.error ?? answer.error;

  // An ensemble is large, so it is read again only when its own system has moved on.
  const revision = JSON.stringify(useCall('run.overview', { run }, { pollMs: POLL_MS }).data?.summary);
  const latest = progressOf(useCall('run.cell', place, { revision }).data?.system);
  const isBehind = !answer.loading && latest !== undefined && latest !== progressOf(system);
  const { reload } = answer;
  useEffect(() => void (isBehind && reload()), [isBehind, latest, reload]);
  useEffect(
    () => useViewOptions.setState({ last: system && { run, systemId: system.systemId } }),
    [run, system],
  );

  const conformers = ensemble && !error ? [...ensemble.members, ...ensemble.dropped] : [];
  const conformer =
    conformers.find(({ conformerId }) => conformerId === focus.conformerId) ?? conformers.at(0);

  return (
    <Screen
      title="Conformers"
      subtitle={
        system && (
          <>
            <strong className="conformers-name truncate">{system.systemId}</strong>
            <span className="mono truncate" title={system.smiles}>
              {system.smiles}
            </span>
            {!!system.charge && <Badge>charge {system.charge}</Badge>}
            {(system.multiplicity ?? 1) > 1 && <Badge>multiplicity {system.multiplicity}</Badge>}
            {system.status === 'pending' && <Badge tone="accent">unfinished</Badge>}
            {ensemble?.fake && <FakeBadge />}
          </>
        )
      }
      actions={
        ensemble &&
        conformer && (
          <>
            <Field label="After stage" inline>
              <Select
                options={stageIds}
                value={ensemble.stageId}
                onChange={(id) =>
                  setFocus({
                    ...focus,
                    conformerId: conformer.conformerId,
                    stageId: id === stageIds.at(-1) ? undefined : id,
                  })
                }
              />
            </Field>
            <Button
              icon={Activity}
              onClick={() =>
                navigate('run', {
                  systemId: ensemble.systemId,
                  stageId: conformer.dropped?.stageId ?? ensemble.stageId,
                  conformerId: conformer.conformerId,
                })
              }
            >
              Show the job
            </Button>
            <SaveMenu run={run} ensemble={ensemble} conformer={conformer} viewer={viewer} />
          </>
        )
      }
    >
      {conformer && system?.failure && (
        <Banner tone="danger">This system failed. {system.failure.message}</Banner>
      )}
      <div className="conformers-body">
        <SystemList
          run={run}
          revision={revision}
          shown={system}
          onSelect={(id) => setFocus({ systemId: id, stageId: focus.stageId })}
        />
        {error ? (
          <ErrorState error={error} onRetry={first.error ? first.reload : reload} />
        ) : ensemble && conformer ? (
          <EnsembleBody
            key={ensemble.systemId}
            run={run}
            viewer={viewer}
            ensemble={ensemble}
            conformer={conformer}
            onSelect={(conformerId) => setFocus({ ...focus, conformerId })}
          />
        ) : system ? (
          <NoConformers system={system} />
        ) : systemId === null ? (
          <EmptyState icon={Atom} title="This run has no systems">
            Add rows in Systems, and run the draft.
          </EmptyState>
        ) : (
          <Loading label="Reading the conformers…" />
        )}
      </div>
    </Screen>
  );
}

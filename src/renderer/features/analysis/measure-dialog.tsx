import { Table2 } from 'lucide-react';
import { useState } from 'react';
import { readPattern } from '../../../shared/chem/smarts-pattern.ts';
import { writeSmarts } from '../../../shared/chem/smarts-writer.ts';
import {
  measureColumns,
  measureKinds,
  measureNameRule,
  measureSettings,
  type MeasureType,
} from '../../../shared/model/measure.ts';
import type { Settings } from '../../../shared/model/setting.ts';
import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { useCall, useDebounced } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Field, Select, TextInput } from '../../ui/fields.tsx';
import { countOf } from '../../ui/format.ts';
import { Banner, EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import { problemsOf } from '../../ui/toast.tsx';
import { togglePick } from '../conformers/viewer/measurement.ts';
import { SketchBrowser } from './sketch-browser.tsx';
import { SurveyBanner } from './survey-banner.tsx';

const types = measureSettings.type.choices.map((value) => ({ value, label: measureKinds[value].label }));

const matchings = [
  { value: '0', label: 'The picked atoms alone' },
  { value: '1', label: 'With their neighbours' },
  { value: '2', label: 'With two bonds around them' },
  { value: 'number', label: 'The same atom numbers' },
] as const;
type Matching = (typeof matchings)[number]['value'];

const combinations = [
  { value: '', label: 'Leave the value empty' },
  { value: 'mean', label: 'Take their mean' },
  { value: 'min', label: 'Take the least' },
  { value: 'max', label: 'Take the greatest' },
];

export function MeasureDialog({ onAdd, onClose }: { onAdd(measure: Settings): void; onClose(): void }) {
  const table = useDraft((draft) => draft.table);
  const [wanted, setWanted] = useState<{ index: number; systemId?: string }>({ index: 0 });
  const {
    data: sketch,
    error,
    loading,
    reload,
  } = useCall('analysis.sketch', wanted, { keepPrevious: true, revision: table });
  const [type, setType] = useState<MeasureType>('distance');
  const [name, setName] = useState('');
  const [matching, setMatching] = useState<Matching>('1');
  const [pick, setPick] = useState<{ on: typeof sketch; atoms: number[] }>({ on: undefined, atoms: [] });
  const [typedSmarts, setTypedSmarts] = useState<string>();
  const [combine, setCombine] = useState('');
  const [submitted, setSubmitted] = useState(false);

  const { roles } = measureKinds[type];
  const isPicked = pick.atoms.length === roles.length;
  const byNumber = matching === 'number';
  const written =
    pick.on && isPicked && !byNumber ? writeSmarts(pick.on.molecule, pick.atoms, Number(matching)) : '';
  const smarts = byNumber ? null : (typedSmarts ?? written).trim();
  const atoms = byNumber ? pick.atoms.map((atom) => atom + 1) : null;
  const count = atoms?.length ?? readPattern(smarts!).picked.length;
  const isComplete = count === roles.length;

  const settled = useDebounced(smarts, 250);
  const survey = useCall(
    'analysis.survey',
    isComplete && settled === smarts ? { type, smarts, atoms, index: sketch?.index ?? 0 } : null,
  );
  const atomsFault = survey.error
    ? problemsOf(survey.error)[0].message
    : !isComplete &&
      (submitted || !!smarts) &&
      `This measure takes ${countOf(roles.length, 'atom')}, not ${count}.`;
  const isNamed = measureNameRule.pattern.test(name);

  function submit() {
    setSubmitted(true);
    if (!isNamed || atomsFault || !isComplete) return;
    onAdd({ name, type, ...(atoms ? { atoms } : { smarts, ...(combine && { combine }) }) });
    onClose();
  }

  const picked = pick.on?.systemId === sketch?.systemId && typedSmarts === undefined ? pick.atoms : [];
  return (
    <Dialog
      title="Add a measure"
      width={860}
      onClose={onClose}
      onSubmit={submit}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit">
            Add measure
          </Button>
        </>
      }
    >
      <div className="analysis-picker">
        <div className="stack">
          <Field label="Type">
            <Select
              value={type}
              options={types}
              onChange={(next) => {
                setType(next);
                setPick({ ...pick, atoms: pick.atoms.slice(0, measureKinds[next].roles.length) });
              }}
            />
          </Field>
          <Field
            label="Name"
            error={!isNamed && (submitted || name !== '') && measureNameRule.advice}
            help={`Column: ${measureColumns({ name: name || 'name', type })[0].name}`}
          >
            <TextInput value={name} onChange={setName} />
          </Field>
          <Field label="Match in other systems" error={byNumber && atomsFault}>
            <Select
              value={matching}
              options={matchings}
              onChange={(next) => {
                setMatching(next);
                setTypedSmarts(undefined);
              }}
            />
          </Field>
          {smarts !== null && (
            <Field label="SMARTS" error={atomsFault} help="Written as you pick. You may edit it.">
              <TextInput className="mono" value={typedSmarts ?? written} onChange={setTypedSmarts} />
            </Field>
          )}
          {!byNumber && (combine !== '' || !!survey.data?.inequivalent.length) && (
            <Field label="Where matches are inequivalent">
              <Select value={combine} options={combinations} onChange={setCombine} />
            </Field>
          )}
        </div>

        <div className="analysis-board">
          {error ? (
            <ErrorState error={error} onRetry={reload} />
          ) : sketch ? (
            <>
              <SketchBrowser
                sketch={sketch}
                index={sketch.index}
                onTurn={(index) => setWanted({ index })}
                picked={picked}
                matched={(!loading && survey.data?.matched) || []}
                onPick={(atom) => {
                  setPick({ on: sketch, atoms: togglePick(picked, atom, roles.length) });
                  setTypedSmarts(undefined);
                }}
              />
              {survey.data ? (
                <SurveyBanner
                  survey={survey.data}
                  total={table ? table.rows - table.invalidRows : 0}
                  combined={combine !== ''}
                  onShow={(systemId) => setWanted({ index: 0, systemId })}
                />
              ) : (
                <Banner>
                  {isComplete && !survey.error
                    ? 'Trying it on the table…'
                    : `Click the ${roles[picked.length] ?? roles[0]}.`}
                </Banner>
              )}
            </>
          ) : loading ? (
            <Loading label="Drawing…" />
          ) : (
            <EmptyState
              icon={Table2}
              title="No molecules to pick on"
              actions={<Button onClick={() => navigate('systems')}>Go to Systems</Button>}
            >
              Load a table first, or type a SMARTS.
            </EmptyState>
          )}
        </div>
      </div>
    </Dialog>
  );
}

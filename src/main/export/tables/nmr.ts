import {
  type NmrCoupling,
  type NmrReference,
  type NmrSignal,
  summariseNmr,
} from '../../../shared/chem/nmr.ts';
import type { Molecule } from '../../../shared/model/molecule.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import { readNmrReference } from '../../store/nmr-reference.ts';
import { readMolecule } from '../../store/systems.ts';
import type { RunView } from '../run-view.ts';
import { pairFields } from './conformer-parts.ts';
import {
  type Field,
  integer,
  madeBy,
  number,
  origin,
  systemId,
  type TableDefinition,
  tableOf,
  text,
} from './fields.ts';

interface Spectrum {
  system: SystemRecord;
  molecule: Molecule;
  signals: NmrSignal[];
  couplings: NmrCoupling[];
}

function* eachSpectrum(view: RunView, reference?: NmrReference): Generator<Spectrum> {
  if (!view.makers.atomValues.has('shielding_ppm')) return;
  const ensembles = view.walk((system) =>
    view.statusOf(system) === 'done'
      ? [{ system, ensemble: view.ensembleOf(system), molecule: readMolecule(view.store, system.key)! }]
      : [],
  );
  for (const { system, ensemble, molecule } of ensembles) {
    yield { system, molecule, ...summariseNmr(ensemble, molecule, reference) };
  }
}

type SignalRow = Spectrum & { signal: NmrSignal };

const signalIdentity: Field<SignalRow>[] = [
  systemId,
  origin,
  text('element', 'Its symbol.', ({ signal }) => signal.element),
  text('atoms', 'The equivalent atoms, numbered as in the most stable conformer.', ({ signal }) =>
    signal.atoms.map((atom) => atom + 1).join(' '),
  ),
  integer('n_atoms', 'How many they are.', ({ signal }) => signal.atoms.length),
];

const signalValues: Field<SignalRow>[] = [
  number(
    'shielding_ppm',
    'Weighted mean isotropic shielding. Not a shift.',
    (row) => row.signal.shieldingPpm,
    {
      unit: 'ppm',
    },
  ),
  number(
    'shift_ppm',
    'Weighted mean shift, from your scaling or from tetramethylsilane in the same run. Empty without either.',
    ({ signal }) => signal.shiftPpm,
    { unit: 'ppm' },
  ),
];

export const nmr: TableDefinition = {
  fixed: [...signalIdentity, ...signalValues],
  open(view) {
    const { store, plan, stages, makers } = view;
    const fields = [...signalIdentity, ...madeBy(makers.atomValues.get('shielding_ppm'), signalValues)];
    return tableOf(view, fields, () =>
      eachSpectrum(view, readNmrReference(store, plan, stages.length)).flatMap((spectrum) =>
        spectrum.signals.map((signal) => ({ ...spectrum, signal })),
      ),
    );
  },
};

type CouplingRow = Spectrum & { coupling: NmrCoupling };

const couplingIdentity: Field<CouplingRow>[] = [
  systemId,
  origin,
  ...pairFields<CouplingRow>(({ coupling }) => coupling.atoms),
  integer('n_pairs', 'How many equivalent pairs this one stands for.', ({ coupling }) => coupling.pairCount),
  integer('n_bonds', 'Bonds between the two atoms.', ({ coupling }) => coupling.bondCount),
];

const couplingValue = number<CouplingRow>(
  'coupling_hz',
  'Weighted mean isotropic spin-spin coupling.',
  ({ coupling }) => coupling.couplingHz,
  { unit: 'Hz' },
);

export const couplings: TableDefinition = {
  fixed: [...couplingIdentity, couplingValue],
  open: (view) =>
    tableOf(
      view,
      [...couplingIdentity, ...madeBy(view.makers.pairValues.get('coupling_hz'), [couplingValue])],
      () =>
        eachSpectrum(view).flatMap((spectrum) =>
          spectrum.couplings.map((coupling) => ({ ...spectrum, coupling })),
        ),
    ),
};

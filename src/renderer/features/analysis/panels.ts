import type { EnsembleView } from '../../../shared/ipc/conformers.ts';
import type { AnalysisPanel } from '../conformers/panel.ts';
import './analysis.css';
import { FluctuationPanel } from './fluctuation-panel.tsx';
import { NmrPanel } from './nmr-panel.tsx';
import { RmsdPanel } from './rmsd-panel.tsx';
import { StericPanel } from './steric-panel.tsx';
import { VibrationsPanel } from './vibrations-panel.tsx';

const hasSeveral = ({ members }: EnsembleView) => members.length > 1;

export const analysisPanels: AnalysisPanel[] = [
  { id: 'rmsd', title: 'RMSD', appliesTo: hasSeveral, View: RmsdPanel },
  { id: 'fluctuation', title: 'Fluctuation', appliesTo: hasSeveral, View: FluctuationPanel },
  {
    id: 'vibrations',
    title: 'Vibrations',
    appliesTo: ({ members, dropped }) =>
      [...members, ...dropped].some(({ frequencies }) => frequencies?.wavenumbersPerCm.length),
    View: VibrationsPanel,
  },
  {
    id: 'nmr',
    title: 'NMR',
    appliesTo: ({ members }) => members.some(({ properties }) => properties.atomValues.shielding_ppm),
    View: NmrPanel,
  },
  {
    id: 'sterics',
    title: 'Sterics',
    appliesTo: ({ molecule }) => molecule.atoms.length > 1,
    View: StericPanel,
  },
];

import {
  AudioWaveform,
  Crosshair,
  Funnel,
  type LucideIcon,
  Magnet,
  Ruler,
  Shapes,
  TrendingDown,
} from 'lucide-react';
import type { StageKind } from '../../../shared/model/contract.ts';

/** How each kind of stage looks, and the id that a new one gets. */
export const stageLooks: Record<StageKind, { title: string; icon: LucideIcon; colour: string; id: string }> =
  {
    conformer_generation: {
      title: 'Conformer generation',
      icon: Shapes,
      colour: 'var(--series-1)',
      id: 'search',
    },
    geometry_optimization: {
      title: 'Geometry optimisation',
      icon: TrendingDown,
      colour: 'var(--series-3)',
      id: 'relax',
    },
    selection: { title: 'Selection', icon: Funnel, colour: 'var(--series-2)', id: 'keep' },
    single_point_calculation: {
      title: 'Single point',
      icon: Crosshair,
      colour: 'var(--series-5)',
      id: 'energy',
    },
    frequency_calculation: {
      title: 'Frequencies',
      icon: AudioWaveform,
      colour: 'var(--series-4)',
      id: 'frequencies',
    },
    nmr_calculation: { title: 'NMR', icon: Magnet, colour: 'var(--series-4)', id: 'nmr' },
    descriptor_calculation: {
      title: 'Descriptors',
      icon: Ruler,
      colour: 'var(--series-6)',
      id: 'descriptors',
    },
  };

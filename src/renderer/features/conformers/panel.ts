import type { ComponentType } from 'react';
import type { ConformerView, EnsembleView } from '../../../shared/ipc/conformers.ts';
import type { AtomValues } from './viewer/appearance.ts';

/** What a panel adds to the 3D view, for as long as it is open. */
export interface Decoration {
  /** 3N, in the frame of the selected conformer's own `coordinates`. */
  displacement?: readonly number[];
  atomValues?: AtomValues;
  /** The same conformer at another time. It is laid over it atom for atom. */
  earlier?: { label: string; coordinates: number[] };
}

export interface PanelProps {
  run: string;
  /** Pass its `systemId` and `stageId` to calls that need more. */
  ensemble: EnsembleView;
  /** The selected one, which may be a dropped one. */
  conformer: ConformerView;
  onSelect(conformerId: string): void;
  /** The atoms picked in the 3D view, in order. */
  picked: readonly number[];
  /** Keeps its identity, so an effect may depend on it. Each call replaces the last. */
  decorate(decoration: Decoration): void;
}

/** A tab under the 3D view. */
export interface AnalysisPanel {
  id: string;
  title: string;
  appliesTo(ensemble: EnsembleView): boolean;
  View: ComponentType<PanelProps>;
}

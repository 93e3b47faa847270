import { create } from 'zustand';
import type { ViewerStyle } from './viewer/appearance.ts';

interface ViewOptions {
  style: ViewerStyle;
  atomNumbers: boolean;
  hideHydrogens: boolean;
  /** The name of a property of atoms. Empty to colour by element. */
  colourBy: string;
  panel: string;
  panelEnlarged: boolean;
  /** The system last looked at. */
  last?: { run: string; systemId: string };
}

/** These outlast a change of system, and of screen. */
export const useViewOptions = create<ViewOptions>(() => ({
  style: 'ball-and-stick',
  atomNumbers: false,
  hideHydrogens: false,
  colourBy: '',
  panel: 'population',
  panelEnlarged: false,
}));

import type { AnalysisPanel } from '../conformers/panel.ts';

export const analysisPanels: AnalysisPanel[] = [];

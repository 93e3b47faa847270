import type { Settings } from '../../../shared/model/setting.ts';

/** Shown above the form of a descriptors stage. `onAdd` appends one item to its `measures`. */
export function MeasurePicker(_props: { onAdd(measure: Settings): void }) {
  return null;
}

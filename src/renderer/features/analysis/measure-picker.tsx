import { Crosshair } from 'lucide-react';
import { useState } from 'react';
import type { Settings } from '../../../shared/model/setting.ts';
import { Button } from '../../ui/button.tsx';
import './analysis.css';
import { MeasureDialog } from './measure-dialog.tsx';

/** Shown above the form of a descriptors stage. `onAdd` appends one item to its `measures`. */
export function MeasurePicker({ onAdd }: { onAdd(measure: Settings): void }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={Crosshair} onClick={() => setOpen(true)}>
        Pick a measure on a structure…
      </Button>
      {open && <MeasureDialog onAdd={onAdd} onClose={() => setOpen(false)} />}
    </>
  );
}

import { ChevronLeft, ChevronRight } from 'lucide-react';
import { type ComponentProps, useState } from 'react';
import { IconButton } from '../../ui/button.tsx';
import { Checkbox } from '../../ui/fields.tsx';
import { formatCount } from '../../ui/format.ts';
import { SketchView } from './sketch-view.tsx';

interface SketchBrowserProps extends Omit<ComponentProps<typeof SketchView>, 'hydrogensOnCarbon'> {
  /** The sketch's place among the systems. */
  index: number;
  onTurn(index: number): void;
}

/** A sketch, under the buttons that leaf through the table's systems. */
export function SketchBrowser({ index, onTurn, ...view }: SketchBrowserProps) {
  const { systemId, total } = view.sketch;
  const [hydrogens, setHydrogens] = useState(false);
  const turn = (step: number) => onTurn((index + step + total) % total);
  return (
    <>
      <div className="row">
        <IconButton variant="secondary" icon={ChevronLeft} label="Previous system" onClick={() => turn(-1)} />
        <IconButton variant="secondary" icon={ChevronRight} label="Next system" onClick={() => turn(1)} />
        <strong className="truncate">{systemId}</strong>
        <span className="muted grow numeric">
          {formatCount(index + 1)} of {formatCount(total)}
        </span>
        <Checkbox label="H on carbon" checked={hydrogens} onChange={setHydrogens} />
      </div>
      <SketchView {...view} hydrogensOnCarbon={hydrogens} />
    </>
  );
}

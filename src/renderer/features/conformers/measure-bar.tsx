import { X } from 'lucide-react';
import { useState } from 'react';
import { atomLabel } from '../../../shared/chem/graph.ts';
import type { Coordinates, Molecule } from '../../../shared/model/molecule.ts';
import { IconButton } from '../../ui/button.tsx';
import { Field, ParsedInput } from '../../ui/fields.tsx';
import type { AtomValues } from './viewer/appearance.ts';
import { measure } from './viewer/measurement.ts';

interface MeasureBarProps {
  molecule: Molecule;
  coordinates: Coordinates;
  atomValues?: AtomValues;
  picked: readonly number[];
  onPick(atoms: number[]): void;
}

/** Reads out the picked atoms, which can also be typed. */
export function MeasureBar({ molecule, coordinates, atomValues, picked, onPick }: MeasureBarProps) {
  const [isRefused, setRefused] = useState(false);
  const measured = measure(coordinates, picked);
  const names = picked.map((atom) => atomLabel(molecule, atom)).join('–');
  const value = picked.length === 1 ? atomValues?.values[picked[0]] : undefined;

  function type(text: string) {
    const atoms = (text.match(/\d+/g) ?? []).map((number) => Number(number) - 1);
    const isSound =
      atoms.length <= 4 &&
      new Set(atoms).size === atoms.length &&
      atoms.every((atom) => molecule.atoms[atom]);
    setRefused(!isSound);
    onPick(isSound ? atoms : []);
  }

  return (
    <div className="conformers-measure row" onBlur={() => setRefused(false)}>
      <Field label="Atoms" inline>
        <ParsedInput
          value={picked.map((atom) => atom + 1).join(' ')}
          placeholder="1 2 3 4"
          aria-invalid={isRefused || undefined}
          onChange={type}
        />
      </Field>
      <output className="grow truncate numeric" aria-label="Measurement">
        {isRefused ? (
          <span className="field-error">
            Give up to four different numbers from 1 to {molecule.atoms.length}.
          </span>
        ) : measured ? (
          <>
            {measured.kind} {names} <strong>{measured.text}</strong>
            {measured.text === 'undefined' && (
              <span className="muted"> (three of the atoms are in line)</span>
            )}
          </>
        ) : picked.length === 1 ? (
          <>
            {names} {typeof value === 'number' && <strong>{value.toFixed(3)} </strong>}
            <span className="muted">Click another atom for a distance.</span>
          </>
        ) : (
          <span className="muted">Click two to four atoms to measure.</span>
        )}
      </output>
      {picked.length > 0 && (
        <IconButton size="small" icon={X} label="Clear the atoms" onClick={() => onPick([])} />
      )}
    </div>
  );
}

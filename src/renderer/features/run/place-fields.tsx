import { useCall } from '../../client/hooks.ts';
import { Field, NumberInput, Select } from '../../ui/fields.tsx';
import './place-fields.css';

/** Where a run's programs go. Without `cores`, the settings decide. */
export interface Place {
  cluster: string | null;
  cores?: number;
}

export const isValidPlace = ({ cores }: Place): boolean =>
  cores === undefined || (Number.isInteger(cores) && cores >= 1);

export function PlaceFields({ place, onChange }: { place: Place; onChange(place: Place): void }) {
  const places = useCall('run.places', {}).data;
  // A run may have last gone to a cluster that the settings no longer have.
  const clusters = new Set([...(places?.clusters ?? []), ...(place.cluster ? [place.cluster] : [])]);
  return (
    <div className="place-fields">
      <Field label="Run the programs on">
        <Select
          options={[
            { value: '', label: 'This computer' },
            ...[...clusters].map((name) => ({ value: name, label: `Cluster: ${name}` })),
          ]}
          value={place.cluster ?? ''}
          onChange={(name) => onChange({ ...place, cluster: name || null })}
        />
      </Field>
      <Field label="Cores of this computer" error={!isValidPlace(place) && 'Give a whole number from 1.'}>
        <NumberInput
          min={1}
          step={1}
          placeholder={String(places?.cores ?? '')}
          value={place.cores ?? null}
          onChange={(cores) => onChange({ ...place, cores: cores ?? undefined })}
        />
      </Field>
    </div>
  );
}

import { type Ref, useMemo } from 'react';
import { superpose } from '../../../shared/chem/alignment.ts';
import { atomLabel } from '../../../shared/chem/graph.ts';
import { principalFrame } from '../../../shared/chem/inertia.ts';
import { comparedAtoms, overlay } from '../../../shared/chem/shape-comparison.ts';
import type { ConformerView, EnsembleView } from '../../../shared/ipc/conformers.ts';
import { describeProperty } from '../../../shared/model/property.ts';
import { Checkbox, Select } from '../../ui/fields.tsx';
import { Banner } from '../../ui/status.tsx';
import { FakeBadge } from '../run/state-mark.tsx';
import { MeasureBar } from './measure-bar.tsx';
import type { Decoration } from './panel.ts';
import { useViewOptions } from './view-options.ts';
import type { AtomValues } from './viewer/appearance.ts';
import { togglePick } from './viewer/measurement.ts';
import { Viewer, type ViewerHandle } from './viewer/viewer.tsx';

const styles = [
  { value: 'ball-and-stick', label: 'Ball and stick' },
  { value: 'sticks', label: 'Sticks' },
  { value: 'space-filling', label: 'Space-filling' },
] as const;

/** The first of the series is too near the blue of nitrogen. */
const overlayColour = (index: number) => `--series-${2 + (index % 5)}` as const;
const MOST_IN_LEGEND = 7;

interface StructureViewProps {
  viewer: Ref<ViewerHandle>;
  ensemble: EnsembleView;
  conformer: ConformerView;
  overlaid: readonly string[];
  decoration: Decoration;
  picked: readonly number[];
  onPick(atoms: number[]): void;
}

/** The selected conformer in 3D, with all that is laid over it. */
export function StructureView({
  viewer,
  ensemble,
  conformer,
  overlaid,
  decoration,
  picked,
  onPick,
}: StructureViewProps) {
  const { molecule, plan, members, dropped } = ensemble;
  const { style: chosenStyle, atomNumbers, hideHydrogens, colourBy } = useViewOptions();
  const { displacement: ownDisplacement, earlier } = decoration;

  // Only turned and shifted, so that stepping through is steady and what is measured is the stored geometry.
  const { coordinates, displacement } = useMemo(() => {
    const own = conformer.coordinates;
    const reference = principalFrame((members[0] ?? dropped[0]).coordinates).coordinates;
    const tips = ownDisplacement?.map((shift, index) => own[index] + shift) ?? [];
    const turned = superpose([...own, ...tips], reference, comparedAtoms(molecule));
    return {
      coordinates: turned.slice(0, own.length),
      displacement: ownDisplacement && turned.slice(own.length).map((tip, index) => tip - turned[index]),
    };
  }, [conformer, members, dropped, molecule, ownDisplacement]);

  const overlays = useMemo(() => {
    const own = (earlier ? [earlier] : []).map(({ label, coordinates: then }) => ({
      label,
      coordinates: superpose(then, coordinates, comparedAtoms(molecule)),
      colour: overlayColour(0),
    }));
    const all = [...members, ...dropped];
    const others = overlaid.flatMap((label, index) => {
      const other = all.find(({ conformerId }) => conformerId === label);
      if (!other || other === conformer) return [];
      return {
        label,
        coordinates: overlay(molecule, other.coordinates, coordinates),
        colour: overlayColour(own.length + index),
      };
    });
    return [...own, ...others];
  }, [earlier, overlaid, members, dropped, conformer, molecule, coordinates]);

  const style = overlays.length > 0 ? 'sticks' : chosenStyle;
  const atomProperties = Object.keys(conformer.properties.atomValues);
  const propertyValues = useMemo((): AtomValues | undefined => {
    const values = conformer.properties.atomValues[colourBy];
    const { unit } = describeProperty(colourBy, plan);
    return (
      values && {
        label: `${colourBy}${unit && ` (${unit})`}`,
        values,
        scale: colourBy.endsWith('charge') ? 'diverging' : 'sequential',
      }
    );
  }, [conformer, colourBy, plan]);
  const atomValues = decoration.atomValues ?? propertyValues;
  const warnings = ensemble.warnings.filter(
    ({ conformerId }) => conformerId === null || conformerId === conformer.conformerId,
  );

  return (
    <>
      <div className="conformers-bar">
        <Select
          aria-label="Style"
          disabled={overlays.length > 0}
          options={styles}
          value={style}
          onChange={(chosen) => useViewOptions.setState({ style: chosen })}
        />
        <Select
          aria-label="Colour"
          title={
            atomProperties.length === 0
              ? 'A stage such as an xtb single point gives charges to colour by.'
              : undefined
          }
          options={[
            { value: '', label: 'Colour by element' },
            ...atomProperties.map((name) => ({ value: name, label: `Colour by ${name}` })),
          ]}
          value={propertyValues ? colourBy : ''}
          onChange={(name) => useViewOptions.setState({ colourBy: name })}
        />
        <div className="row">
          <Checkbox
            label="Atom numbers"
            checked={atomNumbers}
            onChange={(checked) => useViewOptions.setState({ atomNumbers: checked })}
          />
          <Checkbox
            label="H on carbon"
            checked={!hideHydrogens}
            onChange={(checked) => useViewOptions.setState({ hideHydrogens: !checked })}
          />
        </div>
      </div>
      <div className="conformers-scene">
        <Viewer
          ref={viewer}
          label={`${ensemble.systemId}, conformer ${conformer.conformerId}`}
          molecule={molecule}
          coordinates={coordinates}
          style={style}
          hideHydrogensOnCarbon={hideHydrogens}
          overlays={overlays}
          labels={atomNumbers ? molecule.atoms.map((_, atom) => atomLabel(molecule, atom)) : undefined}
          atomValues={atomValues}
          displacement={displacement}
          picked={picked}
          onPick={(atom) => onPick(togglePick(picked, atom))}
        />
        <ul className="conformers-legend numeric" aria-label="Shown">
          <li>
            <strong>{conformer.conformerId}</strong> {ensemble.fake && <FakeBadge />}
          </li>
          {overlays.slice(0, MOST_IN_LEGEND).map(({ label, colour }) => (
            <li key={label} className="small">
              <span className="conformers-swatch" style={{ background: `var(${colour})` }} />
              {label}
            </li>
          ))}
          {overlays.length > MOST_IN_LEGEND && (
            <li className="muted small">and {overlays.length - MOST_IN_LEGEND} more</li>
          )}
        </ul>
      </div>
      {conformer.dropped && (
        <Banner tone="neutral">
          <strong>Dropped at {conformer.dropped.stageId}.</strong> {conformer.dropped.message}
        </Banner>
      )}
      {!conformer.dropped && warnings.length > 0 && (
        <Banner tone="warning">{[...new Set(warnings.map(({ message }) => message))].join(' ')}</Banner>
      )}
      <MeasureBar
        molecule={molecule}
        coordinates={conformer.coordinates}
        atomValues={atomValues}
        picked={picked}
        onPick={onPick}
      />
    </>
  );
}

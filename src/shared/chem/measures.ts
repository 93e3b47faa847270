import { measureColumns, type Measure, type MeasureType } from '../model/measure.ts';
import type { Coordinates, Molecule } from '../model/molecule.ts';
import type { Properties } from '../model/product.ts';
import { findPairValue } from './electronic.ts';
import { angle, circularMean, dihedral, distance } from './geometry.ts';
import { graphOf, UNCONNECTED } from './graph.ts';
import { buriedVolume, sterimol, type BuriedSphere } from './sterics.ts';

/** Where a measure applies in one molecule. */
export interface Sites {
  /** Each group holds matches that are equivalent; each match holds the picked atoms in order. */
  groups: number[][][];
  excluded: number[];
}

interface Subject {
  molecule: Molecule;
  coordinates: Coordinates;
  properties: Required<Properties>;
}

/** A value for each of the measure's columns. NaN stands for one that does not exist. */
type Reading = (subject: Subject, atoms: number[], measure: Measure, sites: Sites) => number[];

const STRAIGHT_DEGREES = 175;

const readings: Record<MeasureType, Reading> = {
  distance: ({ coordinates }, [a, b]) => [distance(coordinates, a, b)],
  angle: ({ coordinates }, [a, b, c]) => [angle(coordinates, a, b, c)],
  dihedral({ coordinates }, [a, b, c, d]) {
    const isStraight = Math.max(angle(coordinates, a, b, c), angle(coordinates, b, c, d)) > STRAIGHT_DEGREES;
    return [isStraight ? NaN : dihedral(coordinates, a, b, c, d)];
  },
  topological_distance({ molecule }, [a, b]) {
    const bonds = graphOf(molecule).distances[a][b];
    return [bonds === UNCONNECTED ? NaN : bonds];
  },
  bond_order: ({ properties }, [a, b]) => [
    findPairValue(properties.pairValues.bond_order ?? [], a, b) ?? NaN,
  ],
  charge: ({ properties }, [atom], { scheme }) => [properties.atomValues[`${scheme}_charge`]?.[atom] ?? NaN],
  shielding: ({ properties }, [atom]) => [properties.atomValues.shielding_ppm?.[atom] ?? NaN],
  sterimol({ molecule, coordinates }, [from, to]) {
    const { neighbours } = graphOf(molecule);
    const substituent = new Set([to]);
    for (const atom of substituent)
      for (const next of neighbours[atom]) if (next !== from) substituent.add(next);
    const size = sterimol({ atoms: molecule.atoms, coordinates }, from, to, [...substituent]);
    return [size.lengthA, size.leastWidthA, size.greatestWidthA];
  },
  buried_volume: ({ molecule, coordinates }, [centre], measure, { excluded }) => [
    buriedVolume({ atoms: molecule.atoms, coordinates }, sphereOn(molecule, centre, measure, excluded)),
  ],
};

export function sphereOn(
  { atoms }: Molecule,
  centre: number,
  { radius, hydrogens }: Pick<Measure, 'radius' | 'hydrogens'>,
  excluded: readonly number[],
): BuriedSphere {
  const occupants = [...atoms.keys()].filter(
    (atom) => atom !== centre && !excluded.includes(atom) && (hydrogens || atoms[atom].element !== 'H'),
  );
  return { centre, radiusA: radius, occupants };
}

/** Whether the sites give one value: all matches are equivalent, or the measure says how to combine them. */
export const isDecided = (measure: Pick<Measure, 'combine'>, { groups }: Sites): boolean =>
  groups.length === 1 || (groups.length > 1 && measure.combine !== null);

/** The measure's columns for one conformer. Empty when it is undecided or a match has no value. */
export function measureValues(measure: Measure, sites: Sites, subject: Subject): Record<string, number> {
  if (!isDecided(measure, sites)) return {};
  const { groups } = sites;
  const read = groups.map((group) =>
    group.map((atoms) => readings[measure.type](subject, atoms, measure, sites)),
  );
  const isDihedral = measure.type === 'dihedral';
  const entries = measureColumns(measure).map(({ name }, column): [string, number] => {
    const byGroup = read.map((group, index) => {
      const values = group.map((reading) => reading[column]);
      return isDihedral ? equivalentDihedral(subject.molecule, groups[index], values) : mean(values);
    });
    if (groups.length === 1) return [name, byGroup[0]];
    const isUnsigned = isDihedral && subject.molecule.achiral;
    const values = isUnsigned ? byGroup.map(Math.abs) : byGroup;
    if (measure.combine !== 'mean') return [name, Math[measure.combine!](...values)];
    const byMatch = values.flatMap((value, index) => groups[index].map(() => value));
    return [name, isDihedral && !isUnsigned ? (circularMean(byMatch) ?? NaN) : mean(byMatch)];
  });
  return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value)));
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

/** One angle for equivalent matches, which a plain or circular mean would often cancel to nothing. */
function equivalentDihedral(molecule: Molecule, matches: number[][], degrees: number[]): number {
  if (matches.length === 1) return degrees[0];
  const { neighbours } = graphOf(molecule);
  const oriented = matches.map((atoms, index) => ({
    atoms: atoms[1] < atoms[2] ? atoms : atoms.toReversed(),
    degrees: degrees[index],
  }));
  const byAxis = [...Map.groupBy(oriented, ({ atoms }) => `${atoms[1]}-${atoms[2]}`).values()].map(
    (about) => {
      // An end whose n substituents all match, like a phenyl or a methyl, repeats every 360°/n.
      const foldAt = (end: number, axis: number) => {
        const count = new Set(about.map(({ atoms }) => atoms[end])).size;
        return count === neighbours[about[0].atoms[axis]].length - 1 ? count : 1;
      };
      const [near, far] = [foldAt(0, 1), foldAt(3, 2)];
      const fold = near === far ? near : near * far;
      const folded = (circularMean(about.map((match) => fold * match.degrees)) ?? NaN) / fold;
      return fold > 1 ? Math.abs(folded) : folded;
    },
  );
  if (byAxis.length === 1) return byAxis[0];
  return molecule.achiral ? mean(byAxis.map(Math.abs)) : (circularMean(byAxis) ?? NaN);
}

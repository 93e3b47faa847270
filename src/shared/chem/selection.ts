import type { Molecule } from '../model/molecule.ts';
import type { Drop } from '../model/product.ts';
import { averageLinkage, cutIntoClusters, rmsdMatrix } from './clustering.ts';
import { shapeOf, shapeRmsd, type Shape } from './shape-comparison.ts';

export interface Candidate {
  conformerId: string;
  coordinates: number[];
  relativeEnergyKcalMol: number;
  weight: number;
}

/** Applied in this order. Null turns one off. */
interface Criteria {
  energy_window: number | null;
  cumulative_population: number | null;
  rmsd_threshold: number | null;
  clusters: number | null;
  max_conformers: number | null;
}

/** Takes the candidates most stable first. The first always stays. */
export function selectConformers(
  molecule: Molecule,
  candidates: readonly Candidate[],
  criteria: Criteria,
): Drop[] {
  const { energy_window: window, cumulative_population: population, rmsd_threshold: rmsd } = criteria;
  const { clusters, max_conformers: count } = criteria;
  const drops: Drop[] = [];
  let kept = candidates;
  function dropWhere(reason: string, objection: (candidate: Candidate, rank: number) => string | false) {
    kept = kept.filter((candidate, rank) => {
      const message = objection(candidate, rank);
      if (message) drops.push({ conformerId: candidate.conformerId, reason, message });
      return !message;
    });
  }

  if (window !== null) {
    dropWhere(
      'energy_window',
      ({ relativeEnergyKcalMol: above }) =>
        above > window && `${above.toFixed(2)} kcal/mol above the most stable; the window is ${window}.`,
    );
  }
  if (population !== null && population < 1) {
    let covered = 0;
    dropWhere('population', ({ weight }, rank) => {
      if (rank > 0 && covered >= population) {
        return `More stable conformers already hold ${(100 * covered).toFixed(1)} % of the population.`;
      }
      covered += weight;
      return false;
    });
  }
  if (rmsd !== null) {
    const distinct = new Map<string, Shape>();
    dropWhere('rmsd', ({ conformerId, coordinates }) => {
      const shape = shapeOf(molecule, coordinates);
      for (const [otherId, other] of distinct) {
        const apart = shapeRmsd(other, shape, rmsd);
        if (apart < rmsd) return `RMSD ${apart.toFixed(2)} Å from the more stable ${otherId}.`;
      }
      distinct.set(conformerId, shape);
      return false;
    });
  }
  if (clusters !== null && kept.length > clusters) {
    const matrix = rmsdMatrix(kept.map(({ coordinates }) => shapeOf(molecule, coordinates)));
    const representedBy = new Map(
      cutIntoClusters(averageLinkage(matrix), clusters).flatMap(([first, ...rest]) =>
        rest.map((rank) => [rank, kept[first].conformerId]),
      ),
    );
    dropWhere(
      'cluster',
      (_, rank) => representedBy.has(rank) && `Its cluster is represented by ${representedBy.get(rank)}.`,
    );
  }
  if (count !== null) {
    dropWhere(
      'max_conformers',
      (_, rank) => rank >= count && `Number ${rank + 1} in stability; ${count} are kept.`,
    );
  }
  return drops;
}

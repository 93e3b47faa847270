import type { Molecule } from '../model/molecule.ts';
import { autocorrelationLags } from '../model/property.ts';
import { atomMassDa, element } from './elements.ts';
import { distance, position, type Positions } from './geometry.ts';
import { graphOf } from './graph.ts';
import { principalFrame } from './inertia.ts';

/** An axis along which the atoms stray less than this holds only the noise of a flat or linear molecule. */
const FLAT_RMS_A = 0.05;

export function autocorrelations(molecule: Molecule, coordinates: Positions): Record<string, number> {
  const carbon = element('C').massDa;
  const weights = molecule.atoms.map((atom) => atomMassDa(atom) / carbon);
  return { ...moran(weights, coordinates), ...hats(molecule, weights, coordinates) };
}

/** Moran's I over distances. A pair is shared between the two nearest lags, so that no value jumps at an edge. */
function moran(weights: number[], coordinates: Positions): Record<string, number> {
  if (weights.every((weight) => weight === weights[0])) return {};
  const mean = weights.reduce((sum, weight) => sum + weight) / weights.length;
  const deviations = weights.map((weight) => weight - mean);
  const variance = deviations.reduce((sum, deviation) => sum + deviation ** 2, 0) / weights.length;
  const products = new Float64Array(autocorrelationLags.length + 2);
  const pairs = new Float64Array(products.length);
  for (let a = 0; a < weights.length; a++) {
    for (let b = 0; b < a; b++) {
      const length = distance(coordinates, a, b);
      const below = Math.floor(length);
      for (let lag = below; lag <= below + 1 && lag < pairs.length; lag++) {
        const share = 1 - Math.abs(length - lag);
        pairs[lag] += share;
        products[lag] += share * deviations[a] * deviations[b];
      }
    }
  }
  return Object.fromEntries(
    autocorrelationLags
      .filter((lag) => pairs[lag] > 1e-6)
      .map((lag) => [`moran_mass_${lag}`, products[lag] / pairs[lag] / variance]),
  );
}

/** Consonni, Todeschini and Pavan, J. Chem. Inf. Comput. Sci. 42, 682 (2002). */
function hats(molecule: Molecule, weights: number[], coordinates: Positions): Record<string, number> {
  const frame = principalFrame(coordinates);
  const axes = [0, 1, 2].filter((axis) => frame.spreads[axis] > weights.length * FLAT_RMS_A ** 2);
  const terms = weights.map((weight, atom) => {
    const point = position(frame.coordinates, atom);
    return weight * axes.reduce((leverage, axis) => leverage + point[axis] ** 2 / frame.spreads[axis], 0);
  });
  const { distances } = graphOf(molecule);
  const sums = [0, ...autocorrelationLags].map(() => 0);
  for (let a = 0; a < terms.length; a++) {
    for (let b = 0; b <= a; b++) if (distances[a][b] in sums) sums[distances[a][b]] += terms[a] * terms[b];
  }
  return Object.fromEntries(sums.map((sum, lag) => [`hats_mass_${lag}`, sum]));
}

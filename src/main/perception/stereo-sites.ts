import { isMetal } from '../../shared/chem/elements.ts';
import { dihedral, signedVolume } from '../../shared/chem/geometry.ts';
import type { Coordinates, StereoBond, StereoCentre } from '../../shared/model/molecule.ts';
import { type Graph, inverted, neighboursIn, reachable } from './graph.ts';

/** A centre or double bond that may carry stereo, in the configuration that is picked by default. */
export type StereoSite = ({ centre: StereoCentre } | { bond: StereoBond }) & {
  /** The centre, or both atoms of the bond. */
  atoms: number[];
  /** Two substituents are alike, so it counts only together with other stereo, as in a cis or trans ring. */
  dependent: boolean;
};

const tetrahedral = new Set(['C', 'N', 'B', 'Si', 'Ge', 'Sn', 'P', 'As', 'S']);
/** Amines and carbanions invert freely; these do not. */
const pyramidal = new Set(['P', 'As', 'S', 'Se']);
const SMALLEST_RING_WITH_TRANS_BOND = 8;
const SMALLEST_RING_THAT_PREFERS_TRANS = 12;

/** Every place where the graph could have stereo, whether it states it or not. Needs symmetry classes. */
export function stereoSites(graph: Graph): StereoSite[] {
  const { atoms, bonds } = graph;
  const neighbours = neighboursIn(graph);
  const multipleBonds = atoms.map(() => 0);
  for (const bond of bonds) if (bond.order > 1) for (const atom of bond.atoms) multipleBonds[atom]++;
  const classOf = (atom: number) => atoms[atom].symmetryClass;
  const alikeAmong = (around: number[]) =>
    around.filter((atom) => around.some((other) => other !== atom && classOf(other) === classOf(atom)));
  const isLeaf = (atom: number) => neighbours[atom].length === 1;
  const isHydrogen = (atom: number) => atoms[atom].element === 'H';
  const isAcidOxygen = (atom: number) =>
    atoms[atom].element === 'O' && neighbours[atom].filter((next) => !isHydrogen(next)).length === 1;

  /** `alike` pairs an atom of the site with one of two substituents that cannot be told apart. */
  let sites: { site: StereoSite; alike: [number, number][] }[] = [];
  neighbours.forEach((around, atom) => {
    const { element, aromatic } = atoms[atom];
    const isPyramid = around.length === 3 && pyramidal.has(element) && !aromatic;
    if (!isPyramid && !(around.length === 4 && tetrahedral.has(element))) return;
    const alike = alikeAmong(around);
    if (alike.some(isLeaf) || (element !== 'C' && around.some(isHydrogen) && (element === 'N' || isPyramid)))
      return;
    // The oxygens of a phosphate or a sulfinic acid trade their proton.
    if (pyramidal.has(element) && around.filter(isAcidOxygen).length > 1) return;
    // A ring that lies on a metal is still flat.
    if (element === 'C' && multipleBonds[atom] > 0) return;
    if (element === 'C' && atoms[atom].formalCharge !== 0 && isOnMetalFace(graph, neighbours, atom)) return;
    if (isPyramid && element === 'P' && multipleBonds[atom] > 0) return;
    const [a, b, c] = around.toSorted((x, y) => classOf(y) - classOf(x));
    const site = {
      centre: { atom, neighbours: [a, b, c] } as StereoCentre,
      atoms: [atom],
      dependent: alike.length > 0,
    };
    sites.push({ site, alike: alike.map((next) => [atom, next]) });
  });

  for (const { atoms: ends, order, aromatic } of bonds) {
    if (order !== 2 || aromatic) continue;
    const sides = ends.map((end) => neighbours[end].filter((next) => !ends.includes(next)));
    const canHoldStereo = ends.every((end, side) => {
      const { element } = atoms[end];
      if (multipleBonds[end] > 1 || alikeAmong(sides[side]).some(isLeaf)) return false;
      if (sides[side].some((next) => isMetal(atoms[next].element))) return false;
      if (sides[side].length === 2) return element === 'C' || element === 'N';
      return sides[side].length === 1 && (element === 'N' || element === 'P') && !isHydrogen(sides[side][0]);
    });
    if (!canHoldStereo) continue;
    const ring = pathAround(neighbours, ends);
    if (ring && ring.length < SMALLEST_RING_WITH_TRANS_BOND) continue;
    const [a, d] = ends.map((end, side) => {
      const bulk = (atom: number) =>
        ring?.includes(atom) ? Infinity : reachable(neighbours, atom, end).length;
      return sides[side].toSorted((x, y) => bulk(y) - bulk(x) || classOf(y) - classOf(x))[0];
    });
    const cis = ring !== undefined && ring.length < SMALLEST_RING_THAT_PREFERS_TRANS;
    const alike = ends.flatMap((end, side) =>
      alikeAmong(sides[side]).map((next): [number, number] => [end, next]),
    );
    sites.push({
      site: { bond: { atoms: [a, ...ends, d], cis }, atoms: ends, dependent: alike.length > 0 },
      alike,
    });
  }

  // Like substituents can differ only through stereo that lies inside them.
  for (let count = Infinity; sites.length < count;) {
    count = sites.length;
    const siteAtoms = new Set(sites.flatMap(({ site }) => site.atoms));
    sites = sites.filter(({ alike }) =>
      alike.every(([atom, next]) => reachable(neighbours, next, atom).some((far) => siteAtoms.has(far))),
    );
  }
  return sites.map(({ site }) => site);
}

const isOnMetalFace = ({ atoms }: Graph, neighbours: number[][], atom: number): boolean =>
  neighbours[atom].some(
    (metal) =>
      isMetal(atoms[metal].element) && neighbours[atom].some((next) => neighbours[metal].includes(next)),
  );

/** The atoms of the smallest ring through a bond. */
function pathAround(neighbours: number[][], [start, end]: [number, number]): number[] | undefined {
  const cameFrom = new Map([[start, -1]]);
  for (const atom of cameFrom.keys()) {
    for (const next of neighbours[atom]) {
      if (!cameFrom.has(next) && !(atom === start && next === end)) cameFrom.set(next, atom);
    }
    if (!cameFrom.has(end)) continue;
    const ring: number[] = [];
    for (let step = end; step >= 0; step = cameFrom.get(step) ?? -1) ring.push(step);
    return ring;
  }
  return undefined;
}

/** In Å³. A tetrahedral carbon spans about 2.5. */
const FLATTEST_CENTRE = 0.3;

/** The graph with the given centres and bonds set as the coordinates have them. Flat centres stay open. */
export function measureStereo(graph: Graph, xyz: Coordinates, centres: number[], bonds: number[][]): Graph {
  const neighbours = neighboursIn(graph);
  const placed = (atom: number) => neighbours[atom].filter((next) => 3 * next < xyz.length);
  const stereoCentres = centres.flatMap((atom) => {
    // The volume of three heavy neighbours is the surest; it is small only in a see-saw shape.
    const [a, b, c] = placed(atom).sort((x, y) => neighbours[y].length - neighbours[x].length);
    const volume = c === undefined ? 0 : signedVolume(xyz, atom, a, b, c);
    const centre: StereoCentre = { atom, neighbours: [a, b, c] };
    return Math.abs(volume) < FLATTEST_CENTRE ? [] : [volume > 0 ? centre : inverted(centre)];
  });
  const stereoBonds = bonds.flatMap(([b, c]): StereoBond[] => {
    const [a, d] = [placed(b).find((next) => next !== c), placed(c).find((next) => next !== b)];
    if (a === undefined || d === undefined) return [];
    return [{ atoms: [a, b, c, d], cis: Math.abs(dihedral(xyz, a, b, c, d)) < 90 }];
  });
  return { ...graph, stereoCentres, stereoBonds };
}

import type { Topology } from '../topology.ts';

export type BondKind = 1 | 2 | 3 | 'aromatic';

/** An atom as MMFF's typing rules see it: linked to its neighbours, with MMFF's own aromaticity. */
export interface Site {
  index: number;
  element: string;
  formalCharge: number;
  /** The sum of its bond orders. */
  valence: number;
  neighbours: Site[];
  bonds: Map<Site, BondKind>;
  ringSizes: number[];
  aromaticRings: Site[][];
}

export function sitesOf({ molecule, rings, ringsAt }: Topology): Site[] {
  const sites = molecule.atoms.map(({ element, formalCharge }, index): Site => ({
    index,
    element,
    formalCharge,
    valence: 0,
    neighbours: [],
    bonds: new Map(),
    ringSizes: ringsAt[index].map((ring) => ring.length),
    aromaticRings: [],
  }));
  for (const { atoms, order } of molecule.bonds) {
    for (const [from, to] of [atoms, atoms.toReversed()]) {
      sites[from].neighbours.push(sites[to]);
      sites[from].bonds.set(sites[to], order);
      sites[from].valence += order;
    }
  }
  const candidates = rings.filter((ring) => ring.length === 5 || ring.length === 6);
  markAromaticRings(candidates.map((ring) => ring.map((atom) => sites[atom])));
  return sites;
}

/** One ring's verdict can decide that of a ring fused to it, so the rings are judged until none changes. */
function markAromaticRings(rings: Site[][]): void {
  const aromatic = new Set<Site[]>();
  for (let count = -1; count < aromatic.size;) {
    count = aromatic.size;
    for (const ring of rings) {
      if (aromatic.has(ring) || !hasSextet(ring)) continue;
      aromatic.add(ring);
      for (const site of ring) site.aromaticRings.push(ring);
    }
  }
  for (const ring of aromatic) {
    ring.forEach((site, place) => {
      const next = ring[(place + 1) % ring.length];
      site.bonds.set(next, 'aromatic');
      next.bonds.set(site, 'aromatic');
    });
  }
}

function hasSextet(ring: Site[]): boolean {
  const givesOneElectron = (site: Site) =>
    doubleBondedTo(site).some((partner) => ring.includes(partner) || partner.aromaticRings.length > 0);
  const givesLonePair = (site: Site) =>
    site.valence === site.neighbours.length &&
    (site.element === 'N' ? site.valence <= 3 : ['O', 'S'].includes(site.element) && site.valence === 2);
  const others = ring.filter((site) => !givesOneElectron(site));
  return others.length === 6 - ring.length && others.every(givesLonePair);
}

export const doubleBondedTo = (site: Site): Site[] =>
  site.neighbours.filter((next) => site.bonds.get(next) === 2);

/** The neighbours of one element and, if given, with that many neighbours of their own. */
export const around = (site: Site, element: string, degree?: number): Site[] =>
  site.neighbours.filter(
    (next) => next.element === element && (degree === undefined || next.neighbours.length === degree),
  );

export const isAromatic = (site: Site, ringSize?: number): boolean =>
  site.aromaticRings.some((ring) => ringSize === undefined || ring.length === ringSize);

export const isNOxide = (site: Site): boolean =>
  site.element === 'N' && site.neighbours.length >= 3 && around(site, 'O', 1).length > 0;

import type { StereoBond, StereoCentre } from '../../shared/model/molecule.ts';
import { bridgeheadPairs, pointOutward } from './bridgeheads.ts';
import { type Graph, inverted, mirrored, neighboursIn } from './graph.ts';
import { stereoSites } from './stereo-sites.ts';
import { matchAtoms } from './symmetry.ts';

/** Sites that turn over as one: a centre, a double bond, or bridgeheads that fix each other. */
interface Choice {
  centres: StereoCentre[];
  bonds: StereoBond[];
  /** Turning it over is sure to give another compound. */
  certain: boolean;
}

export interface OpenStereo {
  /** With the centres that follow from the stated ones. The very same object where there are none. */
  graph: Graph;
  /** Empty where the graph stands for one compound. */
  choices: Choice[];
  /** Stated bridgeheads of which one points into a small cage. */
  insideOut?: [number, number];
}

/** Up to bicyclo[2.2.2], no compound has an inverted bridgehead. */
const LARGEST_IMPOSSIBLE_CAGE = 6;
const MAX_CHOICES_TRIED_IN_FULL = 4;
const MAX_CHOICES_ENUMERATED = 11;

const isSame = (a: Graph, b: Graph) => matchAtoms(a, b) !== undefined;

export function findOpenStereo(stated: Graph): OpenStereo {
  const sites = stereoSites(stated);
  const statedCentres = new Map(stated.stereoCentres.map((centre) => [centre.atom, centre]));
  const statedEnds = new Set(stated.stereoBonds.flatMap(({ atoms }) => [atoms[1], atoms[2]]));
  const centreAtoms = sites.flatMap((site) => ('centre' in site ? site.atoms : []));
  const pairs = centreAtoms.length < 2 ? [] : bridgeheadPairs(neighboursIn(stated), centreAtoms);
  const insideOut = pairs.find((pair) => {
    const [first, second] = pair.atoms.map((atom) => statedCentres.get(atom));
    const isCage = pair.size <= LARGEST_IMPOSSIBLE_CAGE && !pair.bridges[0].includes(pair.atoms[1]);
    return isCage && first && second && !pointOutward(pair, first, second);
  })?.atoms;

  const settled = new Map(statedCentres);
  /** Sets the bridgeheads that follow from `centres`, and appends them. */
  const spread = (centres: StereoCentre[]) => {
    for (const known of centres) {
      for (const pair of pairs) {
        const side = 1 - pair.atoms.indexOf(known.atom);
        if (side > 1 || settled.has(pair.atoms[side])) continue;
        const trial = { atom: pair.atoms[side], neighbours: pair.bridges[side] } as StereoCentre;
        const fits = side === 1 ? pointOutward(pair, known, trial) : pointOutward(pair, trial, known);
        const centre = fits ? trial : inverted(trial);
        settled.set(centre.atom, centre);
        centres.push(centre);
      }
    }
    return centres;
  };
  const stereoCentres = spread([...stated.stereoCentres]);
  const graph = stereoCentres.length > statedCentres.size ? { ...stated, stereoCentres } : stated;

  const choices: Choice[] = [];
  const classOf = ({ atoms }: { atoms: number[] }) => stated.atoms[atoms[0]].symmetryClass;
  for (const site of sites.toSorted((a, b) => classOf(b) - classOf(a))) {
    if ('bond' in site) {
      if (!statedEnds.has(site.atoms[0]))
        choices.push({ centres: [], bonds: [site.bond], certain: !site.dependent });
    } else if (!settled.has(site.centre.atom)) {
      settled.set(site.centre.atom, site.centre);
      const centres = spread([site.centre]);
      choices.push({ centres, bonds: [], certain: !site.dependent && centres.length === 1 });
    }
  }
  const all = { graph, choices };
  return {
    graph,
    choices: choices.filter((choice, index) => choice.certain || matters(all, index)),
    insideOut,
  };
}

/** Whether turning one choice over ever gives another compound. In adamantane it does not. */
function matters(open: OpenStereo, index: number): boolean {
  const { length } = open.choices;
  const settings =
    length <= MAX_CHOICES_TRIED_IN_FULL
      ? Array.from({ length: 2 ** length }, (_, bits) => (at: number) => ((bits >> at) & 1) === 1)
      : [() => false, ...open.choices.slice(0, 16).map((_, one) => (at: number) => at === one)];
  return settings.some((isTurned) => {
    if (isTurned(index)) return false;
    const turned = isomerOf(open, (at) => at === index || isTurned(at));
    return !isSame(isomerOf(open, isTurned), turned);
  });
}

/** By default: trans double bonds, except in medium rings, and one fixed hand at each centre. */
export function isomerOf({ graph, choices }: OpenStereo, isTurned = (_choice: number) => false): Graph {
  return {
    ...graph,
    stereoCentres: [
      ...graph.stereoCentres,
      ...choices.flatMap(({ centres }, at) => (isTurned(at) ? centres.map(inverted) : centres)),
    ],
    stereoBonds: [
      ...graph.stereoBonds,
      ...choices.flatMap(({ bonds }, at) =>
        bonds.map((bond) => ({ ...bond, cis: bond.cis !== isTurned(at) })),
      ),
    ],
  };
}

/** One of each pair of enantiomers, the default isomer first. Undefined where there are more than `limit`. */
export function diastereomers(open: OpenStereo, limit: number): Graph[] | undefined {
  if (open.choices.length > MAX_CHOICES_ENUMERATED) return undefined;
  const found: Graph[] = [];
  for (let bits = 0; bits < 2 ** open.choices.length; bits++) {
    const isomer = isomerOf(open, (at) => ((bits >> at) & 1) === 1);
    const image = mirrored(isomer);
    if (found.some((other) => isSame(isomer, other) || isSame(image, other))) continue;
    if (found.push(isomer) > limit) return undefined;
  }
  return found;
}

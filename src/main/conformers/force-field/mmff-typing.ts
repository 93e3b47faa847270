// The numeric atom types of Halgren, J. Comput. Chem. 17, 490 (1996), table III. Where the paper leaves a
// case open, the choice is RDKit's, so that energies can be compared.
import { around, doubleBondedTo, isAromatic, isNOxide, type Site } from './mmff-sites.ts';

type TypeNumber = number | undefined;

// prettier-ignore
const FREE_IONS: Record<string, number> = {
  'Fe2': 87, 'Fe3': 88, 'F-1': 89, 'Cl-1': 90, 'Br-1': 91, 'Li1': 92, 'Na1': 93, 'K1': 94, 'Zn2': 95,
  'Ca2': 96, 'Cu1': 97, 'Cu2': 98, 'Mg2': 99,
};

// By element and number of neighbours.
// prettier-ignore
const PLAIN_TYPES: Record<string, number> = {
  F1: 11, Cl1: 12, Br1: 13, I1: 14, Si4: 19, P4: 25, P3: 26, P2: 75, Cl4: 77,
};

export function typeOf(site: Site): TypeNumber {
  const degree = site.neighbours.length;
  if (degree === 0) return FREE_IONS[`${site.element}${site.formalCharge}`];
  const aromaticType = fiveRingType(site) ?? sixRingType(site);
  if (aromaticType) return aromaticType;
  switch (site.element) {
    case 'H':
      return hydrogenType(site.neighbours[0]);
    case 'C':
      return carbonType(site);
    case 'N':
      return nitrogenType(site);
    case 'O':
      return oxygenType(site);
    case 'S':
      return sulfurType(site);
    default:
      return PLAIN_TYPES[`${site.element}${degree}`];
  }
}

const isChalcogen = ({ element }: Site) => element === 'O' || element === 'S';

/** Types in a five-membered aromatic ring follow the distance to the atom that gives the lone pair. */
function fiveRingType(site: Site): TypeNumber {
  const rings = site.aromaticRings.filter((ring) => ring.length === 5);
  if (rings.length === 0) return undefined;
  if (isChalcogen(site)) return site.element === 'O' ? 59 : 44;
  const isDonor = (other: Site) =>
    isChalcogen(other) || (other.element === 'N' && other.neighbours.length === 3 && !isNOxide(other));
  const donors = rings.flat().filter((other) => other !== site && isDonor(other));
  const alpha = donors.filter((donor) => site.bonds.has(donor));
  const beta = donors.filter((donor) => !site.bonds.has(donor));
  const isBoth = alpha.length > 0 && beta.length > 0;
  const leansAlpha = alpha.length > 0 && (!isBoth || alpha.some(isChalcogen));
  const leansBeta = beta.length > 0 && (!isBoth || beta.some(isChalcogen));
  if (site.element === 'N') {
    const isTrigonal = site.neighbours.length === 3;
    if (isNOxide(site)) return 82;
    if (donors.length === 0) return isTrigonal ? 39 : 76;
    if (isTrigonal && !isBoth) return 81;
    return leansAlpha ? 65 : leansBeta ? 66 : 79;
  }
  if (site.element !== 'C') return undefined;
  if (beta.length === 0 && isImidazoliumCarbon(site)) return 80;
  const amongBenzeneCarbons = site.neighbours.every(
    (next) => next.element === 'C' && next.ringSizes.includes(6),
  );
  if (donors.length === 0) return amongBenzeneCarbons ? undefined : 78;
  const shareRing = rings.some((ring) =>
    [alpha, beta].every((side) => side.some((donor) => ring.includes(donor))),
  );
  if (isBoth && !shareRing) return 78;
  return leansAlpha ? 63 : leansBeta ? 64 : 78;
}

function isImidazoliumCarbon(site: Site): boolean {
  const nitrogens = around(site, 'N', 3);
  const inFiveRing = nitrogens.filter((nitrogen) => isAromatic(nitrogen, 5)).length;
  return (
    ((nitrogens.length === 2 && inFiveRing > 0) || (nitrogens.length === 3 && inFiveRing === 2)) &&
    nitrogens.some((nitrogen) => nitrogen.formalCharge > 0 && !isNOxide(nitrogen)) &&
    !nitrogens.some((nitrogen) => isAromatic(nitrogen, 6))
  );
}

function sixRingType(site: Site): TypeNumber {
  if (!isAromatic(site, 6)) return undefined;
  if (site.element === 'C') return 37;
  if (site.element !== 'N') return undefined;
  return isNOxide(site) ? 69 : site.neighbours.length === 3 ? 58 : 38;
}

function carbonType(site: Site): TypeNumber {
  const degree = site.neighbours.length;
  if (degree === 1) return 60;
  if (site.valence !== 4) return undefined;
  if (degree === 2) return 4;
  if (degree === 4) return site.ringSizes.includes(3) ? 22 : site.ringSizes.includes(4) ? 20 : 1;
  const partner: Site | undefined = doubleBondedTo(site)[0];
  if (partner?.element === 'N' && partner.neighbours.length !== 2 && around(site, 'N', 3).length >= 2)
    return 57;
  if (around(site, 'O', 1).length >= 2 || around(site, 'S', 1).length >= 2) return 41;
  if (partner?.element === 'C' && site.ringSizes.includes(4)) return 30;
  return partner && ['N', 'O', 'P', 'S'].includes(partner.element) ? 3 : 2;
}

const hasTripleBond = (site: Site, element?: string) =>
  site.neighbours.some((next) => site.bonds.get(next) === 3 && (element ?? next.element) === next.element);

const isOnSulfonyl = (site: Site) =>
  site.neighbours.some((next) => ['S', 'P'].includes(next.element) && around(next, 'O', 1).length >= 2);

function nitrogenType(site: Site): TypeNumber {
  switch (site.neighbours.length) {
    case 1:
      return site.valence === 3 ? 42 : site.valence === 2 ? 47 : undefined;
    case 2:
      return divalentNitrogenType(site);
    case 3:
      return trivalentNitrogenType(site);
    default:
      return isNOxide(site) ? 68 : 34;
  }
}

function divalentNitrogenType(site: Site): TypeNumber {
  if (site.valence === 4) return hasTripleBond(site) ? 61 : 53;
  const partner: Site | undefined = doubleBondedTo(site)[0];
  if (partner?.element === 'O') return 46;
  if (partner?.element === 'C' || partner?.element === 'N') return 9;
  if (around(site, 'S').some((sulfur) => around(sulfur, 'O', 1).length === 1)) return 48;
  return site.valence === 3 && isOnSulfonyl(site) ? 43 : 62;
}

function trivalentNitrogenType(site: Site): TypeNumber {
  const partner: Site | undefined = doubleBondedTo(site)[0];
  if (partner) {
    const oxides = around(site, 'O', 1).length;
    if (oxides > 0) return oxides === 1 ? 67 : 45;
    if (partner.element === 'N' || (partner.element === 'C' && around(partner, 'N', 3).length === 1))
      return 54;
  }
  const carbons = around(site, 'C');
  const sharing = carbons.map(nitrogensSharingCharge);
  if (sharing.includes(2)) return 55;
  if (sharing.includes(3)) return 56;
  if (isOnSulfonyl(site) || carbons.some((carbon) => hasTripleBond(carbon, 'N'))) return 43;
  if (carbons.some((carbon) => doubleBondedTo(carbon).some(isChalcogen))) return 10;
  const isUnsaturated = (carbon: Site) => carbon.neighbours.some((next) => carbon.bonds.get(next) !== 1);
  if (carbons.some(isUnsaturated)) return 40;
  return around(site, 'N').some(delocalisesLonePair) ? 10 : 8;
}

/** 2 for the carbon of an amidinium group, 3 for that of a guanidinium group. */
function nitrogensSharingCharge(carbon: Site): number {
  const nitrogens = around(carbon, 'N', 3).filter((nitrogen) => around(nitrogen, 'O').length < 2);
  const isCationic = nitrogens.some(
    (nitrogen) => nitrogen.formalCharge === 1 && carbon.bonds.get(nitrogen) !== 1,
  );
  const isBesideImine = around(carbon, 'N', 2).some((nitrogen) => carbon.bonds.get(nitrogen) !== 1);
  return isCationic && !isBesideImine && !isAromatic(carbon, 6) ? nitrogens.length : 0;
}

/** Whether an amino group on this nitrogen is that of a triazene or a plain hydrazone. */
function delocalisesLonePair(nitrogen: Site): boolean {
  const isPlain = (carbon: Site) =>
    carbon.neighbours.every((next) => next === nitrogen || !['N', 'O', 'S'].includes(next.element));
  return doubleBondedTo(nitrogen).some(
    (next) => next.element === 'N' || (next.element === 'C' && isPlain(next)),
  );
}

function oxygenType(site: Site): TypeNumber {
  if (site.neighbours.length === 3) return 49;
  if (site.neighbours.length === 2) return site.valence === 3 ? 51 : around(site, 'H').length === 2 ? 70 : 6;
  if (site.valence > 2) return undefined;
  const [host] = site.neighbours;
  const oxygens = around(host, 'O', 1).length;
  const isDouble = site.valence === 2;
  switch (host.element) {
    case 'H':
      return 35;
    case 'C':
      return oxygens >= 2 ? 32 : isDouble ? 7 : 35;
    case 'N':
      return oxygens >= 2 ? 32 : isDouble ? 7 : host.valence === 4 ? 32 : 35;
    case 'S':
      // A sulfoxide is the same whether it is drawn with a double bond or with charges.
      return (isDouble || host.formalCharge === 1) &&
        host.neighbours.length < 4 &&
        oxygens + around(host, 'N', 2).length + around(host, 'S', 1).length === 1
        ? 7
        : 32;
    case 'P':
    case 'Cl':
      return 32;
    default:
      return undefined;
  }
}

function sulfurType(site: Site): TypeNumber {
  const partners = doubleBondedTo(site).map(({ element }) => element);
  switch (site.neighbours.length) {
    case 1:
      return partners.includes('C') && around(site.neighbours[0], 'S', 1).length < 2 ? 16 : 72;
    case 2:
      return partners.includes('O') ? 74 : 15;
    case 3: {
      const oxides = around(site, 'O', 1).length + around(site, 'N', 2).length;
      if (oxides === 2) return partners.includes('C') ? 18 : 73;
      return oxides > 0 && around(site, 'S', 1).length > 0 ? 73 : 17;
    }
    default:
      return 18;
  }
}

// By the type of the nitrogen or oxygen.
// prettier-ignore
const POLAR_HYDROGENS: Record<number, number> = {
  8: 23, 39: 23, 62: 23, 67: 23, 68: 23, 34: 36, 54: 36, 55: 36, 56: 36, 58: 36, 81: 36, 9: 27,
  49: 50, 51: 52, 70: 31, 35: 21,
};

function hydrogenType(host: Site): TypeNumber {
  if (host.element === 'C' || host.element === 'Si') return 5;
  if (host.element === 'P' || host.element === 'S') return 71;
  if (host.element !== 'N' && host.element !== 'O') return undefined;
  return POLAR_HYDROGENS[typeOf(host) ?? 0] ?? (host.element === 'N' ? 28 : hydroxylHydrogenType(host));
}

function hydroxylHydrogenType(oxygen: Site): number {
  const bearer = oxygen.neighbours.find((next) => next.element !== 'H')!;
  if (bearer.element === 'P') return 24;
  if (bearer.element === 'S') return 33;
  if (bearer.element !== 'C') return 21;
  const partners = bearer.neighbours.filter(
    (next) => next !== oxygen && [2, 'aromatic'].includes(bearer.bonds.get(next)!),
  );
  if (partners.some(({ element }) => element === 'O')) return 24;
  return partners.some(({ element }) => element === 'C' || element === 'N') ? 29 : 21;
}

import { agreeWithin, type Fingerprint } from './fingerprint.ts';

export interface Member {
  variables: Float64Array;
  energyKcalMol: number;
  fingerprint: Fingerprint;
  outline: Float32Array;
  /** How many starts have been derived from it. */
  offspring: number;
}

// Looser in energy than a minimisation, so that one shape with its methyl groups turned is kept once, at its best.
const SAME_ENERGY_KCAL_MOL = 0.5;
const SAME_DISTANCE_A = 0.2;

/** The distinct minima found so far, lowest first. */
export class Pool {
  readonly members: Member[] = [];

  /** The number of members below an energy. */
  countBelow(energyKcalMol: number): number {
    let [low, high] = [0, this.members.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.members[middle].energyKcalMol < energyKcalMol) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  findTwin(energyKcalMol: number, fingerprint: Fingerprint): Member | undefined {
    const end = this.countBelow(energyKcalMol + SAME_ENERGY_KCAL_MOL);
    for (let index = this.countBelow(energyKcalMol - SAME_ENERGY_KCAL_MOL); index < end; index++) {
      if (agreeWithin(this.members[index].fingerprint, fingerprint, SAME_DISTANCE_A))
        return this.members[index];
    }
    return undefined;
  }

  add(member: Member): void {
    this.members.splice(this.countBelow(member.energyKcalMol), 0, member);
  }

  remove(member: Member): void {
    this.members.splice(this.members.indexOf(member), 1);
  }
}

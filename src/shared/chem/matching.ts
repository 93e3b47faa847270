/**
 * Pairs up the free valences ("slots") of bonded atoms into multiple bonds: a maximum matching, by Edmonds'
 * blossom algorithm (Can. J. Math. 1965, 17, 449). A slot that is paired stays paired as the matching grows,
 * so the atoms that are let in first are served first.
 */
export class Matching {
  private readonly slotsOf: number[][];
  private readonly atomOf: number[] = [];
  private readonly neighbours: number[][];
  private readonly mate: number[];
  /** Whether each slot may be paired anew. */
  private readonly open: boolean[];
  /** Slots that may be taken, but that look for no partner themselves. */
  private readonly spare = new Set<number>();

  /** Each atom has `slots` that want a partner, and `spareSlots` that it can offer. */
  constructor(slots: number[], neighbours: number[][], spareSlots: number[] = []) {
    this.neighbours = neighbours;
    this.slotsOf = slots.map((count, atom) =>
      Array.from({ length: count + (spareSlots[atom] ?? 0) }, (_, index) => {
        if (index >= count) this.spare.add(this.atomOf.length);
        return this.atomOf.push(atom) - 1;
      }),
    );
    this.mate = this.atomOf.map(() => -1);
    this.open = this.atomOf.map(() => false);
  }

  freeSlots(atom: number): number {
    return this.slotsOf[atom].filter((slot) => this.mate[slot] < 0 && !this.spare.has(slot)).length;
  }

  pairsBetween(a: number, b: number): number {
    return this.slotsOf[a].filter((slot) => this.atomOf[this.mate[slot]] === b).length;
  }

  /** Pairs two atoms for good. False where either has no slot left. */
  pair(a: number, b: number): boolean {
    const [first, second] = [a, b].map((atom) => this.slotsOf[atom].find((slot) => this.mate[slot] < 0));
    if (first === undefined || second === undefined) return false;
    this.mate[first] = second;
    this.mate[second] = first;
    return true;
  }

  /** Lets these atoms in, and pairs as many of their slots as can be, in the order given. */
  grow(atoms: number[]): void {
    for (const slot of atoms.flatMap((atom) => this.slotsOf[atom])) {
      if (this.mate[slot] < 0 && !this.spare.has(slot)) this.open[slot] = true;
    }
    while (this.growOnce(atoms));
  }

  /** Lets in the spare slots of these atoms. */
  offer(atoms: number[]): void {
    for (const slot of atoms.flatMap((atom) => this.slotsOf[atom]))
      if (this.mate[slot] < 0) this.open[slot] = true;
  }

  /** Adds one pair, starting from the first of these atoms that can. */
  growOnce(atoms: number[], from: 'wanting' | 'spare' = 'wanting'): boolean {
    const isRoot = (slot: number) =>
      this.open[slot] && this.mate[slot] < 0 && this.spare.has(slot) === (from === 'spare');
    return atoms.some((atom) => this.slotsOf[atom].some((slot) => isRoot(slot) && this.augment(slot)));
  }

  /** Frees one paired slot of an atom for good; its partner looks for another. */
  release(atom: number): boolean {
    const slot = this.slotsOf[atom].find((own) => this.mate[own] >= 0 && !this.spare.has(own));
    if (slot === undefined) return false;
    const partner = this.mate[slot];
    this.mate[slot] = this.mate[partner] = -1;
    this.open[slot] = false;
    this.open[partner] = !this.spare.has(partner);
    if (this.open[partner]) this.augment(partner);
    return true;
  }

  private augment(root: number): boolean {
    const { mate, atomOf } = this;
    const parent = mate.map(() => -1);
    const base = mate.map((_, slot) => slot);
    const queue = new Set([root]);
    const commonBase = (a: number, b: number) => {
      const above = new Set<number>();
      for (let slot = base[a]; ; slot = base[parent[mate[slot]]]) {
        above.add(slot);
        if (mate[slot] < 0) break;
      }
      let slot = base[b];
      while (!above.has(slot)) slot = base[parent[mate[slot]]];
      return slot;
    };
    const shrinkBlossom = (a: number, b: number) => {
      const stem = commonBase(a, b);
      const inside = new Set<number>();
      for (let [slot, child] of [
        [a, b],
        [b, a],
      ]) {
        for (; base[slot] !== stem; slot = parent[child]) {
          inside.add(base[slot]).add(base[mate[slot]]);
          parent[slot] = child;
          child = mate[slot];
        }
      }
      base.forEach((own, slot) => {
        if (!inside.has(own)) return;
        base[slot] = stem;
        queue.add(slot);
      });
    };
    for (const slot of queue) {
      for (const next of this.neighbours[atomOf[slot]].flatMap((atom) => this.slotsOf[atom])) {
        if (!this.open[next] || base[slot] === base[next] || mate[slot] === next) continue;
        if (this.spare.has(slot) && this.spare.has(next)) continue;
        // No more than a triple bond.
        if (this.pairsBetween(atomOf[slot], atomOf[next]) >= 2) continue;
        if (next === root || (mate[next] >= 0 && parent[mate[next]] >= 0)) shrinkBlossom(slot, next);
        else if (parent[next] < 0) {
          parent[next] = slot;
          if (mate[next] >= 0) {
            queue.add(mate[next]);
            continue;
          }
          for (let end = next; end >= 0;) {
            const before = mate[parent[end]];
            mate[end] = parent[end];
            mate[parent[end]] = end;
            end = before;
          }
          return true;
        }
      }
    }
    return false;
  }
}

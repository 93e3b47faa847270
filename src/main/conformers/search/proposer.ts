import type { Machine } from '../kernels/machine.ts';
import type { Model } from '../model.ts';
import { pick, scramble, within, type Random } from '../random.ts';
import type { Relaxer } from '../relaxer.ts';
import type { Configuration } from './configuration.ts';
import { placeFragments } from './placement.ts';
import type { Member, Pool } from './pool.ts';
import { randomise, rotorsOf, turn, wellOf, type Rotor } from './rotors.ts';
import { ShapeSource, varietyOf } from './shapes.ts';

const ATTEMPTS_AT_NOVELTY = 8;
const PLACEMENT_VARIETY = 30;
// Each start derived from a conformer makes it seem this much higher when the next parent is chosen.
const WEAR_KCAL_MOL = 1;
const CROSSOVER_SHARE = 0.2;
// It rises with each start that turns out to be an old one.
const FURTHER_MOVE_SHARE = 0.45;
const NOISE_A = 0.02;

/** Makes starting geometries, and avoids those that lie in wells already tried. Each overwrites the last. */
export class Proposer {
  /** log₂ of a rough count of the molecule's conformers. */
  readonly flexibility: number;
  readonly #model: Model;
  readonly #relaxer: Relaxer;
  readonly #random: Random;
  readonly #rotors: Rotor[];
  readonly #turnable: Rotor[];
  readonly #sources: ShapeSource[];
  /** Each changes one thing. Those with more outcomes are listed more often. */
  readonly #moves: ((variables: Float64Array) => void)[] = [];
  readonly #tried = new Set<number>();
  readonly #start: Float64Array;

  constructor(
    machine: Machine,
    model: Model,
    configuration: Configuration,
    relaxer: Relaxer,
    random: Random,
  ) {
    const { skeleton } = model;
    this.#model = model;
    this.#relaxer = relaxer;
    this.#random = random;
    this.#start = new Float64Array(3 * skeleton.slots.length);
    this.#rotors = rotorsOf(model.topology, skeleton, configuration);
    this.#turnable = this.#rotors.filter(({ distinctWells }) => distinctWells > 1);
    this.#sources = skeleton.pieces
      .filter((piece) => varietyOf(model, piece) > 1)
      .map((piece) => new ShapeSource(machine, model, configuration, piece, random));

    let flexibility = 0;
    const offer = (variety: number, move: (variables: Float64Array) => void) => {
      flexibility += Math.log2(variety);
      for (let copy = 0; copy < Math.round(2 * Math.log2(variety)); copy++) this.#moves.push(move);
    };
    for (const rotor of this.#turnable)
      offer(rotor.biased ? 1.5 : rotor.distinctWells, (variables) => turn(rotor, variables, random));
    for (const source of this.#sources)
      offer(source.variety ** (source.isMacrocycle ? 2 : 1), (variables) => source.vary(variables));
    for (const fragment of skeleton.fragments.slice(1)) {
      offer(PLACEMENT_VARIETY, (variables) =>
        placeFragments(skeleton, relaxer, variables, [fragment], random),
      );
    }
    this.flexibility = flexibility;
  }

  get embeddingWork(): number {
    return this.#sources.reduce((sum, { embedder }) => sum + embedder.work, 0);
  }

  /** A start that takes only its rigid pieces from `template`. */
  fresh(template: Float64Array): Float64Array {
    const { skeleton } = this.#model;
    return this.#novel((variables) => {
      variables.set(template);
      for (const source of this.#sources) source.randomise(variables);
      for (const rotor of this.#rotors) randomise(rotor, variables, this.#random);
      placeFragments(skeleton, this.#relaxer, variables, skeleton.fragments.slice(1), this.#random);
    });
  }

  /** A start derived from one or two of the low conformers. */
  derived(pool: Pool): Float64Array {
    const random = this.#random;
    if (this.#moves.length === 0) return this.fresh(pool.members[0].variables);
    return this.#novel((variables, attempt) => {
      variables.set(this.#chooseParent(pool).variables);
      if (random() < CROSSOVER_SHARE && this.#model.skeleton.fragments.length === 1) {
        // A piece's descendants follow it in the list, so this swaps in whole branches.
        const cut = 3 * pick(random, this.#model.skeleton.pieces).firstSlot;
        const mate = pool.members[Math.floor(random() ** 3 * pool.members.length)];
        variables.set(mate.variables.subarray(cut), cut);
      } else {
        do pick(random, this.#moves)(variables);
        while (random() < FURTHER_MOVE_SHARE + 0.04 * attempt);
      }
    });
  }

  /** Whether these wells had not been tried before. */
  markTried(variables: Float64Array): boolean {
    let key = 0;
    for (const rotor of this.#turnable) key = scramble(key + wellOf(rotor, variables) + 1);
    for (const source of this.#sources) key = scramble(key + source.signatureOf(variables) + 1);
    // Thirty bits make a small integer, which a set holds without allocating.
    key >>>= 2;
    const isNew = !this.#tried.has(key);
    this.#tried.add(key);
    return isNew;
  }

  #novel(propose: (variables: Float64Array, attempt: number) => void): Float64Array {
    const variables = this.#start;
    const mayRetry = this.#model.skeleton.fragments.length === 1;
    let attempt = 0;
    do propose(variables, attempt++);
    while (mayRetry && !this.markTried(variables) && attempt < ATTEMPTS_AT_NOVELTY);
    for (let index = 0; index < variables.length; index++) variables[index] += within(this.#random, NOISE_A);
    return variables;
  }

  #chooseParent({ members }: Pool): Member {
    const wear = WEAR_KCAL_MOL / Math.max(1, this.flexibility / 2);
    let [parent, least] = [members[0], Infinity];
    for (const member of members) {
      if (member.energyKcalMol >= least) break;
      const cost = member.energyKcalMol + wear * member.offspring;
      if (cost < least) [parent, least] = [member, cost];
    }
    parent.offspring++;
    return parent;
  }
}

import { dihedral, signedVolume } from '../../../shared/chem/geometry.ts';
import type { Machine } from '../kernels/machine.ts';
import type { Model } from '../model.ts';
import { pick, type Random } from '../random.ts';
import { layOutPiece, mayBeStraight, setShape, shapeOfPiece, type Piece } from '../skeleton.ts';
import type { Quadruple, Topology } from '../topology.ts';
import type { Configuration } from './configuration.ts';
import { crankshaftsOf, swing, type Crankshaft } from './crankshaft.ts';
import { Embedder } from './embedder.ts';
import { inverts, isConjugatedDonor, isFlat } from './hybridisation.ts';

/** A rough count of the shapes that a ring takes. */
function ringVariety(topology: Topology, ring: number[]): number {
  const puckering = ring.filter((atom) => !isFlat(topology, atom)).length;
  if (ring.length <= 3 || (ring.length <= 6 && puckering === 0)) return 1;
  if (ring.length === 4) return 2;
  if (ring.length === 5) return puckering >= 4 ? 3 : 2;
  if (ring.length === 6) return puckering >= 5 ? 6 : puckering >= 2 ? 3 : 2;
  const turnable = ring.filter((atom, at) => !topology.bondBetween(atom, ring.at(at - 1)!)!.aromatic).length;
  return Math.max(ring.length - 4, 2.5 ** (turnable - 6) * 1.3 ** puckering);
}

const BENT_OR_TURNED_VARIETY = 4;

/** A rough count of a piece's shapes, which sets the effort spent on it. 1 for a rigid piece. */
export function varietyOf({ topology, forceField }: Model, { centres }: Piece): number {
  let variety = 1;
  for (const ring of new Set(centres.flatMap((atom) => topology.ringsAt[atom])))
    variety *= ringVariety(topology, ring);
  for (const atom of centres) {
    if (inverts(topology, atom)) variety *= isConjugatedDonor(topology, atom) ? 1.5 : 2;
    // Bonds to a straight or square centre are no joints, so turning them is left to distance geometry.
    const arms = topology.neighbours[atom].filter((next) => topology.neighbours[next].length > 1);
    if (
      arms.length > 0 &&
      mayBeStraight(topology, forceField, atom) &&
      (arms.length > 1 || topology.neighbours[atom].length > 2)
    ) {
      variety *= BENT_OR_TURNED_VARIETY ** (arms.length / (topology.neighbours[atom].length > 2 ? 1 : 4));
    }
  }
  return variety;
}

/** The first piece of a fragment counts too where it can tumble beside another. */
export const changesShape = (model: Model, piece: Piece): boolean =>
  varietyOf(model, piece) > 1 || (model.skeleton.fragments.length > 1 && !piece.joint);

// Past this variety, fresh shapes are rarely good ones, and it pays to vary those that are.
const LARGE_VARIETY = 30;
const SWING_SHARE = 0.8;

/** Supplies the shapes of a piece that has several: ring puckers, macrocycle folds and the two sides of an amine. */
export class ShapeSource {
  readonly piece: Piece;
  readonly variety: number;
  readonly embedder: Embedder;
  readonly #random: Random;
  readonly #topology: Topology;
  readonly #crankshafts: Crankshaft[];
  readonly #torsions: Quadruple[];
  readonly #pyramids: Quadruple[];
  readonly #positions: Float64Array;
  /** By signature, so that a shape that is seldom embedded is drawn as often as a common one. */
  readonly #library = new Map<number, Float64Array[]>();
  #embedded = 0;
  #unused: Float64Array[] = [];
  #shaken: Float64Array[] = [];

  constructor(machine: Machine, model: Model, configuration: Configuration, piece: Piece, random: Random) {
    const { topology } = model;
    const rings = [...new Set(piece.centres.flatMap((atom) => topology.ringsAt[atom]))];
    this.piece = piece;
    this.variety = varietyOf(model, piece);
    this.embedder = new Embedder(machine, model, configuration, piece);
    this.#random = random;
    this.#topology = topology;
    this.#crankshafts = crankshaftsOf(topology, piece);
    this.#positions = new Float64Array(3 * topology.neighbours.length);
    this.#torsions = rings
      .filter((ring) => ringVariety(topology, ring) > 1)
      .flatMap((ring) =>
        ring.map((_, at) => [0, 1, 2, 3].map((step) => ring[(at + step) % ring.length]) as Quadruple),
      )
      .filter(([, b, c]) => !topology.bondBetween(b, c)!.aromatic);
    this.#pyramids = piece.centres
      .filter((atom) => inverts(topology, atom))
      .map((atom) => [atom, ...topology.neighbours[atom].slice(0, 3)] as Quadruple);
  }

  /** Closing a large ring couples its torsions, so each bit of its variety takes more starts than a chain's. */
  get isMacrocycle(): boolean {
    return this.isLarge && this.piece.centres.some((atom) => this.#topology.ringsAt[atom][0]?.length > 8);
  }

  get isLarge(): boolean {
    return this.variety > LARGE_VARIETY;
  }

  /** Equal for shapes with the same pattern of ring torsions and the same side of each amine. */
  signatureOf(variables: Float64Array): number {
    const positions = this.#positions;
    layOutPiece(this.piece, variables, positions);
    let signature = 0;
    for (const atoms of this.#torsions) {
      const degrees = dihedral(positions, atoms[0], atoms[1], atoms[2], atoms[3]);
      const sector = Math.abs(degrees) < 12 ? 0 : Math.abs(degrees) > 125 ? 1 : degrees > 0 ? 2 : 3;
      signature = (Math.imul(signature, 31) + sector) | 0;
    }
    for (const atoms of this.#pyramids) {
      const volume = signedVolume(positions, atoms[0], atoms[1], atoms[2], atoms[3]);
      signature = (Math.imul(signature, 31) + Number(volume > 0)) | 0;
    }
    return signature;
  }

  /** Gives the piece a shape that owes nothing to its present one. */
  randomise(variables: Float64Array): void {
    const isStocked = !this.isLarge && this.#embedded >= 6 * this.variety;
    if (isStocked && this.#unused.length === 0) {
      setShape(variables, this.piece, pick(this.#random, pick(this.#random, [...this.#library.values()])));
      return;
    }
    if (this.#unused.length === 0) this.#unused = this.embedder.fresh(this.#random);
    const shape = this.#unused.shift()!;
    setShape(variables, this.piece, shape);
    this.#embedded++;
    if (this.isLarge) return;
    const signature = this.signatureOf(variables);
    this.#library.set(signature, [...(this.#library.get(signature) ?? []), shape]);
  }

  /** Gives the piece a shape close to its present one, or to that of a recent caller. */
  vary(variables: Float64Array): void {
    if (!this.isLarge) return this.randomise(variables);
    const random = this.#random;
    // A piece with few crankshafts has most of its freedom elsewhere.
    if (random() < Math.min(SWING_SHARE, this.#crankshafts.length / 8)) {
      layOutPiece(this.piece, variables, this.#positions);
      swing(
        this.#topology,
        pick(random, this.#crankshafts),
        1 + random() * (2 * Math.PI - 2),
        this.#positions,
      );
      return setShape(variables, this.piece, shapeOfPiece(this.piece, this.#positions));
    }
    if (this.#shaken.length === 0) this.#shaken = this.embedder.shaken(this.#random, variables);
    setShape(variables, this.piece, this.#shaken.shift()!);
  }
}

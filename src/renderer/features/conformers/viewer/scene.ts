import { type AtomSpec, createViewer, elementColors, GLModel, type GLViewer } from '3dmol';
import {
  alongAxes,
  centroid,
  dot,
  position,
  relativeTo,
  type Vector,
} from '../../../../shared/chem/geometry.ts';
import { principalFrame } from '../../../../shared/chem/inertia.ts';
import type { Coordinates, Molecule } from '../../../../shared/model/molecule.ts';
import type { ViewerStyle } from './appearance.ts';

interface Body {
  coordinates: Coordinates;
  /** Undefined leaves an atom the colour of its element. */
  colourOf(atom: number): string | undefined;
}

export interface Content {
  molecule: Molecule;
  /** The first is the one that is labelled and picked from. */
  bodies: Body[];
  style: ViewerStyle;
  hidden: ReadonlySet<number>;
}

/** Where a point is on the canvas, in CSS pixels. */
export interface Spot {
  x: number;
  y: number;
  /** Towards the eye, in Å. */
  depth: number;
  pixelsPerA: number;
}

const FIELD_OF_VIEW_RADIANS = (20 * Math.PI) / 180;
const CAMERA_Z = 150;
const STICK_RADIUS_A = { 'ball-and-stick': 0.11, sticks: 0.14, 'space-filling': 0 };
const SLIGHT_TILT = [-0.17, 0.1, 0.02, 0.98];

const vanDerWaalsRadii: Record<string, number | undefined> = GLModel.vdwRadii;
const colours = { ...elementColors.Jmol, C: '#8d939e', H: '#eef0f3' } as Record<string, AtomSpec['color']>;

// A 3Dmol viewer cannot be disposed of: it keeps listeners on the window. So each is used again.
const idle: Scene[] = [];

export class Scene {
  readonly element = document.createElement('div');
  readonly #viewer: GLViewer;
  #axes: Vector[] | undefined;
  #centre: Vector = [0, 0, 0];

  /** Undefined without WebGL. */
  static borrow(parent: HTMLElement): Scene | undefined {
    const scene = idle.pop();
    if (!scene) return hasWebGl() ? new Scene(parent) : undefined;
    parent.append(scene.element);
    scene.#viewer.resize();
    return scene;
  }

  private constructor(parent: HTMLElement) {
    this.element.className = 'viewer-canvas';
    parent.append(this.element);
    this.#viewer = createViewer(this.element, { disableFog: true });
  }

  giveBack(): void {
    this.onViewChange(() => {});
    this.#viewer.removeAllModels();
    this.#axes = undefined;
    this.element.remove();
    idle.push(this);
  }

  onViewChange(listener: () => void): void {
    this.#viewer.setViewChangeCallback(listener);
  }

  setBackground(colour: string): void {
    this.#viewer.setBackgroundColor(colour, 1);
  }

  radiusA(element: string, style: ViewerStyle): number {
    const full = vanDerWaalsRadii[element] ?? 1.8;
    return style === 'sticks' ? STICK_RADIUS_A.sticks : style === 'space-filling' ? full : 0.21 * full;
  }

  /** Shows the broad side of a geometry, and all of it. */
  fit(coordinates: Coordinates, marginA: number): void {
    const frame = principalFrame(coordinates);
    this.#axes = frame.axes;
    const reach = (axis: number) =>
      Math.max(...frame.coordinates.filter((_, index) => index % 3 === axis).map(Math.abs)) + marginA;
    const aspect = this.element.clientWidth / Math.max(1, this.element.clientHeight) || 1;
    // Other conformers take the same view, and may be less flat than this one.
    const halfHeightA = Math.max(2.5, reach(1), 0.75 * reach(0), reach(0) / aspect);
    const distanceA = halfHeightA / Math.tan(FIELD_OF_VIEW_RADIANS / 2) + reach(2);
    const slabA = Math.max(50, 2 * reach(0));
    const tilt = SLIGHT_TILT.map((part) => part / Math.hypot(...SLIGHT_TILT));
    this.#viewer.setSlab(-slabA, slabA);
    this.#viewer.setView([0, 0, 0, CAMERA_Z - distanceA, ...tilt]);
  }

  draw({ molecule, bodies, style, hidden }: Content): void {
    this.#centre = centroid(bodies[0].coordinates);
    this.#viewer.removeAllModels();
    for (const { coordinates, colourOf } of bodies) {
      const xyz = this.#inScene(coordinates);
      const atoms = molecule.atoms.map(({ element }, index) => ({
        index,
        elem: element,
        x: xyz[3 * index],
        y: xyz[3 * index + 1],
        z: xyz[3 * index + 2],
        bonds: [] as number[],
        bondOrder: [] as number[],
        color: colourOf(index) ?? colours[element],
        style: hidden.has(index)
          ? {}
          : {
              sphere: { radius: this.radiusA(element, style) },
              ...(style !== 'space-filling' && {
                stick: { radius: STICK_RADIUS_A[style], singleBonds: style === 'sticks' },
              }),
            },
      }));
      for (const { atoms: pair, order } of molecule.bonds) {
        for (const [from, to] of [pair, pair.toReversed()]) {
          atoms[from].bonds.push(to);
          atoms[from].bondOrder.push(order);
        }
      }
      this.#viewer.addModel().addAtoms(atoms);
    }
    this.#viewer.render();
  }

  /** For points in the frame of the coordinates last drawn. */
  project(coordinates: Coordinates): Spot[] {
    const [right, , toEye] = this.#screenAxes();
    const xyz = this.#inScene(coordinates);
    const points = Array.from({ length: xyz.length / 3 }, (_, atom) => position(xyz, atom));
    const onPage = (shift: number) =>
      this.#viewer.modelToScreen(
        points.map(([px, py, pz]) => ({
          x: px + shift * right[0],
          y: py + shift * right[1],
          z: pz + shift * right[2],
        })),
      ) as { x: number; y: number }[];
    const [centres, shifted] = [onPage(0), onPage(1)];
    const { left, top } = this.element.getBoundingClientRect();
    return points.map((point, atom) => ({
      x: centres[atom].x - left - scrollX,
      y: centres[atom].y - top - scrollY,
      depth: dot(point, toEye),
      pixelsPerA: shifted[atom].x - centres[atom].x,
    }));
  }

  /** About the screen's own horizontal or vertical axis. */
  turn(degrees: number, axis: 'x' | 'y'): void {
    const [x, y, z] = this.#screenAxes()[axis === 'x' ? 0 : 1];
    this.#viewer.rotate(degrees, { x, y, z });
  }

  zoom(factor: number): void {
    this.#viewer.zoom(factor);
  }

  get canvas(): HTMLCanvasElement {
    return this.#viewer.getCanvas();
  }

  /** Right, up and towards the eye, in the scene's frame. */
  #screenAxes(): Vector[] {
    const [, , , , x, y, z, w] = this.#viewer.getView() as number[];
    return [
      [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
      [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
      [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
    ];
  }

  #inScene(coordinates: Coordinates): number[] {
    const centred = relativeTo(coordinates, this.#centre);
    return this.#axes ? alongAxes(centred, this.#axes) : centred;
  }
}

function hasWebGl(): boolean {
  const context = document.createElement('canvas').getContext('webgl2');
  context?.getExtension('WEBGL_lose_context')?.loseContext();
  return context !== null;
}

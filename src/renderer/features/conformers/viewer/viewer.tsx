import { MonitorOff, Scan } from 'lucide-react';
import {
  type KeyboardEvent,
  type MouseEvent,
  type Ref,
  type RefObject,
  useEffect,
  useEffectEvent,
  useImperativeHandle,
  useMemo,
  useRef,
  useState,
} from 'react';
import type { Coordinates, Molecule } from '../../../../shared/model/molecule.ts';
import { IconButton } from '../../../ui/button.tsx';
import { EmptyState, ErrorState, Loading } from '../../../ui/status.tsx';
import { themeColour, useTheme } from '../../../ui/theme.ts';
import { type AtomValues, colourScale, hydrogensOnCarbon, type ViewerStyle } from './appearance.ts';
import { atomAt, composePng, type Disc, Marks } from './marks.tsx';
import { measure } from './measurement.ts';
import type { Scene } from './scene.ts';
import { swing } from './swing.ts';
import './viewer.css';

export interface ViewerHandle {
  /** Undefined while nothing is drawn. */
  toPng(): Promise<Blob> | undefined;
}

/** Memoise the arrays and objects: the scene is built again when one changes. */
interface ViewerProps {
  ref?: Ref<ViewerHandle>;
  /** What is shown, for those who cannot see it. */
  label: string;
  /** The view is kept for as long as this is the same compound. */
  molecule: Molecule;
  coordinates: Coordinates;
  style: ViewerStyle;
  hideHydrogensOnCarbon: boolean;
  /** Other geometries, already aligned. Their carbon atoms take the colour, a token of the theme. */
  overlays: readonly { coordinates: Coordinates; colour: `--${string}` }[];
  labels?: readonly string[];
  atomValues?: AtomValues;
  /** Their distance, angle or dihedral is drawn. */
  picked: readonly number[];
  onPick(atom: number): void;
  /** The atoms swing along it, in the frame of `coordinates`. Its length does not matter. */
  displacement?: readonly number[];
}

const CLICK_SLACK_PIXELS = 5;

/** Undefined while 3Dmol, which is large, is being fetched. Without WebGL there is neither scene nor error. */
function useScene(parent: RefObject<HTMLElement | null>) {
  const [loaded, setLoaded] = useState<{ scene?: Scene; error?: unknown }>();
  useEffect(() => {
    let borrowed: Scene | undefined;
    let wanted = true;
    import('./scene.ts')
      .then((module) => wanted && setLoaded({ scene: (borrowed = module.Scene.borrow(parent.current!)) }))
      .catch((error: unknown) => setLoaded({ error }));
    return () => {
      wanted = false;
      borrowed?.giveBack();
    };
  }, [parent]);
  return loaded;
}

/** A molecule in 3D. It fills a flex parent. */
export function Viewer({ ref, ...props }: ViewerProps) {
  const { molecule, coordinates, overlays, atomValues, displacement } = props;
  const { style, hideHydrogensOnCarbon, picked, onPick } = props;
  const stage = useRef<HTMLDivElement>(null);
  const marks = useRef<SVGSVGElement>(null);
  const pressedAt = useRef({ x: 0, y: 0 });
  const loaded = useScene(stage);
  const [discs, setDiscs] = useState<Disc[]>([]);
  const scene = loaded?.scene;
  const dark = useTheme((state) => state.dark);
  const scale = useMemo(() => atomValues && colourScale(atomValues), [atomValues]);
  const hidden = useMemo(
    () => (hideHydrogensOnCarbon ? hydrogensOnCarbon(molecule) : new Set<number>()),
    [molecule, hideHydrogensOnCarbon],
  );

  const fit = () => scene?.fit(coordinates, style === 'space-filling' ? 2.2 : 1.4);
  const fitNewCompound = useEffectEvent(fit);
  const compound = molecule.smiles + molecule.atoms.map(({ element }) => element).join('');
  const [resets, setResets] = useState(0);
  useEffect(() => fitNewCompound(), [scene, compound, resets]);
  useEffect(() => scene?.setBackground(themeColour('--surface')), [scene, dark]);

  useEffect(() => {
    if (!scene) return;
    const colourOf = (atom: number) => scale?.colourOf(atomValues!.values[atom]);
    const others = overlays.map((other) => {
      const tint = themeColour(other.colour);
      return {
        ...other,
        colourOf: (atom: number) => (molecule.atoms[atom].element === 'C' ? tint : undefined),
      };
    });
    let shown = coordinates;
    const draw = () =>
      scene.draw({ molecule, style, hidden, bodies: [{ coordinates: shown, colourOf }, ...others] });
    scene.onViewChange(() => {
      const all = scene.project(shown).map((spot, atom) => {
        const radius = scene.radiusA(molecule.atoms[atom].element, style) * spot.pixelsPerA;
        return { ...spot, atom, radius };
      });
      setDiscs(all.filter(({ atom }) => !hidden.has(atom)));
    });
    draw();
    if (!displacement) return;
    return swing(coordinates, displacement, (moved) => {
      shown = moved;
      draw();
    });
  }, [scene, molecule, coordinates, style, hidden, overlays, atomValues, scale, displacement, dark, resets]);

  useImperativeHandle(ref, () => ({ toPng: () => scene && composePng(scene.canvas, marks.current!) }), [
    scene,
  ]);

  function atomUnder({ clientX, clientY }: MouseEvent) {
    const { left, top } = stage.current!.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    return atomAt(discs, x, y) ?? atomAt(discs, x, y, CLICK_SLACK_PIXELS);
  }

  function click(event: MouseEvent) {
    const dragged = Math.hypot(event.clientX - pressedAt.current.x, event.clientY - pressedAt.current.y);
    const atom = dragged < CLICK_SLACK_PIXELS ? atomUnder(event) : undefined;
    if (atom !== undefined) onPick(atom);
  }

  function pressKey(event: KeyboardEvent) {
    const turns: Record<string, [number, 'x' | 'y'] | undefined> = {
      ArrowLeft: [-15, 'y'],
      ArrowRight: [15, 'y'],
      ArrowUp: [-15, 'x'],
      ArrowDown: [15, 'x'],
    };
    const turn = event.shiftKey ? turns[event.key] : undefined;
    if (event.ctrlKey || event.metaKey) return;
    if (turn) scene?.turn(...turn);
    else if (['+', '=', '-'].includes(event.key)) scene?.zoom(event.key === '-' ? 1 / 1.2 : 1.2);
    else return;
    event.preventDefault();
  }

  return (
    <div className="viewer">
      <div
        ref={stage}
        className="viewer-stage"
        role="application"
        aria-roledescription="3D view"
        aria-label={props.label}
        aria-description="Shift and the arrow keys turn it. Plus and minus zoom."
        aria-busy={!loaded}
        tabIndex={scene ? 0 : -1}
        onPointerDown={(event) => {
          pressedAt.current = { x: event.clientX, y: event.clientY };
          // 3Dmol prevents the default of a press, and with it the move of the focus.
          event.currentTarget.focus({ focusVisible: false });
        }}
        onMouseMove={(event) =>
          event.currentTarget.toggleAttribute('data-over-atom', atomUnder(event) !== undefined)
        }
        onClick={click}
        onKeyDown={pressKey}
      />
      <Marks
        ref={marks}
        discs={discs}
        labels={props.labels}
        picked={picked}
        measurement={measure(coordinates, picked)?.text}
        colours={{ accent: themeColour('--accent'), onAccent: themeColour('--on-accent') }}
      />
      {scene && (
        <IconButton
          className="viewer-reset"
          icon={Scan}
          label="Reset the view"
          onClick={() => setResets(resets + 1)}
        />
      )}
      {scene && scale && (
        <div className="viewer-legend small numeric">
          <span>{atomValues!.label}</span>
          <div style={{ background: `linear-gradient(to right, ${scale.stops.join()})` }} />
          <span>{scale.min.toFixed(2)}</span>
          <span>{scale.max.toFixed(2)}</span>
        </div>
      )}
      {!loaded && <Loading label="Drawing…" />}
      {loaded?.error !== undefined && (
        <ErrorState
          title="The 3D view could not start"
          error={loaded.error}
          onRetry={() => location.reload()}
        />
      )}
      {loaded && !scene && loaded.error === undefined && (
        <EmptyState icon={MonitorOff} title="The 3D view needs WebGL">
          Switch on hardware acceleration in the browser, or update the graphics driver. All else works
          without it, and structures can be saved for another viewer.
        </EmptyState>
      )}
    </div>
  );
}

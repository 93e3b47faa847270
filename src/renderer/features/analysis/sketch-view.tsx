import type { KeyboardEvent } from 'react';
import { atomLabel } from '../../../shared/chem/graph.ts';
import { comparedAtoms } from '../../../shared/chem/shape-comparison.ts';
import type { Sketch } from '../../../shared/ipc/analysis.ts';

interface SketchViewProps {
  sketch: Sketch;
  hydrogensOnCarbon: boolean;
  picked: readonly number[];
  matched: readonly number[];
  onPick(atom: number): void;
}

/** In the sketch's own units, where a bond is 1.5 long. */
const ATOM_RADIUS = 0.44;
const BOND_SPACING = 0.17;
const LEAST_EXTENT = 8;

/** A flat structure whose atoms are buttons. It is one tab stop; the arrow keys move among the atoms. */
export function SketchView({ sketch, hydrogensOnCarbon, picked, matched, onPick }: SketchViewProps) {
  const { molecule, points } = sketch;
  const always = new Set([...comparedAtoms(molecule), ...picked, ...matched]);
  const shown = [...molecule.atoms.keys()].filter((atom) => hydrogensOnCarbon || always.has(atom));
  const [[left, width], [top, height]] = [0, 1].map((axis) => {
    const values = shown.map((atom) => points[atom][axis]);
    const extent = Math.max(LEAST_EXTENT, Math.max(...values) - Math.min(...values) + 2);
    return [(Math.min(...values) + Math.max(...values) - extent) / 2, extent];
  });

  function pressKey(event: KeyboardEvent<SVGGElement>, atom: number) {
    const { nextElementSibling: next, previousElementSibling: previous } = event.currentTarget;
    const moves: Record<string, Element | null> = {
      ArrowRight: next,
      ArrowDown: next,
      ArrowLeft: previous,
      ArrowUp: previous,
    };
    if (event.key === 'Enter' || event.key === ' ') onPick(atom);
    else if (event.key in moves) (moves[event.key] as SVGGElement | null)?.focus();
    else return;
    event.preventDefault();
  }

  return (
    <svg
      className="analysis-sketch"
      viewBox={`${left} ${top} ${width} ${height}`}
      role="group"
      aria-label={`Atoms of ${sketch.systemId}`}
    >
      {molecule.bonds
        .filter(({ atoms }) => atoms.every((atom) => shown.includes(atom)))
        .flatMap(({ atoms: [a, b], order }) => {
          const [[x1, y1], [x2, y2]] = [points[a], points[b]];
          const length = Math.hypot(x2 - x1, y2 - y1) || 1;
          return Array.from({ length: order }, (_, line) => {
            const offset = ((line - (order - 1) / 2) * BOND_SPACING) / length;
            const transform = `translate(${offset * (y1 - y2)} ${offset * (x2 - x1)})`;
            return <line key={`${a} ${b} ${line}`} {...{ x1, y1, x2, y2, transform }} />;
          });
        })}
      <g>
        {shown.map((atom, place) => (
          <g
            key={atom}
            role="button"
            tabIndex={place === 0 ? 0 : -1}
            aria-label={
              atomLabel(molecule, atom) + (picked.includes(atom) ? `, pick ${picked.indexOf(atom) + 1}` : '')
            }
            aria-pressed={picked.includes(atom)}
            data-element={molecule.atoms[atom].element}
            data-matched={matched.includes(atom) || undefined}
            transform={`translate(${points[atom].join(' ')})`}
            onClick={() => onPick(atom)}
            onKeyDown={(event) => pressKey(event, atom)}
          >
            <title>{atomLabel(molecule, atom)}</title>
            <circle r={ATOM_RADIUS} />
            <text transform="scale(0.04)">
              {picked.includes(atom) ? picked.indexOf(atom) + 1 : molecule.atoms[atom].element}
            </text>
          </g>
        ))}
      </g>
    </svg>
  );
}

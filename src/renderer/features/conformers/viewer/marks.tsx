import type { Ref } from 'react';
import type { Spot } from './scene.ts';

export interface Disc extends Spot {
  atom: number;
  radius: number;
}

/** The atom that shows at a point. `slack` widens every atom, so that thin sticks are easy to hit. */
export function atomAt(discs: readonly Disc[], x: number, y: number, slack = 0): number | undefined {
  let front: { atom: number; height: number } | undefined;
  for (const disc of discs) {
    const gap = Math.hypot(disc.x - x, disc.y - y);
    if (gap > disc.radius + slack) continue;
    const height = disc.depth + Math.sqrt(Math.max(0, disc.radius ** 2 - gap ** 2)) / disc.pixelsPerA;
    if (!front || height > front.height) front = { atom: disc.atom, height };
  }
  return front?.atom;
}

/** A place near the middle of the chain where the tag covers as little of the atoms as it can. */
function placeTag(chain: readonly Disc[], discs: readonly Disc[], width: number): [x: number, y: number] {
  const middle = chain.length > 2 ? chain.slice(1, -1) : chain;
  const mean = (axis: 'x' | 'y') => middle.reduce((sum, disc) => sum + disc[axis], 0) / middle.length;
  const places = [26, 44, 64].flatMap((reach) =>
    Array.from({ length: 8 }, (_, eighth): [number, number] => [
      mean('x') + 1.4 * reach * Math.sin((eighth * Math.PI) / 4),
      mean('y') - reach * Math.cos((eighth * Math.PI) / 4),
    ]),
  );
  const covered = places.map(
    ([x, y]) =>
      discs.filter(
        (disc) =>
          Math.abs(disc.x - x) < width / 2 + disc.radius + 3 && Math.abs(disc.y - y) < 14 + disc.radius,
      ).length,
  );
  return places[covered.indexOf(Math.min(...covered))];
}

interface MarksProps {
  ref: Ref<SVGSVGElement>;
  discs: readonly Disc[];
  labels?: readonly string[];
  picked: readonly number[];
  /** Joins the picked atoms, and is written beside them. */
  measurement?: string;
  /** Plain colours, since the marks are also copied into a picture, where the page's tokens do not reach. */
  colours: { accent: string; onAccent: string };
}

/** What is drawn flat over the scene, where it stays sharp at any zoom. */
export function Marks({ ref, discs, labels, picked, measurement, colours }: MarksProps) {
  const chain = picked.flatMap((atom) => discs.find((disc) => disc.atom === atom) ?? []);
  const labelled = discs.filter(({ atom, x, y }) => labels?.[atom] && atomAt(discs, x, y) === atom);
  const tagWidth = 14 + 7.2 * (measurement?.length ?? 0);
  return (
    <svg
      ref={ref}
      className="viewer-marks"
      aria-hidden
      fontFamily="'Inter Variable', system-ui, sans-serif"
      fontWeight={600}
      textAnchor="middle"
    >
      <g fill="none" stroke={colours.accent} strokeWidth={2}>
        {chain.map(({ atom, x, y, radius }) => (
          <circle key={atom} cx={x} cy={y} r={radius + 3} fill={colours.accent} fillOpacity={0.22} />
        ))}
        {measurement && (
          <polyline points={chain.map(({ x, y }) => `${x},${y}`).join(' ')} strokeDasharray="5 4" />
        )}
      </g>
      <g
        fontSize={11}
        fill="#10131a"
        stroke="#ffffff"
        strokeOpacity={0.85}
        strokeWidth={3}
        strokeLinejoin="round"
        paintOrder="stroke"
      >
        {labelled.map(({ atom, x, y }) => (
          <text key={atom} data-atom={atom + 1} x={x} y={y} dy="0.36em">
            {labels![atom]}
          </text>
        ))}
      </g>
      {measurement && chain.length > 0 && (
        <g transform={`translate(${placeTag(chain, discs, tagWidth).join(' ')})`}>
          <rect x={-tagWidth / 2} y={-11} width={tagWidth} height={22} rx={11} fill={colours.accent} />
          <text dy="0.36em" fontSize={12} fill={colours.onAccent}>
            {measurement}
          </text>
        </g>
      )}
    </svg>
  );
}

/** The scene and its marks as one picture. */
export async function composePng(scene: HTMLCanvasElement, marks: SVGSVGElement): Promise<Blob> {
  const copy = marks.cloneNode(true) as SVGSVGElement;
  copy.setAttribute('viewBox', `0 0 ${scene.clientWidth} ${scene.clientHeight}`);
  copy.setAttribute('width', String(scene.width));
  copy.setAttribute('height', String(scene.height));
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();
  const picture = new OffscreenCanvas(scene.width, scene.height);
  const context = picture.getContext('2d')!;
  context.drawImage(scene, 0, 0);
  context.drawImage(image, 0, 0);
  return picture.convertToBlob({ type: 'image/png' });
}

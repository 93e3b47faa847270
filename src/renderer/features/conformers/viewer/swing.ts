import { norm, position } from '../../../../shared/chem/geometry.ts';
import type { Coordinates } from '../../../../shared/model/molecule.ts';

/** Of the atom that moves most. */
const AMPLITUDE_A = 0.3;
const PERIOD_MS = 1400;
const FRAME_MS = 33;

/** Moves the atoms to and fro along a displacement, until the returned function is called. */
export function swing(
  coordinates: Coordinates,
  displacement: readonly number[],
  show: (moved: Coordinates) => void,
): () => void {
  const lengths = Array.from({ length: displacement.length / 3 }, (_, atom) =>
    norm(position(displacement, atom)),
  );
  const reach = AMPLITUDE_A / Math.max(1e-9, ...lengths);
  let shownAtMs = 0;
  let frame = requestAnimationFrame(function step(nowMs) {
    frame = requestAnimationFrame(step);
    if (nowMs - shownAtMs < FRAME_MS) return;
    shownAtMs = nowMs;
    const factor = reach * Math.sin((2 * Math.PI * nowMs) / PERIOD_MS);
    show(coordinates.map((value, index) => value + factor * displacement[index]));
  });
  return () => cancelAnimationFrame(frame);
}

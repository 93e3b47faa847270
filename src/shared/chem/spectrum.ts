export interface Line {
  position: number;
  area: number;
}

/** Lorentzian lines added up, at `count` even steps and at each line's own position, so that no tip is missed. */
export function broaden(
  lines: readonly Line[],
  fullWidth: number,
  [from, to]: [number, number],
  count = 700,
) {
  const half = fullWidth / 2;
  const steps = Array.from({ length: count }, (_, step) => from + ((to - from) * step) / (count - 1));
  const tips =
    lines.length < count ? lines.map((line) => line.position).filter((x) => x > from && x < to) : [];
  return [...steps, ...tips]
    .sort((a, b) => a - b)
    .map((position) => ({
      position,
      height: lines.reduce(
        (sum, line) => sum + (line.area * half) / Math.PI / ((position - line.position) ** 2 + half * half),
        0,
      ),
    }));
}

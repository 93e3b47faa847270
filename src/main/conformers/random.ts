/** Numbers in [0, 1) that follow from a seed. */
export type Random = () => number;

/** A counter, scrambled by the finaliser of MurmurHash3. */
export function seededRandom(seed: number): Random {
  let counter = scramble(seed);
  return () => scramble((counter = (counter + 0x9e3779b9) | 0)) / 2 ** 32;
}

export function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

export const within = (random: Random, reach: number): number => reach * (2 * random() - 1);

export const pick = <Item>(random: Random, items: readonly Item[]): Item =>
  items[Math.floor(random() * items.length)];

/** Evenly spread over the unit sphere of that many dimensions. */
export function randomDirection(random: Random, dimensions = 3): number[] {
  for (;;) {
    const point = Array.from({ length: dimensions }, () => within(random, 1));
    const length = Math.hypot(...point);
    if (length > 0.01 && length <= 1) return point.map((value) => value / length);
  }
}

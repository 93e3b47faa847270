import { shapeRmsd, type Shape } from './shape-comparison.ts';

/** Two clusters joined, each named by its earliest member. */
interface Merge {
  kept: number;
  absorbed: number;
  distance: number;
}

export function rmsdMatrix(shapes: readonly Shape[]): number[][] {
  const matrix = shapes.map(() => shapes.map(() => 0));
  for (let a = 0; a < shapes.length; a++) {
    for (let b = 0; b < a; b++) matrix[a][b] = matrix[b][a] = shapeRmsd(shapes[a], shapes[b]);
  }
  return matrix;
}

/** Average linkage (UPGMA), closest merge first. Chains of nearest neighbours keep the work at n². */
export function averageLinkage(matrix: readonly (readonly number[])[]): Merge[] {
  const between = matrix.map((row) => [...row]);
  const sizes = matrix.map(() => 1);
  const open = new Set(matrix.keys());
  const merges: Merge[] = [];
  const chain: number[] = [];
  while (open.size > 1) {
    if (chain.length === 0) chain.push(0);
    const last = chain.at(-1)!;
    const previous = chain.at(-2);
    let nearest = previous;
    for (const other of open) {
      if (other !== last && (nearest === undefined || between[last][other] < between[last][nearest])) {
        nearest = other;
      }
    }
    if (nearest !== previous) {
      chain.push(nearest!);
      continue;
    }
    const [kept, absorbed] = chain.splice(-2).sort((a, b) => a - b);
    merges.push({ kept, absorbed, distance: between[kept][absorbed] });
    open.delete(absorbed);
    const share = sizes[absorbed] / (sizes[kept] + sizes[absorbed]);
    for (const other of open) {
      between[kept][other] += share * (between[absorbed][other] - between[kept][other]);
      between[other][kept] = between[kept][other];
    }
    sizes[kept] += sizes[absorbed];
  }
  return merges.sort((a, b) => a.distance - b.distance);
}

/** At most `count` clusters, in the order of their earliest members. Each begins with that member. */
export function cutIntoClusters(merges: readonly Merge[], count: number): number[][] {
  const clusters = Array.from({ length: merges.length + 1 }, (_, member) => [member]);
  for (const { kept, absorbed } of merges.slice(0, Math.max(0, clusters.length - count))) {
    clusters[kept].push(...clusters[absorbed].splice(0));
  }
  return clusters.filter((cluster) => cluster.length > 0);
}

/** What can be told of a SMARTS pattern without matching it. */
interface Pattern {
  /** The pattern's atoms that count: the mapped ones in the order of their maps, or else all. */
  picked: number[];
  mapNumbers: number[];
  /** Such a pattern sees hydrogens as atoms. To any other they are only counts, as is usual. */
  namesHydrogen: boolean;
}

export function readPattern(smarts: string): Pattern {
  const atoms: string[] = [];
  let depth = 0;
  for (const [token] of smarts.matchAll(/Cl|Br|./g)) {
    if (depth > 0) atoms[atoms.length - 1] += token;
    else if (/^[[*A-Za-z]/.test(token)) atoms.push(token);
    depth += Number(token === '[') - Number(token === ']');
  }
  const maps = atoms.map((atom) => Number(/:(\d+)\]$/.exec(atom)?.[1] ?? 0));
  const mapped = [...maps.keys()].filter((atom) => maps[atom] > 0).sort((a, b) => maps[a] - maps[b]);
  return {
    picked: mapped.length > 0 ? mapped : [...atoms.keys()],
    mapNumbers: mapped.map((atom) => maps[atom]),
    namesHydrogen: /#1(?!\d)|\[\d*H[+-]?(:\d+)?\]/.test(smarts),
  };
}

import type { Molecule } from '../../../../shared/model/molecule.ts';

export type ViewerStyle = 'ball-and-stick' | 'sticks' | 'space-filling';

/** A number for each atom, shown as its colour. An atom without one is grey. */
export interface AtomValues {
  /** For the legend, with the unit. */
  label: string;
  values: readonly (number | null)[];
  /** `diverging` is red below zero and blue above it, as charges are drawn. */
  scale: 'diverging' | 'sequential';
}

export interface ColourScale {
  min: number;
  max: number;
  stops: string[];
  colourOf(value: number | null): string;
}

// These are lit and shaded in the scene, so they are the same in both themes.
const stopsOf = {
  diverging: ['#d6302b', '#f2f2f2', '#2f5fdd'],
  sequential: ['#4b3aa4', '#23a088', '#f5d92b'],
};
const noValue = '#777777';

function mix(from: string, to: string, share: number): string {
  const channel = (colour: string, at: number) => parseInt(colour.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) => Math.round(channel(from, at) * (1 - share) + channel(to, at) * share));
  return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

export function colourScale({ values, scale }: AtomValues): ColourScale {
  const known = values.filter((value) => value !== null);
  const reach = Math.max(0, ...known.map(Math.abs));
  const [min, max] =
    scale === 'diverging' || known.length === 0 ? [-reach, reach] : [Math.min(...known), Math.max(...known)];
  const stops = stopsOf[scale];
  return {
    min,
    max,
    stops,
    colourOf(value) {
      if (value === null) return noValue;
      const place = max > min ? (2 * (value - min)) / (max - min) : 1;
      return place < 1 ? mix(stops[0], stops[1], place) : mix(stops[1], stops[2], place - 1);
    },
  };
}

export function hydrogensOnCarbon({ atoms, bonds }: Molecule): Set<number> {
  const found = new Set<number>();
  for (const { atoms: pair } of bonds) {
    const elements = pair.map((atom) => atoms[atom].element);
    if (elements.includes('C') && elements.includes('H')) found.add(pair[elements.indexOf('H')]);
  }
  return found;
}

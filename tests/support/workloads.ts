export const fakeStages = (search = {}, rest = {}) => [
  {
    id: 'search',
    backend: 'fake',
    operation: 'generate_conformers',
    settings: { max_conformers: 3, ...search },
  },
  { id: 'relax', backend: 'fake', operation: 'optimize', settings: rest },
  { id: 'energy', backend: 'fake', operation: 'single_point', settings: rest },
];

/** A table of different molecules without stereo: chains of up to 20 carbons, with ether oxygens beyond that. */
export function chainTable(count) {
  const smiles = (index) =>
    [index % 20, Math.floor(index / 20) % 25, Math.floor(index / 500)]
      .map((n) => 'C'.repeat(n + 1))
      .join('O') + 'F';
  return [
    'system_id,smiles',
    ...Array.from({ length: count }, (_, index) => `m${index},${smiles(index)}`),
    '',
  ].join('\n');
}

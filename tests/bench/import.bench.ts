// npm run bench import [ROWS]: how checking scales, how soon the app has rows, and how well bonds are derived.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { askDraft } from '../../src/main/api/systems-draft.ts';
import { tableFromText } from '../../src/main/import/read-table.ts';
import { importSystems } from '../../src/main/import/systems.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { loadRdkit, withMol } from '../../src/main/perception/rdkit.ts';
import { referenceData } from '../support/requirements.ts';

const rowCount = Number(process.argv[2] ?? 100_000);
const folder = mkdtempSync(join(tmpdir(), 'molsemble-bench-'));
process.env.MOLSEMBLE_CONFIG = join(folder, 'settings.yaml');
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

// Amides of five parts, all different, so that no row is answered from the cache. One in five has open stereo.
const ends = ['C', 'CC', 'CO', 'FC(F)(F)', 'N#C', 'CC(C)', 'C1CC1', 'CN(C)', 'CS(=O)(=O)', 'O1CCN(CC1)'];
const rings = [
  'c1ccc(cc1)',
  'c1cccc(c1)',
  'c1ccc(nc1)',
  'c1ccc(s1)',
  'c1ccc(o1)',
  'c1cnc(nc1)',
  'c1ccccc1',
  'c1csc(n1)',
  'c1cc(F)c(cc1)',
  'c1cc(Cl)cc(c1)',
];
const links = ['C', 'CC', 'CCC', 'CCO', 'CCS', 'CCOC', '[C@H](C)', '[C@@H](CO)', 'C(C)C', 'CC=C'];
const tails = ['C', 'F', 'Cl', 'Br', 'O', 'N', 'OC', 'C#N', 'C(N)=O', 'C(=O)[O-]'];
const smilesOf = (index) => {
  const [a, b, c, d, e] = String(index % 100_000).padStart(5, '0');
  return `${ends[a]}${rings[b]}C(=O)N${links[e]}${rings[c]}${tails[d]}`;
};

function writeTable(count) {
  const rows = Array.from({ length: count }, (_, row) => `m${row},${smilesOf(row * 7919)},${row % 97}`);
  const path = join(folder, `${count}.csv`);
  writeFileSync(path, ['system_id,smiles,yield', ...rows, ''].join('\n'));
  return path;
}

async function cpuSeconds(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

const rdkit = await loadRdkit();
const [small, large] = [writeTable(rowCount / 10), writeTable(rowCount)];
await importSystems(writeTable(1000));
const smallSeconds = await cpuSeconds(() => importSystems(small));
const largeSeconds = await cpuSeconds(() => importSystems(large));
const parseSeconds = await cpuSeconds(() => {
  for (let row = 0; row < rowCount / 10; row++)
    withMol(rdkit, smilesOf(row * 7919), (mol) => mol.get_smiles());
});
console.log(
  `Checking ${rowCount / 10} rows: ${smallSeconds.toFixed(1)} s of CPU, ${(smallSeconds / parseSeconds).toFixed(1)} times RDKit's parse and canonical SMILES`,
);
console.log(
  `Checking ${rowCount} rows: ${largeSeconds.toFixed(1)} s of CPU, ${(largeSeconds / smallSeconds).toFixed(1)} times as long (target: 12)`,
);

const text = readFileSync(large, 'utf8');
const ownSeconds = await cpuSeconds(() => tableFromText(text));
const peerSeconds = await cpuSeconds(() => parse(text, { info: true, trim: true, relax_quotes: true }));
console.log(
  `Splitting ${rowCount} rows: ${ownSeconds.toFixed(2)} s of CPU, ${(ownSeconds / peerSeconds).toFixed(2)} times csv-parse with line numbers`,
);

const opened = performance.now();
await askDraft('open', large, {});
await askDraft('page', { filter: 'all', search: '', offset: 0, limit: 100 });
console.log(
  `First page of ${rowCount} rows from a cold worker: ${((performance.now() - opened) / 1000).toFixed(2)} s (target: 1)`,
);
await askDraft('paste', 'nothing');

const platinum = referenceData('platinum', 'crystal.sdf');
if (existsSync(platinum)) {
  const inchiOf = (smiles) => withMol(rdkit, smiles, (mol) => mol.get_inchi());
  const { systems } = (await importSystems(platinum)).table;
  for (const [label, hasHydrogens, hasCharge] of [
    ['with hydrogens and charge', true, true],
    ['with hydrogens', true, false],
    ['with charge', false, true],
  ]) {
    const counts = { same: 0, another: 0, refused: 0 };
    for (const system of systems) {
      const [xyz] = system.structure.geometries;
      const lines = (await perceiveMolecule(system)).atoms.flatMap(({ element }, atom) =>
        element === 'H' && !hasHydrogens ? [] : [[element, ...xyz.slice(3 * atom, 3 * atom + 3)].join(' ')],
      );
      writeFileSync(
        join(folder, 'a.xyz'),
        [lines.length, hasCharge ? `charge=${system.charge}` : '', ...lines].join('\n'),
      );
      const [derived] = (await importSystems(join(folder, 'a.xyz'))).table.systems;
      counts[
        derived.invalid ? 'refused' : inchiOf(derived.smiles) === inchiOf(system.smiles) ? 'same' : 'another'
      ]++;
    }
    console.log(`Platinum ligands as XYZ, ${label}:`, counts);
  }
}

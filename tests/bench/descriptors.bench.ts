// All default descriptors of one conformer of penbutolol (50 atoms), as a job of the descriptors stage
// computes them. The peer is native RDKit on its nearest set: no SASA or shadows, but whole GETAWAY and
// autocorrelation blocks, so the ratio is only a rough guide.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { descriptors } from '../../src/main/backends/builtin/descriptors.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { checkSettings } from '../../src/shared/model/check-settings.ts';
import { findRdkitPython } from '../support/requirements.ts';

const TARGET_MS = 20;
const ROUNDS = 200;

const { smiles, geometries } = readFileSync(
  join(import.meta.dirname, '../chem/fixtures/molecules.jsonl'),
  'utf8',
)
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))
  .find(({ name }) => name === 'penbutolol');
const molecule = await perceiveMolecule({ smiles });
const settings = checkSettings(descriptors.contract.settings, {}).values;

async function cpuMsPerConformer(moleculeOf) {
  const jobs = Array.from({ length: ROUNDS }, (_, round) => ({
    molecule: moleculeOf(round),
    coordinates: geometries[round % 2],
    settings,
  }));
  const start = process.cpuUsage();
  for (const job of jobs) await descriptors.run(job);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 / ROUNDS;
}

const peerScript = `
import json, sys, time
from rdkit import Chem
from rdkit.Chem import AllChem, Descriptors, rdMolDescriptors as d
smiles, xyz = json.load(sys.stdin)
heavy = Chem.MolFromSmiles(smiles)
mol = Chem.AddHs(heavy)
conformer = Chem.Conformer(mol.GetNumAtoms())
for atom in range(mol.GetNumAtoms()):
    conformer.SetAtomPosition(atom, xyz[3 * atom : 3 * atom + 3])
mol.AddConformer(conformer)
start = time.process_time()
for _ in range(20):
    flat, shape = Chem.Mol(heavy), Chem.Mol(mol)
    Descriptors.MolWt(flat), Descriptors.MolLogP(flat), d.CalcTPSA(flat), d.CalcNumRotatableBonds(flat)
    d.CalcNumHBD(flat), d.CalcNumHBA(flat), Chem.GetDistanceMatrix(flat).sum()
    AllChem.ComputeMolVolume(shape), d.CalcRadiusOfGyration(shape), d.CalcPMI1(shape), d.CalcPMI2(shape), d.CalcPMI3(shape)
    d.CalcAUTOCORR3D(shape), d.CalcGETAWAY(shape)
print((time.process_time() - start) * 1000 / 20)
`;

// An unused map number makes each copy a stranger to the cache of graph work.
const firstMs = await cpuMsPerConformer((round) => ({
  ...molecule,
  atoms: molecule.atoms.with(0, { ...molecule.atoms[0], mapNumber: round + 1 }),
}));
const laterMs = await cpuMsPerConformer(() => structuredClone(molecule));
console.log(`Default descriptors, ${molecule.atoms.length} atoms, CPU time (target: under ${TARGET_MS} ms)`);
console.log(`  first conformer of a system  ${firstMs.toFixed(1)} ms`);
console.log(`  each further conformer       ${laterMs.toFixed(1)} ms`);

const python = findRdkitPython();
if (python) {
  const input = JSON.stringify([smiles, geometries[0]]);
  const peerMs = Number(execaSync(python, ['-c', peerScript], { input }).stdout);
  console.log(
    `  RDKit, its nearest set       ${peerMs.toFixed(1)} ms; ours / RDKit = ${(firstMs / peerMs).toFixed(2)}`,
  );
} else console.log('  No peer: install RDKit for Python (Debian: python3-rdkit).');
if (firstMs >= TARGET_MS) process.exitCode = 1;

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openExport } from '../../src/main/export/content.ts';
import { writeToFile } from '../../src/main/export/file.ts';
import { importSystems } from '../../src/main/import/systems.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { openRun } from '../../src/main/store/open.ts';
import { isError } from '../../src/shared/model/problem.ts';
import { complete, rowsOf, sharedFolder } from './runs.ts';

const table = `entry_id,system_id,smiles,charge,multiplicity,yield
acid,=1+1,C[C@H](N)C(=O)O,0,1,92.50
acid,"α, ""anion""",C[C@H](N)C(=O)[O-],-1,1,-3
$$$$,$$$$,C/C=C\\Cl,0,1,
007,007,C[C]C,0,3,@home
singlet,../x,C[C]C,0,1,1
labelled,Lig,[13CH3][OH:1],0,1,2
salt,lig,C(=O)[O-].[Na+],0,1,3
`;

const shared = sharedFolder();
afterAll(shared.remove);
const run = join(shared.path, 'run');
let original;

async function imported(name) {
  const { table: read, problems } = await importSystems(join(shared.path, name), {});
  expect(problems.filter(isError)).toEqual([]);
  return read;
}

const identities = ({ systems }) =>
  Promise.all(
    systems.map(async (row) => [
      row.entryId,
      row.systemId,
      (await perceiveMolecule(row)).smiles,
      row.charge,
      row.multiplicity,
    ]),
  );

beforeAll(async () => {
  writeFileSync(join(shared.path, 'given.csv'), table);
  original = await imported('given.csv');
  const search = { backend: 'builtin', operation: 'generate_conformers', settings: { max_conformers: 2 } };
  await complete(run, [search], original.systems, original);
});

test.for(['csv', 'tsv', 'xlsx', 'sdf', 'xyz'])(
  'exported %s imports again to the same systems',
  async (format) => {
    const isStructure = format === 'sdf' || format === 'xyz';
    using store = openRun(run);
    const content = await openExport(store, { table: isStructure ? 'conformers' : 'systems', format });
    await writeToFile(content, join(shared.path, `out.${format}`));
    const again = await imported(`out.${format}`);
    expect(await identities(again)).toEqual(await identities(original));
    if (isStructure) {
      const counts = (await rowsOf(run, 'systems')).map((row) => row.n_conformers);
      expect(again.systems.map((row) => row.structure.geometries.length)).toEqual(counts);
    } else {
      expect(again.systems.map((row) => row.userValues[0])).toEqual(
        original.systems.map((row) => row.userValues[0]),
      );
    }
  },
);

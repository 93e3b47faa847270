import { usualShape } from '../../../shared/model/contract.ts';
import type { Coordinates } from '../../../shared/model/molecule.ts';
import type { Program } from '../../../shared/model/program.ts';
import { programOperation, type Backend } from '../backend.ts';
import { forceFieldLevel, forceFieldSettings, outcomeOf } from '../builtin/force-field.ts';
import { searchSettings } from '../builtin/generate-conformers.ts';
import { failed, lastErrorLines, missingOutput, streamArtifacts, wasKilled } from '../common/outcomes.ts';
import { threadVariables } from '../common/threads.ts';
import { describeJob, embedScript } from './script.ts';

const program: Program = {
  name: 'python',
  title: 'Python with RDKit',
  executables: ['python3', 'python'],
  usualFolders: [
    '/usr/bin',
    '/usr/local/bin',
    '/opt/homebrew/bin',
    '~/mini*',
    '~/mini*/bin',
    '~/mini*/envs/*',
    '~/mini*/envs/*/bin',
    '~/anaconda3',
    '~/anaconda3/bin',
  ],
  probeArgs: [
    '-c',
    "import rdkit; from rdkit.Chem.rdDistGeom import ETKDGv3; print('RDKit', 'version', rdkit.__version__)",
  ],
  identify(output) {
    const version = /^RDKit version (\S+)/m.exec(output)?.[1];
    return version ? { version } : undefined;
  },
  installAdvice:
    'Install RDKit 2020.03 or later with "pip install rdkit", "conda install -c conda-forge rdkit" or "apt install python3-rdkit".',
};

function parseGeometries(text: string, atomCount: number): Coordinates[] | undefined {
  const isGeometry = (item: unknown) =>
    Array.isArray(item) && item.length === 3 * atomCount && item.every(Number.isFinite);
  try {
    const parsed: unknown = JSON.parse(text);
    return Array.isArray(parsed) && parsed.every(isGeometry) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

const generateConformers = programOperation({
  contract: {
    ...usualShape.conformer_generation,
    backend: 'rdkit',
    operation: 'generate_conformers',
    title: 'Find conformers with ETKDGv3',
    description:
      "Embeds conformers with RDKit's ETKDGv3 in your own Python, then minimises and checks them as the built-in search does.",
    settings: {
      max_conformers: {
        ...searchSettings.max_conformers,
        help: 'How many to embed. Duplicates are removed, so fewer may remain. Raising it later only adds conformers.',
      },
      energy_window: {
        ...searchSettings.energy_window,
        default: null,
        help: 'Conformers further above the lowest are left out. With a window, raising max_conformers can renumber them; a select stage never does.',
      },
      seed: searchSettings.seed,
      ...forceFieldSettings,
    },
    artifacts: [
      { name: 'embed.py', role: 'input', description: 'The script, the same for every job.' },
      { name: 'job.json', role: 'input', description: 'The molecule and the settings.' },
      ...streamArtifacts('Python'),
      { name: 'geometries.json', role: 'output', description: 'The geometries as embedded, in Å.' },
    ],
    recipeVersion: 1,
  },
  level: forceFieldLevel,
  repairs: {},
  prepare: ({ molecule, settings }) => ({
    files: {
      'embed.py': embedScript,
      'job.json': describeJob(molecule, settings.max_conformers, settings.seed),
    },
    args: ['embed.py'],
    env: threadVariables(1),
  }),
  async read({ molecule, settings }, files, exitCode) {
    const text = await files.text('geometries.json');
    const geometries = text === undefined ? undefined : parseGeometries(text, molecule.atoms.length);
    if (!geometries) {
      if (exitCode === null || wasKilled(exitCode))
        return failed('truncated', 'Python was stopped before it finished.');
      if (exitCode === 0) return missingOutput('Python', 'the geometries');
      const said = await lastErrorLines(files);
      const reason = /Valence|Kekul|Sanit/.test(said) ? 'input_error' : 'other_error';
      return failed(reason, `RDKit stopped with an error:\n${said}`);
    }
    const { refineEmbedded } = await import('../../conformers/refine-embedded.ts');
    return outcomeOf(() => refineEmbedded(molecule, geometries, settings, settings.energy_window));
  },
});

export const rdkit: Backend = {
  name: 'rdkit',
  title: 'RDKit',
  program,
  // Water has no strain and no distant pairs, so its MMFF94s energy is zero.
  selfTest: {
    operation: 'generate_conformers',
    settings: { max_conformers: 1 },
    energyHartree: { min: -1e-6, max: 1e-6 },
  },
  operations: [generateConformers],
};

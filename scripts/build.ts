// node scripts/build.ts                    everything, into dist/
// node scripts/build.ts --out FOLDER       the same, into another folder
// node scripts/build.ts --renderer FOLDER  only the renderer; MOLSEMBLE_RENDERER makes a host use it
import { globSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build, type BuildOptions, type Metafile } from 'esbuild';

const root = resolve(import.meta.dirname, '..');
const common = { absWorkingDir: root, bundle: true, logLevel: 'warning' } satisfies BuildOptions;

/** The licences of the packages in a bundle, which must travel with it. */
function licencesOf({ inputs }: Metafile): string {
  const packages = Object.keys(inputs).flatMap(
    (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  );
  return [...new Set(packages)]
    .sort()
    .flatMap((folder) =>
      readdirSync(resolve(root, folder))
        .filter((name) => /^licen[sc]e/i.test(name))
        .map(
          (name) =>
            `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(resolve(root, folder, name), 'utf8')}`,
        ),
    )
    .join('\n\n');
}

async function buildRenderer(outdir: string) {
  const { metafile } = await build({
    metafile: true,
    ...common,
    outdir,
    entryPoints: ['src/renderer/main.tsx', 'src/renderer/index.html', 'src/renderer/icon.svg'],
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
    format: 'esm',
    splitting: true,
    target: ['chrome123', 'firefox128', 'safari17.5'],
    minify: true,
    define: { 'process.env.NODE_ENV': '"production"' },
    // 3Dmol holds an eval for callbacks given as text. The page's security policy keeps it from running.
    logOverride: { 'direct-eval': 'silent' },
  });
  writeFileSync(join(outdir, 'licences.txt'), licencesOf(metafile));
}

// These load files of their own at run time. Every other package is bundled, so that commands start sooner.
const UNBUNDLED = ['@rdkit/rdkit', 'better-sqlite3', 'electron', 'piscina'];

async function buildMain(outdir: string) {
  const workers = globSync('src/main/*/worker.ts', { cwd: root }).map((file) => ({
    in: file,
    out: `${basename(dirname(file))}-worker`,
  }));
  const { metafile } = await build({
    metafile: true,
    ...common,
    outdir,
    entryPoints: [
      { in: 'src/main/hosts/cli/main.ts', out: 'cli' },
      { in: 'src/main/hosts/electron/main.ts', out: 'electron' },
      ...workers,
    ],
    platform: 'node',
    format: 'esm',
    splitting: true,
    external: UNBUNDLED,
    // Bundled CommonJS packages still call `require` for Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module';\nconst require = requireFrom(import.meta.url);",
    },
    target: 'node22',
  });
  writeFileSync(join(outdir, 'licences.txt'), licencesOf(metafile));
}

// A sandboxed preload cannot use ES imports.
const buildPreload = (outdir: string) =>
  build({
    ...common,
    outfile: join(outdir, 'preload.cjs'),
    entryPoints: ['src/main/hosts/electron/preload.ts'],
    format: 'cjs',
    external: ['electron'],
  });

const { values } = parseArgs({ options: { out: { type: 'string' }, renderer: { type: 'string' } } });
try {
  if (values.renderer) {
    await buildRenderer(resolve(values.renderer));
  } else {
    const outdir = values.out ? resolve(values.out) : join(root, 'dist');
    if (!values.out) rmSync(outdir, { recursive: true, force: true });
    await Promise.all([buildMain(outdir), buildPreload(outdir), buildRenderer(join(outdir, 'renderer'))]);
  }
} catch (error) {
  // esbuild has already printed its own errors, with their places.
  if (!(error instanceof Error && 'errors' in error)) throw error;
  process.exitCode = 1;
}

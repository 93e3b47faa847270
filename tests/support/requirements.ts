import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const projectRoot = resolve(import.meta.dirname, '../..');

/** A path inside the reference data, which lies beside the checkout. */
export const referenceData = (...parts) => resolve(projectRoot, '../shared/data', ...parts);

export const findOnPath = (name) =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));

/** Skips the test, saying what to install. In CI everything is installed, so a gap is a failure. */
export function need(context, present, advice) {
  if (present) return present;
  if (process.env.CI === 'true') throw new Error(advice);
  context.skip(advice);
}

export const needProgram = (context, name, debianPackage = name) =>
  need(context, findOnPath(name), `Install ${name} (Debian: ${debianPackage}).`);

export const needData = (context, ...parts) =>
  need(
    context,
    existsSync(referenceData(...parts)) && referenceData(...parts),
    `Put the reference data in ${referenceData(...parts)} (see docs/contributing.md).`,
  );

export const findRdkitPython = () =>
  [process.env.MOLSEMBLE_PYTHON, '/usr/bin/python3', 'python3'].find(
    (python) => python && spawnSync(python, ['-c', 'import rdkit']).status === 0,
  );

export const needRdkitPython = (context) =>
  need(context, findRdkitPython(), 'Install RDKit for Python (Debian: python3-rdkit).');

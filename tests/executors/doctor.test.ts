import { join } from 'node:path';
import { expect, test } from 'vitest';
import { molsemble } from '../support/cli.ts';
import { needProgram } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

const doctor = (flags, env = {}) => molsemble(['doctor', ...flags], { env });
const findingsOf = ({ stdout }) =>
  Object.fromEntries(JSON.parse(stdout).programs.map((found) => [found.name, found]));

test('gives xtb a real job, and says how to get a program that is absent', async (context) => {
  const xtb = needProgram(context, 'xtb');
  const result = await doctor(['--json'], {
    PATH: scratchFolder({ orca: '#!/bin/sh' }) + ':/usr/bin',
    MOLSEMBLE_ORCA: '',
    MOLSEMBLE_XTB: xtb,
  });
  const findings = findingsOf(result);
  // GFN2-xTB gives -5.0705 Eh for optimised water.
  expect(findings.xtb).toMatchObject({ status: 'ok', path: xtb, message: expect.stringContaining('-5.070') });
  if (findings.orca.status !== 'ok')
    expect(findings.orca).toMatchObject({ status: 'missing', remedy: expect.any(String) });
  expect(result.exitCode).toBe(0);
});

test('fails for a wrong path, and for a program that names its version but cannot work', async () => {
  const folder = scratchFolder({
    xtb: '#!/bin/sh\necho " * xtb version 6.7.1"; echo "libblas is missing" >&2; exit 127',
  });
  const absent = join(folder, 'absent');
  const env = {
    MOLSEMBLE_XTB: join(folder, 'xtb'),
    MOLSEMBLE_ORCA: absent,
    MOLSEMBLE_PSI4: absent,
    MOLSEMBLE_PYTHON: absent,
  };
  const { stdout, exitCode } = await doctor([], env);
  expect(stdout).toMatch(/xtb 6.7.1: failed\n.*\n.*libblas is missing/s);
  expect(stdout).toMatch(/ORCA: failed\n {2}MOLSEMBLE_ORCA is ".*absent"/);
  expect(exitCode).toBe(2);
});

test('names the nearest cluster', async () => {
  const { stderr, exitCode } = await doctor(['--cluster', 'slrum']);
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringMatching(/no cluster named "slrum".*Did you mean "slurm"/),
  ]);
});

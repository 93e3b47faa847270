import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { campaignIn, until } from '../support/campaign.ts';
import { needProgram } from '../support/requirements.ts';
import { installStandIn } from './stand-in/install.ts';

const stage = (id, name, settings = {}) => {
  const [backend, operation] = name.split('.');
  return { id, backend, operation, settings };
};
const search = (count) => stage('search', 'builtin.generate_conformers', { max_conformers: count });
const tableOf = (systems) =>
  ['system_id,smiles', ...Object.entries(systems).map((row) => row.join())].join('\n');

/** Each system's attempts at a stage, as "repair: how it ended". */
async function historiesOf(campaign, stageId) {
  const histories = {};
  for (const { stage_id, system_id, repair, reason, status } of await campaign.rows('provenance')) {
    if (stage_id === stageId)
      (histories[system_id] ??= []).push(`${repair && `${repair}: `}${reason || status}`);
  }
  return histories;
}

describe('ORCA, played by a stand-in', () => {
  const level = { method: 'B3LYP', basis: 'def2-SVP', cores: 2, memory_per_core_mb: 200 };
  const optimize = stage('dft', 'orca.optimize', { ...level, charges: ['hirshfeld'] });

  function campaignWith(stages, systems, plan) {
    const campaign = campaignIn([search(1), ...stages], tableOf(systems));
    const orca = installStandIn(plan);
    campaign.env = orca.env;
    return { campaign, orca };
  }
  const firstX = ({ input }) => Number(/^\* xyz.*\n\w+ +(\S+)/m.exec(input)[1]);
  const isAlive = (pid) => /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid]).stdout.toString().trim());

  test('every repair is a recorded attempt, and each ladder ends', async () => {
    const { campaign, orca } = campaignWith(
      [optimize],
      {
        scf: 'O',
        cycles: 'N',
        memory: 'C',
        mpi: 'F',
        killed: 'S',
        hopeless: 'Cl',
        nan: 'Br',
        bare: 'P',
        atom: '[He]',
      },
      {
        faults: {
          O: 'scf',
          N: 'cycles',
          C: 'memory',
          F: 'mpi',
          S: 'killed',
          Cl: 'scf_hopeless',
          Br: 'nan',
          P: 'no_charges',
        },
      },
    );
    expect((await campaign.run('--cores', '4')).exitCode).toBe(1);
    const scf = [
      'scf_not_converged',
      'more_scf_iterations: scf_not_converged',
      'damp_scf: scf_not_converged',
    ];
    const continued = 'continue_optimization: opt_not_converged';
    expect(await historiesOf(campaign, 'dft')).toEqual({
      scf: [...scf, 'damp_scf_strongly: done'],
      hopeless: [...scf, 'damp_scf_strongly: scf_not_converged'],
      cycles: ['opt_not_converged', continued, continued, 'cartesian_optimization: done'],
      memory: ['memory', 'more_memory: done'],
      mpi: ['mpi', 'fewer_cores: done'],
      killed: ['truncated', 'restart: done'],
      nan: ['not_finite'],
      bare: ['missing_output'],
      atom: ['done'],
    });

    const starts = orca.starts();
    const shiftsOf = (heavyAtoms) => {
      const xs = starts.filter((start) => start.heavyAtoms === heavyAtoms).map(firstX);
      return xs.map((x) => Math.round(x - xs[0]));
    };
    expect([shiftsOf('N'), shiftsOf('S')]).toEqual([[0, 1, 2, 3], [0, 1]]); // prettier-ignore
    expect(new Set(starts.map(({ folder }) => folder)).size).toBe(starts.length);
    expect(readdirSync(starts.at(-1).folder).sort()).toEqual(['job.err', 'job.inp', 'job.out']);
  });

  test("an input error is never retried, and shows ORCA's words", async () => {
    const faulty = stage('dft', 'orca.single_point', { ...level, extra_keywords: 'Nonsense' });
    const { campaign, orca } = campaignWith([faulty], { water: 'O' });
    const { exitCode, stdout, stderr } = await campaign.run();
    expect(exitCode).toBe(1);
    expect(stdout + stderr).toMatch(/input_error[^]*UNRECOGNIZED OR DUPLICATED[^]*NONSENSE/);
    expect(orca.starts()).toHaveLength(1);
  });

  test('all four operations reach the tables, with ORCA 5', async () => {
    const solvated = { ...level, solvent: 'water', solvent_model: 'smd' };
    const { campaign } = campaignWith(
      [
        stage('dft', 'orca.optimize', solvated),
        stage('thermo', 'orca.frequencies', solvated),
        stage('refine', 'orca.single_point', { ...solvated, basis: 'def2-TZVP', charges: ['hirshfeld'] }),
        stage('nmr', 'orca.nmr', { ...solvated, couplings: true }),
      ],
      { hydronium: '[OH3+]' },
      { version: '5.0.4' },
    );
    const { exitCode, stderr } = await campaign.run();
    expect(exitCode, stderr).toBe(0);
    const [conformer] = await campaign.rows('conformers');
    expect(conformer).toMatchObject({ gap_ev: '8', dipole_debye: '1.5', n_imaginary: '0' });
    expect(Number(conformer.gibbs_hartree)).toBeCloseTo(Number(conformer.energy_hartree), 0);
    expect((await campaign.rows('atoms'))[0]).toMatchObject({
      hirshfeld_charge: '0.25',
      shielding_ppm: '239.5',
    });
    expect(
      campaign
        .registry('artifacts')
        .map(({ path }) => path)
        .join(),
    ).toContain('job.hess');
  });

  test('Ctrl-C ends the whole tree; after a kill, the job that lived on is adopted', async () => {
    const { campaign, orca } = campaignWith([optimize], { water: 'O' }, { faults: { O: 'waits' } });
    const cancelled = campaign.run();
    await until(() => orca.starts().length === 1, 'the first start');
    cancelled.kill('SIGINT');
    expect((await cancelled).exitCode).toBe(130);
    await until(() => !orca.starts()[0].pids.some(isAlive), 'the end of ORCA and its module');

    const killed = campaign.run();
    await until(() => orca.starts().length === 2, 'the second start');
    killed.kill('SIGKILL');
    await killed;
    expect(orca.starts()[1].pids.map(isAlive)).toEqual([true, true]);
    const restarted = campaign.run();
    orca.release();
    expect((await restarted).exitCode).toBe(0);
    expect(orca.starts()).toHaveLength(2);
    expect(await historiesOf(campaign, 'dft')).toEqual({ water: ['interrupted', 'continue: done'] });
    expect(firstX(orca.starts()[1])).toBeCloseTo(firstX(orca.starts()[0]) + 1, 5);
  });
});

test('xtb: an optimisation out of cycles is continued, a bounded number of times', async (context) => {
  needProgram(context, 'xtb');
  const stages = [search(1), stage('relax', 'xtb.optimize', { max_cycles: 2 })];
  const campaign = campaignIn(
    stages,
    tableOf({ hydrogen: '[H][H]', sorbitol: 'OC[C@H](O)[C@@H](O)[C@H](O)[C@H](O)CO' }),
  );
  expect((await campaign.run()).exitCode).toBe(1);
  const { hydrogen, sorbitol } = await historiesOf(campaign, 'relax');
  expect([hydrogen[0], hydrogen.at(-1)]).toEqual(['opt_not_converged', 'continue_optimization: done']);
  expect(sorbitol).toEqual([
    'opt_not_converged',
    ...Array(3).fill('continue_optimization: opt_not_converged'),
  ]);
});

describe('Psi4', () => {
  test('water at B3LYP/def2-SVP reaches the figures of Psi4 1.3.2 run directly', async (context) => {
    needProgram(context, 'psi4');
    const dft = stage('dft', 'psi4.optimize', { method: 'B3LYP', basis: 'def2-SVP', cores: 1 });
    const campaign = campaignIn([search(1), dft], tableOf({ water: 'O' }));
    expect((await campaign.run()).exitCode).toBe(0);
    const [water] = await campaign.rows('conformers');
    expect(Number(water.energy_hartree)).toBeCloseTo(-76.35833, 5);
    expect(Number(water.dipole_debye)).toBeCloseTo(2.0, 2);
  });

  test('SMILES to weighted DFT descriptors, through xtb, a selection and a kill', async (context) => {
    needProgram(context, 'psi4');
    needProgram(context, 'xtb');
    const campaign = campaignIn(
      [
        search(4),
        stage('relax', 'xtb.optimize'),
        stage('keep', 'builtin.select', { energy_window: 10, max_conformers: 2 }),
        stage('dft', 'psi4.single_point', { method: 'PBE', basis: 'STO-3G', cores: 1 }),
      ],
      tableOf({ formic: 'OC=O', methyl: '[CH3]' }),
    );
    const killed = campaign.run();
    const started = () => existsSync(campaign.out) && readdirSync(campaign.out, { recursive: true }).join();
    await until(() => /job\.py/.test(started()), 'the first Psi4 job');
    killed.kill('SIGKILL');
    await killed;
    expect((await campaign.run()).exitCode).toBe(0);

    const { formic, methyl } = await historiesOf(campaign, 'dft');
    expect([...formic, ...methyl].filter((ending) => ending !== 'interrupted')).toEqual([
      'done',
      'done',
      'done',
    ]);
    const [syn, anti, radical] = await campaign.rows('conformers');
    expect(Number(radical.s_squared)).toBeCloseTo(0.755, 2);
    const [system] = await campaign.rows('systems');
    const weighted = syn.weight * syn.dipole_debye + anti.weight * anti.dipole_debye;
    expect(anti.dipole_debye - syn.dipole_debye).toBeGreaterThan(1);
    expect(Number(system.dipole_debye_boltzmann)).toBeCloseTo(weighted, 5);
  });

  test('a missing helper for dispersion is reported before anything is written', async () => {
    const dft = stage('dft', 'psi4.single_point', { method: 'B3LYP', basis: 'def2-SVP', dispersion: 'D4' });
    const campaign = campaignIn([search(1), dft], tableOf({ water: 'O' }), {
      psi4: '#!/bin/sh\necho 1.3.2\n',
    });
    campaign.env = { MOLSEMBLE_PSI4: campaign.path('psi4') };
    const { exitCode, stderr } = await campaign.run();
    expect(exitCode).toBe(2);
    expect(stderr).toContain('B3LYP-D4 needs the helper program dftd4');
    expect(existsSync(campaign.out)).toBe(false);
  });
});

import { cpSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createExecutor } from '../../src/main/executors/index.ts';
import { keeperCommand, notClaimed } from '../../src/main/executors/local/keeper.ts';
import { tableFromPs } from '../../src/main/executors/local/processes.ts';
import { checkUserSettings } from '../../src/shared/model/user-settings.ts';
import { scratchFolder } from '../support/scratch.ts';
import { isRunning, scriptLaunch, textOf, until, waitFor, watching } from './launches.ts';

const options = {
  settings: checkUserSettings({}).values,
  runId: 'run',
  machine: { cores: 2, memoryMb: 1000 },
};
const run = async (launch, watch = watching()) => (await createExecutor(options)).run(launch, watch);
const adopt = async (launch, watch = watching()) => (await createExecutor(options)).adopt(launch, watch);
const startRunner = (launch) =>
  execa(
    process.execPath,
    [join(import.meta.dirname, 'runner.ts'), JSON.stringify({ options, launches: [launch] })],
    { reject: false },
  );

/** A job that counts its starts, waits to be let go and exits 7, and whose first runner has been killed. */
async function orphan(changes?) {
  const folder = scratchFolder();
  const script = `echo $$ >>'${folder}/starts'; ${waitFor(`${folder}/go`)}; echo finished; exit 7`;
  const launch = scriptLaunch(folder, 'a', script, changes);
  const runner = startRunner(launch);
  const pid = Number(await until(() => textOf(folder, 'starts')));
  runner.kill('SIGKILL');
  await runner;
  onTestFinished(() => void (isRunning(pid) && process.kill(pid, 'SIGKILL')));
  const starts = () => textOf(folder, 'starts').trim().split('\n').length;
  return { folder, launch, pid, starts, letGo: () => writeFileSync(join(folder, 'go'), '') };
}

describe('running', () => {
  test('passes arguments and variables as they are, and writes both streams to files', async () => {
    const odd = `a b '"$(echo x)" *`;
    const launch = scriptLaunch(scratchFolder(), 'a', 'echo "$1"; echo "$ODD" >&2; exit 3', {
      args: ['job.sh', odd],
      env: { ODD: odd },
    });
    expect(await run(launch)).toMatchObject({ cause: 'exited', exitCode: 3 });
    expect([textOf(launch.folder, 'job.out'), textOf(launch.folder, 'job.err')]).toEqual([
      `${odd}\n`,
      `${odd}\n`,
    ]);
    expect(process.env.ODD).toBeUndefined();
  });

  test.for([
    ['ABRT', { cause: 'exited', exitCode: 134 }],
    ['KILL', { cause: 'killed', exitCode: null }],
  ])('tells a crash from a kill: %s', async ([signal, ending]) => {
    expect(await run(scriptLaunch(scratchFolder(), 'a', `kill -${signal} $$`))).toMatchObject(ending);
  });

  test('gives a program all the stack that the system allows, and no core dump', async () => {
    const launch = scriptLaunch(scratchFolder(), 'a', 'ulimit -c; ulimit -s');
    await run(launch);
    const { stdout: most } = await execa('sh', ['-c', 'ulimit -Hs']);
    expect(textOf(launch.folder, 'job.out')).toBe(`0\n${most}\n`);
  });

  test('keeps jobs apart that follow each other or run side by side', async () => {
    const folder = scratchFolder();
    const executor = await createExecutor(options);
    const job = (key, script, more?) => executor.run(scriptLaunch(folder, key, script, more), watching());
    await job('a', 'sleep 100 & echo $! >left', { env: { ODD: 'set' } });
    await until(() => !isRunning(textOf(folder, 'a/left').trim()));
    const beside = job('b', `${waitFor(`${folder}/go`)}; echo "[$ODD]"`);
    expect(await job('c', 'sleep 100', { resources: { timeLimitMinutes: 0.001 } })).toMatchObject({
      cause: 'time_limit',
    });
    expect(await job('d', ': >../go')).toMatchObject({ cause: 'exited', exitCode: 0 });
    expect([(await beside).exitCode, textOf(folder, 'b/job.out')]).toEqual([0, '[]\n']);
  });

  test('leaves only the files of the job once it is released', async () => {
    const executor = await createExecutor(options);
    const launch = scriptLaunch(scratchFolder(), 'a', 'true');
    await executor.run(launch, watching());
    executor.release(launch);
    expect(readdirSync(launch.folder).sort()).toEqual(['job.err', 'job.out', 'job.sh']);
  });

  test('does not start a launch that is already stopped', async () => {
    const launch = scriptLaunch(scratchFolder(), 'a', 'true');
    const watch = watching();
    watch.stop();
    expect(await run(launch, watch)).toMatchObject({ cause: 'stopped' });
    expect(readdirSync(launch.folder)).toEqual(['job.sh']);
  });

  test('reports a folder that has gone as a fault of its own', async () => {
    const launch = scriptLaunch(scratchFolder(), 'a', 'true');
    rmSync(launch.folder, { recursive: true });
    await expect(run(launch)).rejects.toThrow(/could not be followed.*resume/);
  });
});

describe('ending', () => {
  test('stops children that ignore TERM, leave the group or lose their parent', async () => {
    const script = `
      sh -c 'trap "" TERM; echo $$ >>pids; exec sleep 100' &
      setsid env -i sh -c 'echo $$ >>pids; exec sleep 100' &
      (setsid sh -c 'echo $$ >>pids; exec sleep 100' &)
      wait`;
    const launch = scriptLaunch(scratchFolder(), 'a', script);
    const watch = watching();
    const ending = run(launch, watch);
    const pids = () => textOf(launch.folder, 'pids').trim().split('\n');
    await until(() => pids().length === 3);
    expect(pids().filter(isRunning)).toHaveLength(3);
    watch.stop();
    expect(await ending).toMatchObject({ cause: 'stopped', exitCode: null });
    expect(pids().filter(isRunning)).toEqual([]);
  });

  test('ends what a crashed driver leaves behind', async () => {
    const script = `setsid sh -c 'echo $$ >rank; exec sleep 100' &\n${waitFor('rank')}; exit 1`;
    const launch = scriptLaunch(scratchFolder(), 'a', script);
    expect(await run(launch)).toMatchObject({ cause: 'exited', exitCode: 1 });
    expect(isRunning(textOf(launch.folder, 'rank').trim())).toBe(false);
  });

  test.for([
    ['time_limit', 'sleep 100', { resources: { timeLimitMinutes: 0.005 } }],
    ['output_limit', 'for i in $(seq 2000); do seq 20000 >&2; sleep 0.01; done', { outputLimitMb: 1 }],
  ])('stops at the %s, and a later runner learns why', async ([cause, script, changes]) => {
    const launch = scriptLaunch(scratchFolder(), 'a', script, changes);
    expect(await run(launch)).toMatchObject({ cause, exitCode: null });
    expect(await adopt(launch)).toMatchObject({ cause, exitCode: null });
  });
});

test('the sleep of a laptop counts neither against the time limit nor as run time', async () => {
  const folder = scratchFolder();
  const launch = scriptLaunch(folder, 'a', `echo up; ${waitFor(`${folder}/go`)}`, {
    resources: { timeLimitMinutes: 30 },
  });
  const ending = run(launch);
  await until(() => textOf(launch.folder, 'job.out'));
  // As the clock of macOS or Windows does after a night.
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + 8 * 3_600_000);
  onTestFinished(() => clock.mockRestore());
  await sleep(500);
  writeFileSync(join(folder, 'go'), '');
  expect(await ending).toMatchObject({ cause: 'exited', exitCode: 0 });
  expect((await ending).seconds).toBeLessThan(8 * 3600);
});

describe('after the death of the runner', () => {
  test('adopts a program that still runs, also in a folder that was moved', async () => {
    const { folder, launch, letGo, starts } = await orphan();
    const moved = { ...launch, folder: join(folder, 'moved') };
    renameSync(launch.folder, moved.folder);
    const ending = adopt(moved);
    setTimeout(letGo, 300);
    expect(await ending).toMatchObject({ cause: 'exited', exitCode: 7 });
    expect([starts(), textOf(moved.folder, 'job.out')]).toEqual([1, 'finished\n']);
  });

  test('learns how a program ended meanwhile', async () => {
    const { launch, letGo, starts, pid } = await orphan();
    letGo();
    await until(() => !isRunning(pid));
    expect(await adopt(launch)).toMatchObject({ cause: 'exited', exitCode: 7 });
    expect(starts()).toBe(1);
  });

  test('holds an adopted program to its time limit', async () => {
    const { launch, pid } = await orphan();
    const resources = { ...launch.resources, timeLimitMinutes: 0.001 };
    expect(await adopt({ ...launch, resources })).toMatchObject({ cause: 'time_limit' });
    expect(isRunning(pid)).toBe(false);
  });

  test('ends a program whose keeper was killed', async () => {
    const { launch, pid } = await orphan();
    process.kill(Number(textOf(launch.folder, '.pid')), 'SIGKILL');
    expect(await adopt(launch)).toMatchObject({ cause: 'killed' });
    expect(isRunning(pid)).toBe(false);
  });

  test('shuts out a keeper that had not yet begun', async () => {
    const launch = scriptLaunch(scratchFolder(), 'a', 'echo started');
    const executor = await createExecutor(options);
    expect(await executor.adopt(launch, watching())).toBeUndefined();
    expect(await executor.adopt(launch, watching())).toBeUndefined();
    executor.release(launch);
    const { file, args, env } = keeperCommand('mark', ['/bin/sh', 'job.sh'], {});
    const late = await execa(file, args, { cwd: launch.folder, env, detached: true, reject: false });
    expect([late.exitCode, textOf(launch.folder, 'job.out')]).toEqual([notClaimed, '']);
  });

  test('follows a keeper that got in first, however close the race', async () => {
    const folder = scratchFolder();
    for (const key of 'abcdefghij') {
      const launch = scriptLaunch(folder, key, 'echo started');
      const [, adopted] = await Promise.all([
        run(launch).catch(() => {}),
        sleep(2).then(() => adopt(launch)),
      ]);
      expect(textOf(launch.folder, 'job.out')).toBe(adopted ? 'started\n' : '');
    }
  });

  test('leaves programs running when it is closed', async () => {
    const folder = scratchFolder();
    const launch = scriptLaunch(folder, 'a', `echo up; ${waitFor(`${folder}/go`)}; exit 7`);
    const executor = await createExecutor(options);
    void executor.run(launch, watching());
    await until(() => textOf(launch.folder, 'job.out'));
    await executor.close();
    writeFileSync(join(folder, 'go'), '');
    expect(await adopt(launch)).toMatchObject({ cause: 'exited', exitCode: 7 });
  });
});

describe('a folder from elsewhere', () => {
  const stopped = () => ({ ...watching(), signal: AbortSignal.abort() });

  test('a copy does not adopt or stop the program of its original', async () => {
    const { folder, launch, pid } = await orphan();
    cpSync(launch.folder, join(folder, 'copy'), { recursive: true });
    expect(await adopt({ ...launch, folder: join(folder, 'copy') }, stopped())).toMatchObject({
      cause: 'killed',
    });
    expect(isRunning(pid)).toBe(true);
  });

  test('a recycled process id is not ours', async () => {
    const bystander = execa('sleep', ['100'], { detached: true, reject: false });
    onTestFinished(() => void bystander.kill());
    const launch = scriptLaunch(scratchFolder(), 'a', 'echo started');
    writeFileSync(join(launch.folder, '.pid'), String(bystander.pid));
    expect(await adopt(launch, stopped())).toMatchObject({ cause: 'killed' });
    expect([isRunning(bystander.pid), textOf(launch.folder, 'job.out')]).toEqual([true, '']);
  });

  test.for(['1e3', 'pid', '99999999999999999999'])('the note %s is not a process', async (text) => {
    const launch = scriptLaunch(
      scratchFolder({ 'a/.pid': text, 'a/.exit': 'none', 'a/.stop': 'x' }),
      'a',
      'true',
    );
    expect(await adopt(launch)).toMatchObject({ cause: 'killed', exitCode: null });
  });

  test.for(['.pid', '.exit'])('a link named %s is not followed', async (name) => {
    const folder = scratchFolder({ outside: '0', 'a/.pid': 'pid' });
    const launch = scriptLaunch(folder, 'a', 'true');
    rmSync(join(launch.folder, name), { force: true });
    symlinkSync(join(folder, 'outside'), join(launch.folder, name));
    expect(await adopt(launch)).toMatchObject({ cause: 'killed' });
    expect(textOf(folder, 'outside')).toBe('0');
  });
});

describe('the parts for other systems, as far as they run here', () => {
  test("Windows' keeper claims the folder once and records the exit code", async () => {
    const { folder } = scriptLaunch(scratchFolder(), 'a', 'echo "$1$ELECTRON_RUN_AS_NODE"; exit 5');
    const { file, args, env } = keeperCommand('mark', ['/bin/sh', 'job.sh', '--a b'], {}, 'win32');
    const keep = () => execa(file, args, { cwd: folder, env, reject: false });
    expect((await keep()).exitCode).toBe(0);
    expect([textOf(folder, '.exit'), textOf(folder, 'job.out')]).toEqual(['5', '--a b\n']);
    expect((await keep()).exitCode).toBe(notClaimed);
  });

  test('a program that Windows ended at a shutdown was killed, and has not failed', async () => {
    // STATUS_CONTROL_C_EXIT
    const folder = scratchFolder({ 'a/.pid': 'gone', 'a/.exit': '3221225786' });
    expect(await adopt(scriptLaunch(folder, 'a', 'true'))).toMatchObject({ cause: 'killed' });
  });

  test("macOS's table of processes finds a keeper by its mark", async () => {
    const { folder } = scriptLaunch(scratchFolder(), 'a', waitFor('go'));
    const mark = `mark-${process.pid}`;
    const { file, args, env } = keeperCommand(mark, ['/bin/sh', 'job.sh'], {}, 'darwin');
    const keeper = execa(file, args, { cwd: folder, env, detached: true });
    await until(() => textOf(folder, '.pid'));
    const table = await tableFromPs(mark);
    writeFileSync(join(folder, 'go'), '');
    await keeper;
    expect(table).toContainEqual({ pid: keeper.pid, parent: process.pid, group: keeper.pid, marked: true });
    expect(table.find(({ pid }) => pid === process.pid).marked).toBe(false);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { markVariable } from './keeper.ts';

export interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
  /** Carries the job's mark. */
  marked: boolean;
}

/** How long programs get to tidy up before they are killed outright. */
const graceMs = 2000;

const windowsTool = (...path: string[]) => join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', ...path);

/** A process id alone proves nothing: it may have been recycled, or come from another machine. */
export async function isKeeper(pid: number, mark: string): Promise<boolean> {
  if (!exists(pid)) return false;
  if (process.platform === 'linux') return readProc(pid, 'cmdline').split('\0').includes(mark);
  const query = `(Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}').CommandLine`;
  const { stdout } =
    process.platform === 'win32'
      ? await execa(
          windowsTool('WindowsPowerShell/v1.0/powershell.exe'),
          ['-NoProfile', '-NonInteractive', '-Command', query],
          { stdin: 'ignore' },
        )
      : await execa('/bin/ps', ['-ww', '-o', 'args=', '-p', String(pid)], { reject: false });
  return stdout.includes(mark);
}

export function exists(pid: number): boolean {
  return signal(pid, 0);
}

/** Ends every process of a job. On Windows that needs its keeper, whose id the caller has verified. */
export async function endJobProcesses(mark: string, keeperPid?: number): Promise<void> {
  if (process.platform === 'win32') {
    if (keeperPid === undefined) return;
    await execa(windowsTool('taskkill.exe'), ['/pid', String(keeperPid), '/T', '/F'], { reject: false });
    return;
  }
  const startedAt = performance.now();
  const seen = new Set<number>();
  // A process stuck on a dead disk cannot be killed, so the wait is bounded.
  while (performance.now() - startedAt < 3 * graceMs) {
    const table = process.platform === 'linux' ? tableFromProc(mark) : await tableFromPs(mark);
    const members = family(table, seen);
    if (members.length === 0) return;
    for (const pid of members) {
      if (performance.now() - startedAt > graceMs) signal(pid, 'SIGKILL');
      else if (!seen.has(pid)) signal(pid, 'SIGTERM');
      seen.add(pid);
    }
    await sleep(50);
  }
}

/** MPI ranks make groups of their own and orphans lose their parent, so both ties are followed. */
function family(table: ProcessEntry[], known: ReadonlySet<number>): number[] {
  const members = new Set(table.filter(({ pid, marked }) => marked || known.has(pid)));
  for (const { pid, group } of members) {
    for (const other of table) if (other.parent === pid || other.group === group) members.add(other);
  }
  return [...members].map(({ pid }) => pid);
}

function tableFromProc(mark: string): ProcessEntry[] {
  const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return pids.flatMap((pid) => {
    const status = readProc(pid, 'stat');
    const [state, parent, group] = status.slice(status.lastIndexOf(')') + 2).split(' ');
    if (!state || state === 'Z') return [];
    const marked = readProc(pid, 'environ').split('\0').includes(`${markVariable}=${mark}`);
    return [{ pid, parent: Number(parent), group: Number(group), marked }];
  });
}

export async function tableFromPs(mark: string): Promise<ProcessEntry[]> {
  const columns = ['pid=', 'ppid=', 'pgid=', 'stat=', 'args='].flatMap((column) => ['-o', column]);
  const { stdout } = await execa('/bin/ps', ['-A', '-ww', ...columns], { lines: true });
  return stdout.flatMap((line) => {
    const [pid, parent, group, state = 'Z', ...args] = line.trim().split(/\s+/);
    if (state.startsWith('Z')) return [];
    return [{ pid: Number(pid), parent: Number(parent), group: Number(group), marked: args.includes(mark) }];
  });
}

/** Empty for a process that has gone or is someone else's. */
function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

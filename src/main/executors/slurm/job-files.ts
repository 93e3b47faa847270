import { createReadStream } from 'node:fs';
import { open, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { createTarDecoder } from 'modern-tar';
import { temporaryFolder } from '../../platform/temporary-folder.ts';
import type { Launch, PastLaunch } from '../executor.ts';
import { outputStreams } from '../launch-folder.ts';
import type { Delivery } from './cluster.ts';
import type { LoginNode } from './login-node.ts';
import { quote, quoteAll } from '../quote.ts';

/** Written by allocation.sh. */
const reportFiles = ['.began', '.ending'];
const reportedCauses = ['exited', 'killed', 'time_limit', 'output_limit'] as const;

const keptFiles = (launch: PastLaunch) => [...new Set([...outputStreams, ...launch.keep])];

/** Input files are text, so the shell can write them itself, without a process for each. */
export async function uploadScript(jobs: { id: string; lane: string; launch: Launch }[]): Promise<string> {
  const lines = [`stage ${quoteAll(jobs.map(({ id }) => id))}`];
  for (const { id, launch } of jobs) {
    const write = (name: string, text: string) =>
      lines.push(`printf %s ${quote(text)} >${quote(`${id}/${name}`)} || exit 1`);
    for (const name of await readdir(launch.folder)) {
      if (!name.startsWith('.')) write(name, await readFile(join(launch.folder, name), 'utf8'));
    }
    write('.job', describeJob(launch));
    write('.ticket', '');
  }
  for (const [lane, members] of Map.groupBy(jobs, (job) => job.lane)) {
    lines.push(`publish ${quoteAll([lane, ...members.map(({ id }) => id)])}`);
  }
  return lines.join('\n');
}

const describeJob = (launch: Launch) => `
command=(${quoteAll([launch.installation.path, ...launch.args])})
variables=(${quoteAll(Object.entries(launch.env).map(([name, value]) => `${name}=${value}`))})
keep=(${quoteAll(keptFiles(launch))})
limit_seconds=${Math.ceil((launch.resources.timeLimitMinutes ?? 0) * 60)}
limit_bytes=${Math.ceil(launch.outputLimitMb * 2 ** 20)}
uses_mpi=${launch.program.usesMpi ? 'yes' : ''}
`;

interface Arrival {
  folder: string;
  wanted: string[];
  sizes: Map<string, number>;
  reports: Map<string, string>;
  lastWriteSeconds: number;
}

/** Brings the kept files of many jobs into their folders, as one archive. */
export async function fetchJobs(
  login: LoginNode,
  jobs: { id: string; launch: PastLaunch }[],
): Promise<[string, Delivery][]> {
  const arrivals = new Map<string, Arrival>();
  for (const { id, launch } of jobs) {
    const wanted = [...reportFiles, ...keptFiles(launch)];
    arrivals.set(id, {
      folder: launch.folder,
      wanted,
      sizes: new Map(),
      reports: new Map(),
      lastWriteSeconds: 0,
    });
  }
  const paths = [...arrivals].flatMap(([id, { wanted }]) => wanted.map((name) => `${id}/${name}`));
  await using spool = await temporaryFolder();
  const archive = join(spool.path, 'jobs.tar.gz');
  await using file = await open(archive, 'w');
  await login.stream(`pack ${quoteAll(paths)}`, 'Results could not be read', (chunk) =>
    file.appendFile(chunk),
  );
  await unpack(archive, arrivals);
  return [...arrivals].map(([id, arrival]) => [id, deliveryOf(arrival)]);
}

/** Only what we asked for is written, so no name in the archive can lead elsewhere. */
async function unpack(archive: string, arrivals: Map<string, Arrival>): Promise<void> {
  const entries = (Readable.toWeb(createReadStream(archive)) as ReadableStream<Uint8Array<ArrayBuffer>>)
    .pipeThrough(new DecompressionStream('gzip'))
    .pipeThrough(createTarDecoder({ strict: true }));
  for await (const { header, body } of entries) {
    const [id, name] = header.name.split('/');
    const arrival = arrivals.get(id);
    if (!arrival?.wanted.includes(name) || header.type !== 'file') await body.cancel();
    else if (reportFiles.includes(name)) arrival.reports.set(name, await new Response(body).text());
    else {
      // Replaced, not overwritten: the folder may be a stranger's and hold a link of this name.
      await rm(join(arrival.folder, name), { force: true });
      await writeFile(join(arrival.folder, name), body, { flag: 'wx' });
      arrival.sizes.set(name, header.size);
      arrival.lastWriteSeconds = Math.max(arrival.lastWriteSeconds, Number(header.mtime ?? 0) / 1000);
    }
  }
}

function deliveryOf({ reports, sizes, lastWriteSeconds }: Arrival): Delivery {
  const [node, began] = reports.get('.began')?.split('\n') ?? [];
  const [verdict = '', ended, ...files] = reports.get('.ending')?.trim().split('\n') ?? [];
  // Bash writes the time with the decimal sign of the locale.
  const secondsOf = (stamp = 'none') => Number(stamp.replace(',', '.'));
  const seconds = Math.max(0, (secondsOf(ended) || lastWriteSeconds) - secondsOf(began)) || 0;
  const [written, exitCode] = verdict.split(' ');
  const cause = reportedCauses.find((candidate) => candidate === written);
  const arrived = new Set([...sizes].map(([name, size]) => `${size} ${name}`));
  // A program that was killed may have written on after the report.
  const isWhole = files.pop() === 'end' && (cause !== 'exited' || files.every((line) => arrived.has(line)));
  if (!cause || !node || !isWhole) return { node, seconds };
  return { node, seconds, report: { cause, exitCode: cause === 'exited' ? Number(exitCode) : null } };
}

import type { Launch, PastLaunch } from '../executor.ts';
import type { Allocation, Cluster, Delivery, Ticket } from './cluster.ts';
import { fetchJobs, uploadScript } from './job-files.ts';
import type { Lane } from './lane.ts';
import type { LoginNode } from './login-node.ts';
import { quote, quoteAll } from '../quote.ts';
import { quotePath, setupLines, shellFile } from './shell-text.ts';
import type { Site } from './site.ts';

/** Keeps a request, and the memory that it takes on both sides, small. */
const jobsPerRequest = 250;

function* inBatches<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += jobsPerRequest)
    yield items.slice(start, start + jobsPerRequest);
}

/** Slurm's queue and the working folder are the only record, so nothing is lost when a runner dies. */
export class SlurmCluster implements Cluster {
  readonly #login: LoginNode;
  readonly #site: Site;
  readonly #jobName: string;
  /** With these options Slurm's commands see the allocations of this run and no others. */
  readonly #ours: string;

  constructor(login: LoginNode, site: Site, jobName: string) {
    this.#login = login;
    this.#site = site;
    this.#jobName = jobName;
    this.#ours = `--user="$UID" --name=${quote(jobName)}`;
  }

  async tickets(): Promise<Map<string, Ticket>> {
    const tickets = new Map<string, Ticket>();
    for (const line of await this.#login.lines('list_tickets', 'Jobs could not be listed')) {
      const [place, first, second] = line.split(/[/@]/);
      if (place === 'waiting') tickets.set(second, { place, lane: first });
      else if (place === 'taken' || place === 'ended') tickets.set(first, { place, allocation: second });
    }
    return tickets;
  }

  async send(jobs: { id: string; lane: string; launch: Launch }[]): Promise<void> {
    for (const batch of inBatches(jobs))
      await this.#login.text(await uploadScript(batch), 'Jobs could not be stored');
  }

  async withdraw(ids: string[]): Promise<Set<string>> {
    return new Set(await this.#login.lines(`withdraw ${quoteAll(ids)}`, 'Jobs could not be withdrawn'));
  }

  async fetch(jobs: { id: string; launch: PastLaunch }[]): Promise<Map<string, Delivery>> {
    const deliveries: [string, Delivery][] = [];
    for (const batch of inBatches(jobs)) deliveries.push(...(await fetchJobs(this.#login, batch)));
    return new Map(deliveries);
  }

  async remove(ids: string[]): Promise<void> {
    // A file that a dying program holds open cannot go yet, which is no reason to pause a run.
    await this.#login.text(`remove_jobs ${quoteAll(ids)}; :`, 'Finished jobs could not be removed');
  }

  log(allocation?: string): Promise<string> {
    const script = allocation ? `tail -n 40 "$root/logs/"${quote(allocation)}.log; :` : 'show_latest_log';
    return this.#login.text(script, 'A log could not be read');
  }

  async allocations(): Promise<Allocation[]> {
    const lines = await this.#login.lines(
      `squeue --noheader --all --array --states=all ${this.#ours} --format='%i|%T|%r|%Z'`,
      'The queue could not be read',
    );
    return lines.flatMap((line) => {
      const [, id, state, reason, lane] = /^(\d\S*?)\|(\w+)\|(.*?)\|.*\/([^/]+)$/.exec(line.trim()) ?? [];
      return id ? [{ id, state, reason, lane }] : [];
    });
  }

  async submit(lane: Lane, count: number, lingerSeconds: number): Promise<void> {
    const { partition, account, qos } = this.#login.settings;
    const options = {
      'job-name': this.#jobName,
      // An allocation that Slurm started again would find its job taken, and never report on it.
      'no-requeue': true,
      export: 'ALL',
      nodes: 1,
      ntasks: lane.usesMpi ? lane.cores : 1,
      'cpus-per-task': lane.usesMpi ? 1 : lane.cores,
      mem: this.#site.knowsMemory ? `${lane.memoryMb}M` : null,
      time: lane.minutes,
      array: count > 1 ? `0-${count - 1}` : null,
      partition,
      account,
      qos,
    };
    const flags = Object.entries(options)
      .filter(([, value]) => value !== null)
      .map(([name, value]) => (value === true ? `--${name}` : `--${name}=${value}`));
    // In the name of a log, Slurm gives meaning to a per cent sign.
    const output = `--output="\${root//%/%%}"/logs/${count > 1 ? '%A_%a' : '%j'}.log`;
    const [head, body] = this.#allocationScript(lane, lingerSeconds);
    // The working directory, which squeue reports, names the lane.
    await this.#login.text(
      `cd -- "$root/waiting/"${quote(lane.name)} &&
      printf '%s\\nroot=%q\\n%s\\n' ${quote(head)} "$root" ${quote(body)} | sbatch ${output} ${quoteAll(flags)}`,
      'Slurm refused the submission',
    );
  }

  async cancel(allocations: string[] = []): Promise<void> {
    await this.#login.text(
      `scancel --quiet ${this.#ours} ${quoteAll(allocations)}`,
      'Jobs could not be cancelled',
    );
  }

  async tidyUp(): Promise<void> {
    await this.#login.text(`tidy_up ${quote(this.#jobName)}`, 'The working folder could not be tidied');
  }

  #allocationScript(lane: Lane, lingerSeconds: number): [head: string, body: string] {
    const { settings } = this.#login;
    // sbatch reads directives only before the first command.
    const directives = settings.setup?.match(/^#SBATCH\b.*$/gm) ?? [];
    const head = [
      '#!/bin/bash',
      ...directives,
      shellFile('common'),
      // Files that set-up lines write must not land among the tickets.
      'cd || cd /',
      ...setupLines(settings),
    ];
    const body = [
      `scratch=${quotePath(settings.scratch ?? '')}`,
      `lane=${quote(lane.name)}`,
      `share_seconds=${lane.shareMinutes * 60 || lane.minutes * 6}`,
      `linger_seconds=${Math.ceil(lingerSeconds)}`,
      shellFile('allocation'),
    ];
    return [head.join('\n'), body.join('\n')];
  }
}

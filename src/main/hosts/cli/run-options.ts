import { type Command, InvalidArgumentError } from 'commander';

export interface RunFlags {
  cores?: number;
  cluster?: string;
  reuse?: string;
}

function parseCores(text: string): number {
  if (/^\d{1,4}$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1.');
}

export const addRunOptions = (command: Command): Command =>
  command
    .option('--reuse <other-run>', 'take equal finished jobs from another run')
    .option('--cores <n>', 'cores to use on this machine (default: from the settings, else all)', parseCores)
    .option('--cluster <name>', 'send the programs\' jobs to a cluster in the settings; "slurm" needs none');

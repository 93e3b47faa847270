import { type Command, Option } from 'commander';
import { addRunOptions, type RunFlags } from '../run-options.ts';
import { assumeNoSpareCores } from '../spare-cores.ts';

type Flags = RunFlags & { retryFailed?: boolean; redoDamaged?: boolean; local?: boolean };

export function register(program: Command): void {
  const command = program
    .command('resume')
    .summary('go on with a run, without the original files')
    .description('Goes on with a run where it stopped, on the machine or cluster that it last used.')
    .argument('<run>', 'the folder of the run')
    .option('--retry-failed', 'try the failed jobs again')
    .option('--redo-damaged', 'run again the jobs whose files "verify" finds missing or changed')
    .action(resume);
  addRunOptions(command).addOption(
    new Option('--local', 'go on here, although the run last used a cluster').conflicts('cluster'),
  );
}

async function resume(folder: string, { local, cluster, ...flags }: Flags): Promise<void> {
  assumeNoSpareCores();
  const [{ resumeRun }, { followCampaign }] = await Promise.all([
    import('../../../api/start-run.ts'),
    import('../follow.ts'),
  ]);
  await followCampaign(
    () => resumeRun({ ...flags, folder, cluster: local ? null : cluster, via: 'command line' }),
    { ...flags, folder },
  );
}

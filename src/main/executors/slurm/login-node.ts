import { UserError } from '../../../shared/model/problem.ts';
import type { ClusterSettings } from '../../../shared/model/user-settings.ts';
import { Outage, ShellSession } from './shell-session.ts';
import { quote } from '../quote.ts';
import { quotePath, setupLines, shellFile } from './shell-text.ts';

/** Slurm's words for a controller that is down, busy or changing over. */
const controllerDown =
  /Unable to contact slurm controller|timed out|Zero Bytes were|standby mode|temporarily una|Communication \w+ failure/i;

/** The machine that has `sbatch`, with the functions of login.sh ready. */
export class LoginNode {
  readonly settings: ClusterSettings;
  readonly session: ShellSession;

  constructor(settings: ClusterSettings, runFolder: string) {
    this.settings = settings;
    const opening = [
      shellFile('common'),
      shellFile('login'),
      'forget_slurm_variables',
      // A relative folder starts from the home folder, whichever way we came in.
      'cd',
      ...setupLines(settings),
      `folder=${quotePath(settings.folder)}`,
      'mkdir -p -- "$folder" && cd -- "$folder" || exit 1',
      `root=$PWD/${quote(runFolder)}`,
    ];
    this.session = new ShellSession(settings.host, opening.join('\n'));
  }

  /** The script's output. `failure` begins the message of its error, such as "Jobs could not be sent". */
  async text(script: string, failure: string): Promise<string> {
    const chunks: Buffer[] = [];
    await this.stream(script, failure, (chunk) => chunks.push(chunk));
    return Buffer.concat(chunks).toString();
  }

  async lines(script: string, failure: string): Promise<string[]> {
    return (await this.text(script, failure)).split('\n').filter((line) => line !== '');
  }

  async stream(script: string, failure: string, sink: (chunk: Buffer) => unknown): Promise<void> {
    const { exitCode, complaint } = await this.session.request(script, sink);
    if (exitCode === 0) return;
    const words = complaint.replaceAll('\n', ' ') || `exit code ${exitCode}`;
    const message = `${failure} on the cluster "${this.settings.name}": ${words.replace(/\.$/, '')}.`;
    if (controllerDown.test(complaint)) throw new Outage(message, 'Try again when Slurm answers.');
    throw new UserError(message, "Check the cluster's settings and your quota there, then try again.");
  }
}

import type { Program } from '../../../shared/model/program.ts';
import { pathKey } from '../../../shared/model/user-settings.ts';
import type { ProgramHost } from '../find-program.ts';
import type { LoginNode } from './login-node.ts';
import { quote, quoteAll } from '../quote.ts';
import { quotePath } from './shell-text.ts';

/** Programs are looked for on the login node, after the set-up lines. */
export function clusterPrograms(login: LoginNode): ProgramHost {
  const failure = 'Programs could not be looked for';
  return {
    where: `on the cluster "${login.settings.name}"`,
    adviceFor: (program) =>
      `If the cluster has it, load its module in the set-up lines or set ${pathKey(program)}.`,
    async candidates(program, given) {
      const script = `{ ${listPlaces(program, given)}; } | list_candidates ${quoteAll(program.siblings ?? [])}`;
      return (await login.lines(script, failure)).map((line) => {
        const [path, realPath, sibling] = line.split('\t');
        return { path, realPath, hasSibling: sibling === 'yes' };
      });
    },
    async probe(program, path) {
      const prepare = program.usesMpi ? `use_mpi ${quote(path)}` : '';
      const output = await login.text(`${prepare}\nprobe ${quoteAll([path, ...program.probeArgs])}`, failure);
      const helpers = await login.lines(
        `${prepare}
        path=${quote(path)}
        for name in ${quoteAll(program.helpers ?? [])}; do
          if [ -x "\${path%/*}/$name" ] || type -P "$name" >/dev/null; then echo "$name"; fi
        done`,
        failure,
      );
      return { output, helpers };
    },
  };
}

function listPlaces({ executables, usualFolders }: Program, given?: string): string {
  const inside = (folder: string) => executables.map((name) => `${folder}/${quote(name)}`).join(' ');
  if (given === undefined) {
    const patterns = usualFolders.map((folder) => folder.split('*').map(quotePath).join('*'));
    const usual = patterns.map((pattern) => `printf '%s\\n' ${inside(pattern)} | sort -rV`);
    return [`type -aP ${quoteAll(executables)}`, ...usual].join('; ');
  }
  if (!/[/~$]/.test(given)) return `type -P -- ${quote(given)}`;
  const path = quotePath(given);
  return `printf '%s\\n' ${path} ${inside(path)} ${inside(`${path}/bin`)}`;
}

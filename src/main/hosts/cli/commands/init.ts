import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { UserError } from '../../../../shared/model/problem.ts';
import { suggestName } from '../../../../shared/model/spelling.ts';
import { commandLine, printTable, say } from '../output.ts';

export function register(program: Command): void {
  program
    .command('init')
    .summary('start a workflow and a table from a template')
    .description(
      'Writes workflow.yaml from a template, a schema for your editor, and an example molecules.csv.',
    )
    .argument('[template]', 'which template; --list shows them', 'conformers')
    .argument('[folder]', 'where to write', '.')
    .option('--list', 'list the templates')
    .action(init);
}

async function init(id: string, folder: string, flags: { list?: boolean }): Promise<void> {
  const [{ exampleTablePath, listTemplates }, { workflowSchema }, { backends }] = await Promise.all([
    import('../../../api/templates.ts'),
    import('../../../planner/schema.ts'),
    import('../../../backends/registry.ts'),
  ]);
  const templates = listTemplates();
  if (flags.list) {
    return printTable(
      ['template', 'what it does'],
      templates.map((template) => [template.id, template.description]),
    );
  }
  const template = templates.find((candidate) => candidate.id === id);
  if (!template)
    throw new UserError(
      `There is no template "${id}".`,
      suggestName(
        id,
        templates.map((known) => known.id),
      ),
    );

  const workflow = join(folder, 'workflow.yaml');
  const table = join(folder, 'molecules.csv');
  if (existsSync(workflow)) {
    throw new UserError(
      `${workflow} exists already.`,
      `Move it away, or name another folder: ${commandLine('init', id, 'new-folder')}`,
    );
  }
  mkdirSync(folder, { recursive: true });
  writeFileSync(workflow, `# yaml-language-server: $schema=workflow.schema.json\n${template.text}`);
  writeFileSync(
    join(folder, 'workflow.schema.json'),
    `${JSON.stringify(workflowSchema(backends), null, 2)}\n`,
  );
  const hasTable = existsSync(table);
  if (!hasTable) writeFileSync(table, readFileSync(exampleTablePath));
  say(
    `Wrote ${workflow} (${template.name}) and its schema${hasTable ? `; ${table} is left as it was` : `, and examples in ${table}`}. Next:`,
  );
  say(`  ${commandLine('run', workflow, table, '--out', join(folder, 'my-run'))}`);
}

// npm run docs: rewrites the files that are made from the contracts. A test holds them current.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Backend, type Operation, runsProgram } from '../src/main/backends/backend.ts';
import { backends } from '../src/main/backends/registry.ts';
import { columnsReference } from '../src/main/export/reference.ts';
import { workflowSchema } from '../src/main/planner/schema.ts';
import { packageRoot } from '../src/main/platform/paths.ts';
import { code, markdownTable } from '../src/shared/markdown.ts';
import { describeAccepted } from '../src/shared/model/check-settings.ts';
import type { SettingSpecs } from '../src/shared/model/setting.ts';
import { workflowSettings } from '../src/shared/model/workflow.ts';

function settingRows(specs: SettingSpecs, prefix = ''): string[][] {
  return Object.entries(specs).flatMap(([name, spec]) => [
    [
      code(prefix + name) + (spec.affectsResult || prefix ? '' : ' †'),
      spec.default === undefined ? 'required' : code(JSON.stringify(spec.default).replace(/^"(.+)"$/, '$1')),
      describeAccepted(spec),
      spec.help,
    ],
    ...(spec.type === 'list' ? settingRows(spec.item, `${prefix}${name}[].`) : []),
  ]);
}

const settingsTable = (rows: string[][]): string =>
  markdownTable(['Key', 'Default', 'Takes', 'Meaning'], rows);

/** A setting that an earlier operation of the backend describes alike is only named. */
function describeOperation(operation: Operation, described: Map<string, string>): string[] {
  const {
    backend,
    operation: name,
    description,
    kind,
    scope,
    consumes,
    produces,
    settings,
    artifacts,
  } = operation.contract;
  const rows = settingRows(settings);
  const repeated = Map.groupBy(
    rows.filter((row) => described.has(String(row))),
    (row) => described.get(String(row))!,
  );
  const own = rows.filter((row) => !described.has(String(row)));
  for (const row of own) described.set(String(row), `${backend}.${name}`);
  return [
    `### ${backend}.${name}`,
    description,
    [
      `- Kind ${code(kind)}, one job per ${scope}.`,
      `- Consumes ${consumes.join(', ') || 'nothing'}; makes ${produces.map(({ type }) => type).join(', ')}.`,
      ...(runsProgram(operation)
        ? [`- Keeps ${artifacts.map((artifact) => code(artifact.name)).join(', ')}.`]
        : []),
      ...[...repeated].map(
        ([source, same]) => `- As in ${code(source)}: ${same.map(([key]) => key).join(', ')}.`,
      ),
    ].join('\n'),
    ...(own.length > 0 ? [settingsTable(own)] : []),
  ];
}

function describeBackend({ title, operations }: Backend): string[] {
  const described = new Map<string, string>();
  return [`## ${title}`, ...operations.flatMap((operation) => describeOperation(operation, described))];
}

const operationsReference = (): string =>
  `${[
    '# Operations',
    'Every key of a [workflow](workflows.md), made from the operation contracts. Changing a key marked † reruns no finished job.',
    '## Workflow keys',
    settingsTable(settingRows(workflowSettings)),
    ...backends.flatMap(describeBackend),
  ].join('\n\n')}\n`;

export const generatedFiles = (): Record<string, string> => ({
  'docs/operations.md': operationsReference(),
  'docs/columns.md': columnsReference(),
  'assets/workflow.schema.json': `${JSON.stringify(workflowSchema(backends), null, 2)}\n`,
});

if (import.meta.main) {
  for (const [path, text] of Object.entries(generatedFiles())) writeFileSync(join(packageRoot, path), text);
}

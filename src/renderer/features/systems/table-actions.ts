import type { ArgsOf } from '../../../shared/ipc/contract.ts';
import type { RowView } from '../../../shared/ipc/systems.ts';
import { call, host } from '../../client/client.ts';
import { mainFileOf } from '../../client/main-file.ts';
import { confirm } from '../../ui/dialog.tsx';
import { countOf } from '../../ui/format.ts';

/** Asks only where edits would be lost. */
async function mayReplace(): Promise<boolean> {
  const layout = await call('systems.layout', {});
  return (
    !layout?.isEdited ||
    confirm({
      title: 'Replace the table?',
      description: 'The changes that you made to it here will be lost.',
      action: 'Replace',
    })
  );
}

export async function openTable(args: ArgsOf<'systems.open'>): Promise<void> {
  if (await mayReplace()) await call('systems.open', args);
}

export async function chooseTable(): Promise<void> {
  const path = await host.chooseFile({ title: 'Open a table or a structure file' });
  if (path) await openTable({ path });
}

export async function pasteTable(text: string | undefined, name = 'Pasted table'): Promise<void> {
  if (await mayReplace()) await call('systems.paste', { name, text });
}

/** A table may come with its structure files. Several structure files alone become a row each. */
export async function openDropped(files: File[]): Promise<void> {
  const paths = await host.pathsOf(files);
  const table = mainFileOf(paths);
  if (table) return openTable({ path: table });
  const lines = paths.map((path) => `"${path.replaceAll('"', '""')}"`);
  if (lines.length > 0)
    await pasteTable(['structure', ...lines].join('\n'), countOf(lines.length, 'structure file'));
}

export async function applyFix(row: RowView, { role, fix }: RowView['problems'][number]): Promise<void> {
  if (role && fix) await call('systems.setCell', { row: row.index, column: role, value: fix.value });
}

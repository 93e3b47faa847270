import { ChevronDown, Download } from 'lucide-react';
import type { ArgsOf } from '../../../shared/ipc/contract.ts';
import { type Format, structureFormats, tableFormats } from '../../../shared/model/exported-table.ts';
import { download } from '../../client/client.ts';
import { Button } from '../../ui/button.tsx';
import { Menu, type MenuItem } from '../../ui/menu.tsx';

const formatNames: Record<Format, string> = {
  csv: 'CSV',
  tsv: 'TSV',
  jsonl: 'JSON Lines',
  parquet: 'Parquet',
  xlsx: 'Excel',
  sdf: 'SDF',
  xyz: 'XYZ',
};

interface ExportMenuProps {
  whole: ArgsOf<'results.open'>;
  /** In some tables `whole.all` is about jobs, which says nothing of the structures wanted. */
  withDropped: boolean;
  /** Undefined until the table has been opened. */
  shown: Omit<ArgsOf<'results.shownFile'>, 'format' | keyof ArgsOf<'results.open'>> | undefined;
}

export function ExportMenu({ whole, withDropped, shown }: ExportMenuProps) {
  const items: MenuItem[] = [
    { heading: 'Rows and columns shown' },
    ...(['csv', 'xlsx'] as const).map((format) => ({
      label: `Shown as ${formatNames[format]}`,
      disabled: !shown,
      onSelect: () => shown && download('results.shownFile', { ...whole, ...shown, format }),
    })),
    'separator',
    { heading: 'The whole table' },
    ...tableFormats.map((format) => ({
      label: `Everything as ${formatNames[format]}`,
      onSelect: () => download('results.file', { ...whole, format }),
    })),
    'separator',
    { heading: '3D structures of all systems' },
    ...structureFormats.map((format) => ({
      label: `Conformers as ${formatNames[format]}`,
      onSelect: () => download('results.file', { ...whole, table: 'conformers', all: withDropped, format }),
    })),
  ];
  const trigger = (
    <Button variant="primary" icon={Download}>
      Export
      <ChevronDown />
    </Button>
  );
  return <Menu trigger={trigger} items={items} />;
}

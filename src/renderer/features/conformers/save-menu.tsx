import { ChevronDown, Download } from 'lucide-react';
import type { RefObject } from 'react';
import type { ConformerView, EnsembleView } from '../../../shared/ipc/conformers.ts';
import { UserError } from '../../../shared/model/problem.ts';
import { download, host } from '../../client/client.ts';
import { Button } from '../../ui/button.tsx';
import { Menu } from '../../ui/menu.tsx';
import type { ViewerHandle } from './viewer/viewer.tsx';

interface SaveMenuProps {
  run: string;
  ensemble: EnsembleView;
  conformer: ConformerView;
  viewer: RefObject<ViewerHandle | null>;
}

const formats = ['sdf', 'xyz'] as const;

export function SaveMenu({ run, ensemble, conformer, viewer }: SaveMenuProps) {
  const { systemId, stageId, members, fake } = ensemble;
  const { conformerId } = conformer;
  const table = { run, table: 'conformers', stage: stageId, systemId } as const;

  async function savePicture() {
    const picture = await viewer.current?.toPng();
    if (!picture)
      throw new UserError('There is no picture to save without WebGL.', 'Save the structure as SDF or XYZ.');
    const stem = [systemId, conformerId, fake ? 'fake' : '']
      .join(' ')
      .match(/[\p{L}\p{N}]+/gu)!
      .join('-');
    await host.saveData(`${stem.slice(-80)}.png`, picture);
  }

  return (
    <Menu
      trigger={
        <Button variant="primary" icon={Download}>
          Save
          <ChevronDown />
        </Button>
      }
      items={[
        { label: 'Picture as PNG', onSelect: savePicture },
        'separator',
        ...formats.map((format) => ({
          label: `${conformerId} as ${format.toUpperCase()}`,
          onSelect: () =>
            download('results.file', { ...table, format, conformerId, all: conformer.dropped !== undefined }),
        })),
        'separator',
        ...formats.map((format) => ({
          label: `Ensemble as ${format.toUpperCase()}`,
          disabled: members.length === 0,
          onSelect: () => download('results.file', { ...table, format }),
        })),
      ]}
    />
  );
}

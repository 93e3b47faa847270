import { ChevronDown } from 'lucide-react';
import { useOpenRun } from '../../app/open-run.ts';
import { call, isDesktop } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Menu, type MenuItem } from '../../ui/menu.tsx';
import {
  chooseWorkflowFile,
  downloadWorkflow,
  replaceWorkflow,
  saveWorkflow,
  saveWorkflowAs,
} from './workflow-files.ts';

export function FileMenu() {
  const run = useOpenRun((state) => state.run);
  const templates = useCall('start.templates', {}).data ?? [];
  const items: MenuItem[] = [
    { label: 'Open…', onSelect: chooseWorkflowFile },
    { label: 'Save', onSelect: saveWorkflow },
    { label: 'Save as…', onSelect: saveWorkflowAs },
    ...(isDesktop ? [] : [{ label: 'Download', onSelect: downloadWorkflow }]),
    'separator',
    { heading: 'Start again from' },
    { label: 'An empty workflow', onSelect: () => replaceWorkflow('') },
    {
      label: 'The workflow of the open run',
      disabled: !run,
      onSelect: async () => run && replaceWorkflow(await call('run.workflow', { run: run.path })),
    },
    ...templates.map(({ name, text }) => ({
      label: name,
      hint: 'template',
      onSelect: () => replaceWorkflow(text),
    })),
  ];
  return (
    <Menu
      items={items}
      trigger={
        <Button>
          File
          <ChevronDown />
        </Button>
      }
    />
  );
}

import { Check } from 'lucide-react';
import { useState } from 'react';
import { checkSettings } from '../../../shared/model/check-settings.ts';
import { machineSpecs, programSpecs } from '../../../shared/model/user-settings.ts';
import { formatCount } from '../../ui/format.ts';
import { Panel } from '../../ui/layout.tsx';
import { SettingsForm } from '../../ui/settings-form.tsx';
import { Badge } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';
import type { PanelProps } from './programs-panel.tsx';

/** Each field is saved as it is left. */
export function MachinePanel({ view, save }: PanelProps) {
  const { cores, memory_mb, mpi_folder } = view.settings;
  const [values, setValues] = useState<Record<string, unknown>>({ cores, memory_mb, mpi_folder });
  const [state, setState] = useState<'untouched' | 'edited' | 'saved'>('untouched');
  const specs = {
    cores: { ...machineSpecs.cores, nullMeans: `all available: ${view.automatic.cores}` },
    memory_mb: {
      ...machineSpecs.memory_mb,
      nullMeans: `${machineSpecs.memory_mb.nullMeans}: ${formatCount(view.automatic.memoryMb)}`,
    },
    mpi_folder: programSpecs.mpi_folder,
  };

  function store(wanted: Record<string, unknown>) {
    const checked = checkSettings(specs, wanted);
    if (checked.problems.length > 0) return;
    setState('untouched');
    save(checked.values).then(
      () => setState((now) => (now === 'edited' ? now : 'saved')),
      (error: unknown) => {
        setState('edited');
        showError(error);
      },
    );
  }

  const commit = () => state === 'edited' && store(values);

  const saved = (
    <Badge tone="success" icon={Check}>
      Saved
    </Badge>
  );
  return (
    <Panel title="This machine" actions={<span role="status">{state === 'saved' && saved}</span>}>
      <div onBlur={commit} onKeyDown={(event) => event.key === 'Enter' && commit()}>
        <SettingsForm
          specs={specs}
          values={values}
          problems={checkSettings(specs, values).problems}
          onChange={([name], value) => {
            const next = { ...values, [name]: value };
            setValues(next);
            setState('edited');
            // The reset button goes when it is pressed, so no field is left after it.
            if (value === undefined) store(next);
          }}
        />
      </div>
    </Panel>
  );
}

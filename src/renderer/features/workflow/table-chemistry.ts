import { useEffect } from 'react';
import { checkSettings } from '../../../shared/model/check-settings.ts';
import { workflowSettings } from '../../../shared/model/workflow.ts';
import { useDraft } from '../../app/draft.ts';
import { call } from '../../client/client.ts';
import { showError } from '../../ui/toast.tsx';
import { readWritten } from './document.ts';

/** Has the draft's rows checked as its workflow will read them. A faulty setting changes nothing. */
export function useWorkflowChemistry(): void {
  const written = readWritten(useDraft((draft) => draft.workflow.text));
  const values = written && checkSettings(workflowSettings, written.settings).values;
  const [undefinedStereo, fragments] = [values?.undefined_stereo, values?.fragments];
  const hasTable = useDraft((draft) => draft.table !== null);
  useEffect(() => {
    if (hasTable && undefinedStereo && fragments)
      call('systems.setChemistry', { undefinedStereo, fragments }).catch(showError);
  }, [hasTable, undefinedStereo, fragments]);
}

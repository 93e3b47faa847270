import { ArrowRight, ClipboardPaste, FolderOpen, Table2 } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { TableSummary } from '../../../shared/ipc/systems.ts';
import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { countOf, formatCount } from '../../ui/format.ts';
import { Screen } from '../../ui/layout.tsx';
import { Badge, EmptyState, ErrorState, Loading, Progress } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';
import { useWorkflowChemistry } from '../workflow/table-chemistry.ts';
import { PasteDialog } from './paste-dialog.tsx';
import { chooseTable, openDropped, pasteTable } from './table-actions.ts';
import { TableEditor } from './table-editor.tsx';
import './systems.css';

/** While there is no table, pasting anywhere on the screen makes one. */
function usePasteAnywhere(isOn: boolean): void {
  useEffect(() => {
    if (!isOn) return;
    const onPaste = ({ clipboardData }: ClipboardEvent) => {
      const text = clipboardData?.getData('text/plain');
      if (text && !document.querySelector('[role=dialog]')) pasteTable(text).catch(showError);
    };
    document.addEventListener('paste', onPaste);
    return () => document.removeEventListener('paste', onPaste);
  }, [isOn]);
}

function Status({ summary }: { summary: TableSummary }) {
  const { name, rows, checkedRows, invalidRows, systems } = summary;
  return (
    <>
      <span className="truncate">{name}</span>
      {summary.checking ? (
        <>
          <span className="systems-progress">
            <Progress label="Checking the rows" fraction={checkedRows / rows} />
          </span>
          <span className="numeric">
            Checked {formatCount(checkedRows)} of {formatCount(rows)}
          </span>
        </>
      ) : (
        <>
          {systems > 0 && <Badge tone="success">{countOf(systems, 'system')} ready</Badge>}
          {invalidRows > 0 && <Badge tone="danger">{countOf(invalidRows, 'row')} cannot run</Badge>}
        </>
      )}
    </>
  );
}

export function SystemsScreen() {
  const summary = useDraft((draft) => draft.table);
  const layout = useCall('systems.layout', summary && {}, { revision: summary?.revision });
  const [isPasting, setPasting] = useState(false);
  useWorkflowChemistry();
  usePasteAnywhere(!summary);

  const pasteButton = (
    <Button icon={ClipboardPaste} onClick={() => setPasting(true)}>
      Paste…
    </Button>
  );
  const actions = (
    <>
      {pasteButton}
      <Button icon={FolderOpen} onClick={chooseTable}>
        Open a file…
      </Button>
      <Button variant="primary" icon={ArrowRight} onClick={() => navigate('workflow')}>
        Next: workflow
      </Button>
    </>
  );
  return (
    <Screen
      title="Systems"
      subtitle={summary && <Status summary={summary} />}
      actions={summary && actions}
      onDropFiles={openDropped}
    >
      {!summary ? (
        <EmptyState
          icon={Table2}
          title="Bring your molecules"
          actions={
            <>
              <Button onClick={() => pasteTable(undefined, 'New table')}>Type them in</Button>
              {pasteButton}
              <Button variant="primary" icon={FolderOpen} onClick={chooseTable}>
                Open a file…
              </Button>
            </>
          }
        >
          Drop a file here, or paste cells from a spreadsheet. A column of SMILES is enough: Excel, CSV or
          .smi. SDF, MOL, XYZ, PDB and ORCA or Gaussian inputs work too.
        </EmptyState>
      ) : layout.data ? (
        <TableEditor key={summary.name} summary={summary} layout={layout.data} />
      ) : layout.error ? (
        <ErrorState error={layout.error} onRetry={layout.reload} />
      ) : (
        <Loading label="Reading the table…" />
      )}
      {isPasting && <PasteDialog onClose={() => setPasting(false)} />}
    </Screen>
  );
}

import { useState } from 'react';
import { formatProblem } from '../../../shared/model/problem.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Field, TextArea } from '../../ui/fields.tsx';
import { problemsOf } from '../../ui/toast.tsx';
import { pasteTable } from './table-actions.ts';

export function PasteDialog({ onClose }: { onClose(): void }) {
  const [text, setText] = useState('');
  const [error, setError] = useState<string>();
  const submit = () =>
    pasteTable(text).then(onClose, (cause) => setError(formatProblem(problemsOf(cause)[0])));
  return (
    <Dialog
      title="Paste a table"
      width={600}
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" disabled={text.trim() === ''} onClick={submit}>
            Import
          </Button>
        </>
      }
    >
      <Field
        label="Rows"
        help="Cells from a spreadsheet, a SMILES on each line, or a MOL or XYZ block."
        error={error}
      >
        <TextArea
          rows={12}
          wrap="off"
          placeholder={'CCO ethanol\nCC(=O)[O-] acetate'}
          value={text}
          onChange={setText}
        />
      </Field>
    </Dialog>
  );
}

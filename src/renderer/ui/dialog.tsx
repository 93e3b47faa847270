import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { create } from 'zustand';
import { Button } from './button.tsx';

interface DialogProps {
  title: string;
  description?: ReactNode;
  width?: number;
  /** Buttons, the main one last. */
  footer?: ReactNode;
  onClose(): void;
  /** Called for Enter in a field, and for a button of type "submit". */
  onSubmit?(): void;
  children?: ReactNode;
}

/** Open for as long as it is rendered. */
export function Dialog({
  title,
  description,
  width = 480,
  footer,
  onClose,
  onSubmit,
  children,
}: DialogProps) {
  const [opener] = useState(() => document.activeElement);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="dialog-overlay">
          <Radix.Content
            className="dialog"
            style={{ width }}
            {...(!description && { 'aria-describedby': undefined })}
            onInteractOutside={(event) => event.preventDefault()}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
          >
            <form
              noValidate
              onSubmit={(event) => {
                event.preventDefault();
                event.stopPropagation();
                onSubmit?.();
              }}
            >
              <div className="dialog-head">
                <Radix.Title>{title}</Radix.Title>
                {description && <Radix.Description className="muted">{description}</Radix.Description>}
              </div>
              {children && <div className="dialog-body stack">{children}</div>}
              {footer && <div className="dialog-foot row">{footer}</div>}
              <Button
                variant="ghost"
                className="icon-button dialog-close"
                icon={X}
                aria-label="Close"
                onClick={onClose}
              />
            </form>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface Question {
  title: string;
  description: string;
  /** The verb on the button that says yes. */
  action: string;
  danger?: boolean;
}

const useQuestion = create<{ open: (Question & { resolve(yes: boolean): void }) | null }>(() => ({
  open: null,
}));

export const confirm = (question: Question) =>
  new Promise<boolean>((resolve) => {
    // The desktop's menus can ask a second question over the first.
    useQuestion.getState().open?.resolve(false);
    useQuestion.setState({ open: { ...question, resolve } });
  });

export function Confirmation() {
  const question = useQuestion((state) => state.open);
  if (!question) return null;
  const answer = (yes: boolean) => {
    useQuestion.setState({ open: null });
    question.resolve(yes);
  };
  return (
    <Dialog
      title={question.title}
      description={question.description}
      width={420}
      onClose={() => answer(false)}
      footer={
        <>
          <Button onClick={() => answer(false)}>Cancel</Button>
          <Button variant={question.danger ? 'danger' : 'primary'} onClick={() => answer(true)}>
            {question.action}
          </Button>
        </>
      }
    />
  );
}

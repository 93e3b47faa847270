import { type DragEvent, type ReactNode, useState } from 'react';
import { showError } from './toast.tsx';

interface ScreenProps {
  title: string;
  subtitle?: ReactNode;
  /** Buttons, the main one last. */
  actions?: ReactNode;
  /** Makes the whole screen a place to drop files on. */
  onDropFiles?(files: File[]): unknown;
  /** Laid out as a column that fills the window. It does not scroll: its parts do. */
  children: ReactNode;
}

const carriesFiles = (event: DragEvent) => event.dataTransfer.types.includes('Files');

export function Screen({ title, subtitle, actions, onDropFiles, children }: ScreenProps) {
  const [dragging, setDragging] = useState(false);
  const dropTarget = onDropFiles && {
    onDragOver(event: DragEvent) {
      if (!carriesFiles(event)) return;
      event.preventDefault();
      setDragging(true);
    },
    onDragLeave: () => setDragging(false),
    onDrop(event: DragEvent) {
      if (!carriesFiles(event)) return;
      event.preventDefault();
      setDragging(false);
      Promise.resolve(onDropFiles([...event.dataTransfer.files])).catch(showError);
    },
  };
  return (
    <div className="screen" data-dragging={dragging || undefined} {...dropTarget}>
      <div className="screen-head">
        <h1>{title}</h1>
        <div className="row grow muted truncate">{subtitle}</div>
        <div className="row screen-actions">{actions}</div>
      </div>
      <div className="screen-body">{children}</div>
    </div>
  );
}

/** A strip of filters and small controls above a table or a view. */
export const Toolbar = ({ children }: { children: ReactNode }) => <div className="toolbar">{children}</div>;

interface PanelProps {
  title: string;
  actions?: ReactNode;
  /** No padding, for a list. */
  flush?: boolean;
  children: ReactNode;
}

/** A titled card. */
export function Panel({ title, actions, flush, children }: PanelProps) {
  return (
    <section className="panel" aria-label={title}>
      <div className="panel-head">
        <h2 className="grow truncate">{title}</h2>
        {actions}
      </div>
      <div className="panel-body" data-flush={flush}>
        {children}
      </div>
    </section>
  );
}

/** Names and their values, in two columns. */
export function Facts({ facts }: { facts: readonly (readonly [name: string, value: ReactNode])[] }) {
  return (
    <dl className="facts">
      {facts.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The text of a file or a log, which the keyboard can scroll. */
export function CodeBlock({ label, text }: { label: string; text: string }) {
  return (
    <pre className="code-block" role="region" aria-label={label} tabIndex={0}>
      {text}
    </pre>
  );
}

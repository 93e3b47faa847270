import { defaultKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { StateEffect, StateField, type Text, Transaction } from '@codemirror/state';
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  lineNumbers,
  placeholder,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type Ref, useEffect, useImperativeHandle, useRef } from 'react';
import type { Problem } from '../../../shared/model/problem.ts';
import { rangeOfStage } from './document.ts';
import { changeText } from './editor-state.ts';

const colours = HighlightStyle.define([
  { tag: [tags.propertyName, tags.definition(tags.propertyName)], color: 'var(--accent)' },
  { tag: tags.string, color: 'var(--success)' },
  { tag: [tags.comment, tags.punctuation, tags.separator], color: 'var(--text-muted)' },
]);

const markStage = StateEffect.define<DecorationSet>();
const stageLine = Decoration.line({ class: 'workflow-yaml-stage' });
const stageMarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.find((effect) => effect.is(markStage))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

// The editor has no history of its own: it shares one with the cards and forms.
const extensions = [
  lineNumbers(),
  yaml(),
  syntaxHighlighting(colours),
  stageMarks,
  keymap.of(defaultKeymap),
  placeholder('Add a stage, or paste a workflow here.'),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ 'aria-label': 'Workflow YAML', tabindex: '0' }),
  EditorView.updateListener.of(({ transactions, state }) => {
    const isTyped = transactions.some((step) => step.docChanged && !step.annotation(Transaction.remote));
    if (isTyped) changeText(() => state.doc.toString(), { place: 'yaml' });
  }),
];

/** Only the part that differs is replaced, so that the cursor and the scroll position stay. */
function difference(old: string, next: string) {
  const shorter = Math.min(old.length, next.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === next[head]) head++;
  while (tail < shorter - head && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  return { from: head, to: old.length - tail, insert: next.slice(head, next.length - tail) };
}

function diagnose(doc: Text, { line, severity, message, remedy }: Problem): Diagnostic[] {
  if (line === undefined || line > doc.lines) return [];
  const { to, text } = doc.line(line);
  return [
    {
      from: to - text.trimStart().length,
      to,
      severity: severity === 'note' ? 'info' : severity,
      message: `${message} ${remedy ?? ''}`,
    },
  ];
}

export interface YamlEditorHandle {
  goToLine(line: number): void;
}

interface YamlEditorProps {
  text: string;
  problems: readonly Problem[];
  selected: number | null;
  ref: Ref<YamlEditorHandle>;
}

export function YamlEditor({ text, problems, selected, ref }: YamlEditorProps) {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);

  useEffect(() => {
    const view = new EditorView({ parent: parent.current!, extensions });
    editor.current = view;
    return () => view.destroy();
  }, []);

  useEffect(() => {
    const view = editor.current!;
    view.dispatch({
      changes: difference(view.state.doc.toString(), text),
      annotations: Transaction.remote.of(true),
    });
    const { doc } = view.state;
    const range = selected === null ? undefined : rangeOfStage(doc.toString(), selected);
    const [first, last] = range?.map((offset) => doc.lineAt(offset).number) ?? [1, 0];
    const lines = Array.from({ length: last - first + 1 }, (_, index) =>
      stageLine.range(doc.line(first + index).from),
    );
    const scroll = range && !view.hasFocus ? [EditorView.scrollIntoView(range[0], { yMargin: 80 })] : [];
    view.dispatch({ effects: [markStage.of(Decoration.set(lines)), ...scroll] });
  }, [text, selected]);

  useEffect(() => {
    const view = editor.current!;
    view.dispatch(
      setDiagnostics(
        view.state,
        problems.flatMap((problem) => diagnose(view.state.doc, problem)),
      ),
    );
  }, [problems]);

  useImperativeHandle(ref, () => ({
    goToLine(line) {
      const view = editor.current!;
      view.dispatch({
        selection: { anchor: view.state.doc.line(Math.min(line, view.state.doc.lines)).to },
        scrollIntoView: true,
      });
      view.focus();
    },
  }));

  return <div ref={parent} className="workflow-yaml" />;
}

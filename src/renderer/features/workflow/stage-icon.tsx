import './stage-icon.css';
import { CircleQuestionMark } from 'lucide-react';
import type { StageKind } from '../../../shared/model/contract.ts';
import { stageLooks } from './stage-kinds.ts';

export function StageIcon({ kind, small }: { kind: StageKind | undefined; small?: boolean }) {
  const {
    icon: Icon,
    colour,
    title,
  } = kind
    ? stageLooks[kind]
    : { icon: CircleQuestionMark, colour: 'var(--danger)', title: 'Unknown operation' };
  return (
    <span className="stage-icon" data-small={small} style={{ color: colour }} title={title}>
      <Icon />
    </span>
  );
}

import { CircleAlert, CircleCheck, Info, X } from 'lucide-react';
import { create } from 'zustand';
import { formatProblem, messageOf, type Problem, UserError } from '../../shared/model/problem.ts';

interface Toast {
  title: string;
  body?: string;
  tone: 'success' | 'accent' | 'danger';
}

const toastLifeMs = 6000;
const icons = { success: CircleCheck, accent: Info, danger: CircleAlert };
const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

const dismiss = (gone: Toast) =>
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((item) => item !== gone) }));

/** A failure stays until it is dismissed; other news goes by itself. */
export function toast(title: string, { body, tone = 'success' }: Partial<Omit<Toast, 'title'>> = {}): void {
  const added = { title, body, tone };
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter((item) => item.title !== title), added].slice(-4),
  }));
  if (tone !== 'danger') setTimeout(() => dismiss(added), toastLifeMs);
}

export const problemsOf = (error: unknown): Problem[] =>
  error instanceof UserError ? error.problems : [{ severity: 'error', message: messageOf(error) }];

export function showError(error: unknown): void {
  const [first, ...others] = problemsOf(error).filter((problem) => problem.severity === 'error');
  if (!first) return;
  const more = others.length > 0 ? ` (${others.length} more)` : '';
  toast(formatProblem({ ...first, remedy: undefined }), {
    body: (first.remedy ?? '') + more,
    tone: 'danger',
  });
}

export function Toasts() {
  const toasts = useToasts((state) => state.toasts);
  return (
    <div className="toasts" aria-live="polite">
      {toasts.map((item) => {
        const Icon = icons[item.tone];
        return (
          <div
            key={item.title}
            className="floating toast"
            data-tone={item.tone}
            role={item.tone === 'danger' ? 'alert' : undefined}
          >
            <Icon />
            <div className="grow">
              <strong>{item.title}</strong>
              {item.body && <p className="muted">{item.body}</p>}
            </div>
            <button
              type="button"
              className="button icon-button"
              data-variant="ghost"
              data-size="small"
              aria-label="Dismiss"
              onClick={() => dismiss(item)}
            >
              <X />
            </button>
          </div>
        );
      })}
    </div>
  );
}

import { LoaderCircle, type LucideIcon } from 'lucide-react';
import { Tooltip } from 'radix-ui';
import { type ComponentProps, type MouseEvent, useState } from 'react';
import { showError } from './toast.tsx';

interface ButtonProps extends Omit<ComponentProps<'button'>, 'onClick'> {
  variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
  size?: 'small';
  icon?: LucideIcon;
  busy?: boolean;
  /** While a returned promise is pending the button is busy, and a failure shows as a toast. */
  onClick?(event: MouseEvent<HTMLButtonElement>): unknown;
}

export function Button({
  variant = 'secondary',
  size,
  icon: Icon,
  busy,
  onClick,
  className = '',
  children,
  ...rest
}: ButtonProps) {
  const [pending, setPending] = useState(false);
  const isBusy = busy || pending;

  function click(event: MouseEvent<HTMLButtonElement>) {
    if (isBusy) return event.preventDefault();
    const outcome = onClick?.(event);
    if (!(outcome instanceof Promise)) return;
    setPending(true);
    outcome.catch(showError).finally(() => setPending(false));
  }

  return (
    <button
      type="button"
      className={`button ${className}`}
      data-variant={variant}
      data-size={size}
      aria-busy={isBusy || undefined}
      onClick={click}
      {...rest}
    >
      {isBusy && (Icon || busy) ? <LoaderCircle className="spin" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

// The focus also comes back from a menu or a dialog that the mouse has closed, which needs no tooltip.
// `:focus-visible` cannot tell: focus moved by a script inherits it.
let isKeyboardInUse = false;
addEventListener('keydown', () => (isKeyboardInUse = true), true);
addEventListener('pointerdown', () => (isKeyboardInUse = false), true);

/** `label` names the button for screen readers and shows as its tooltip. */
export function IconButton({
  label,
  className = '',
  ...rest
}: ButtonProps & { icon: LucideIcon; label: string }) {
  return (
    <Tooltip.Root>
      <Tooltip.Trigger asChild onFocus={(event) => isKeyboardInUse || event.preventDefault()}>
        <Button variant="ghost" className={`icon-button ${className}`} aria-label={label} {...rest} />
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="tooltip" sideOffset={4} collisionPadding={8}>
          {label}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}

import { Check, type LucideIcon } from 'lucide-react';
import { DropdownMenu, Popover as RadixPopover } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { showError } from './toast.tsx';

interface MenuAction {
  label: string;
  icon?: LucideIcon;
  /** A shortcut or a short remark, shown at the end of the line. */
  hint?: string;
  disabled?: boolean;
  /** Makes it an item with a tick. */
  checked?: boolean;
  /** A failure of a returned promise shows as a toast. */
  onSelect(): unknown;
}

export type MenuItem = MenuAction | { heading: string } | 'separator';

function Action({ label, icon: Icon, hint, disabled, checked, onSelect }: MenuAction) {
  const Item = checked === undefined ? DropdownMenu.Item : DropdownMenu.CheckboxItem;
  return (
    <Item
      className="menu-item"
      disabled={disabled}
      {...(checked !== undefined && { checked })}
      onSelect={() => void Promise.resolve(onSelect()).catch(showError)}
    >
      {checked !== undefined && <Check style={{ opacity: checked ? 1 : 0 }} />}
      {Icon && <Icon />}
      <span className="grow">{label}</span>
      {hint && <span className="muted small">{hint}</span>}
    </Item>
  );
}

interface Anchored {
  /** A `Button` or `IconButton`. */
  trigger: ReactElement;
  align?: 'start' | 'end';
}

export function Menu({ trigger, items, align = 'end' }: Anchored & { items: readonly MenuItem[] }) {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="floating menu" align={align} sideOffset={4} collisionPadding={8}>
          {items.map((item, index) =>
            item === 'separator' ? (
              <DropdownMenu.Separator key={index} className="menu-separator" />
            ) : 'heading' in item ? (
              <DropdownMenu.Label key={index} className="menu-heading">
                {item.heading}
              </DropdownMenu.Label>
            ) : (
              <Action key={index} {...item} />
            ),
          )}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface PopoverProps extends Anchored {
  label: string;
  open?: boolean;
  onOpenChange?(open: boolean): void;
  children: ReactNode;
}

export function Popover({ trigger, label, align = 'end', children, ...state }: PopoverProps) {
  return (
    <RadixPopover.Root {...state}>
      <RadixPopover.Trigger asChild>{trigger}</RadixPopover.Trigger>
      <RadixPopover.Portal>
        <RadixPopover.Content
          className="floating popover stack"
          aria-label={label}
          align={align}
          sideOffset={4}
          collisionPadding={8}
        >
          {children}
        </RadixPopover.Content>
      </RadixPopover.Portal>
    </RadixPopover.Root>
  );
}

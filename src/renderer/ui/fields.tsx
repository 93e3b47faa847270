import { Search } from 'lucide-react';
import { type ComponentProps, createContext, type ReactNode, use, useId, useState } from 'react';

const FieldContext = createContext<Pick<ComponentProps<'input'>, 'id' | 'aria-describedby' | 'aria-invalid'>>(
  {},
);

interface FieldProps {
  label: string;
  unit?: string;
  help?: ReactNode;
  error?: ReactNode;
  /** Sits at the end of the label's line. */
  action?: ReactNode;
  /** Puts the label beside the control, as in a toolbar. */
  inline?: boolean;
  children: ReactNode;
}

/** Labels and describes the one control inside it. */
export function Field({ label, unit, help, error, action, inline, children }: FieldProps) {
  const id = useId();
  const note = error || help;
  return (
    <div className="field" data-inline={inline}>
      <div className="field-head">
        <label htmlFor={id}>
          {label}
          {unit && <span className="field-unit"> ({unit})</span>}
        </label>
        {action}
      </div>
      <FieldContext
        value={{
          id,
          'aria-describedby': note ? `${id}-note` : undefined,
          'aria-invalid': error ? true : undefined,
        }}
      >
        {children}
      </FieldContext>
      {note && (
        <div id={`${id}-note`} className={error ? 'field-error' : 'field-help'}>
          {note}
        </div>
      )}
    </div>
  );
}

type Control<Tag extends 'input' | 'select' | 'textarea', Value> = Omit<
  ComponentProps<Tag>,
  'value' | 'onChange'
> & {
  value: Value;
  onChange(value: Value): void;
};

export function TextInput({ onChange, className = '', ...rest }: Control<'input', string>) {
  return (
    <input
      className={`input ${className}`}
      spellCheck={false}
      autoComplete="off"
      {...use(FieldContext)}
      {...rest}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

export function TextArea({ onChange, className = '', ...rest }: Control<'textarea', string>) {
  return (
    <textarea
      className={`input mono ${className}`}
      rows={3}
      spellCheck={false}
      {...use(FieldContext)}
      {...rest}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

export function SearchInput({ label, ...rest }: Control<'input', string> & { label: string }) {
  return (
    <span className="search">
      <Search />
      <TextInput type="search" aria-label={label} placeholder={label} {...rest} />
    </span>
  );
}

/** Shows what was typed for as long as it has the focus, so that "1." or "1, " is not tidied away. */
export function ParsedInput({ value, onChange, ...rest }: Control<'input', string>) {
  const [typed, setTyped] = useState<string>();
  return (
    <TextInput
      {...rest}
      value={typed ?? value}
      onBlur={() => setTyped(undefined)}
      onChange={(text) => {
        setTyped(text);
        onChange(text);
      }}
    />
  );
}

/** Null stands for an empty box. */
export function NumberInput({ value, onChange, ...rest }: Control<'input', number | null>) {
  return (
    <ParsedInput
      type="number"
      step="any"
      {...rest}
      value={String(value ?? '')}
      onChange={(text) => onChange(text === '' ? null : Number(text))}
    />
  );
}

export type Option<Value extends string> = Value | { value: Value; label: string };

const spelledOut = <Value extends string>(option: Option<Value>) =>
  typeof option === 'string' ? { value: option, label: option } : option;

export function Select<Value extends string>({
  options,
  onChange,
  className = '',
  ...rest
}: Control<'select', Value> & { options: readonly Option<Value>[] }) {
  return (
    <select
      className={`input select ${className}`}
      {...use(FieldContext)}
      {...rest}
      onChange={(event) => onChange(event.target.value as Value)}
    >
      {options.map(spelledOut).map(({ value, label }) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

interface CheckboxProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  label: ReactNode;
  checked: boolean;
  onChange(checked: boolean): void;
}

export function Checkbox({ label, onChange, ...rest }: CheckboxProps) {
  return (
    <label className="checkbox">
      <input type="checkbox" {...rest} onChange={(event) => onChange(event.target.checked)} />
      {label}
    </label>
  );
}

interface SegmentedProps<Value extends string> {
  label: string;
  options: readonly Option<Value>[];
  value: Value;
  onChange(value: Value): void;
}

/** One of a few choices, all in view. */
export function Segmented<Value extends string>({ label, options, value, onChange }: SegmentedProps<Value>) {
  const name = useId();
  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {options.map(spelledOut).map((option) => (
        <label key={option.value}>
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            onChange={() => onChange(option.value)}
          />
          {option.label}
        </label>
      ))}
    </div>
  );
}

import { useId } from 'react';
import { isMapping } from '../../shared/model/check-settings.ts';
import type { SettingSpec, SettingValue } from '../../shared/model/setting.ts';
import { ParsedInput, Select, TextArea } from './fields.tsx';

export const asText = (value: unknown): string =>
  Array.isArray(value)
    ? value.map(asText).join(', ')
    : isMapping(value)
      ? JSON.stringify(value)
      : String(value ?? '');

/** Text that is no number is passed on as it is, so that the check can say what is wrong with it. */
const numberOrText = (text: string) =>
  /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : text;

interface SettingInputProps {
  spec: SettingSpec;
  /** As the user wrote it, so perhaps wrong. */
  value: unknown;
  /** Undefined brings back the default. */
  set(value: SettingValue | undefined): void;
}

/** The box or the list in which one setting is typed or chosen. */
export function SettingInput({ spec, value, set }: SettingInputProps) {
  const listId = useId();
  const text = asText(value);
  const nothing = spec.nullMeans && spec.default !== null ? null : undefined;
  const input = (parse: (typed: string) => SettingValue) => ({
    value: text,
    placeholder: spec.nullMeans ?? (spec.default === undefined ? 'required' : asText(spec.default)),
    onChange: (typed: string) => set(typed.trim() === '' ? nothing : parse(typed)),
  });

  switch (spec.type) {
    case 'choice': {
      const known =
        spec.choices.find((choice) => choice.toLowerCase() === text.toLowerCase()) ??
        spec.aliases?.[text.toLowerCase()];
      const blank = spec.nullMeans || !text ? [{ value: '', label: spec.nullMeans ?? 'Choose…' }] : [];
      return (
        <Select
          options={[...blank, ...(known || !text ? [] : [text]), ...spec.choices]}
          value={known ?? text}
          onChange={(choice) => set(choice || nothing)}
        />
      );
    }
    case 'atoms':
      return (
        <ParsedInput
          {...input((typed) =>
            typed
              .split(/[\s,;]+/)
              .filter(Boolean)
              .map(numberOrText),
          )}
        />
      );
    case 'text':
      if (spec.multiline) return <TextArea {...input(String)} onChange={(typed) => set(typed || nothing)} />;
      return (
        <>
          <ParsedInput {...input(String)} list={spec.suggestions && listId} />
          {spec.suggestions && (
            <datalist id={listId}>
              {spec.suggestions.map((suggestion) => (
                <option key={suggestion} value={suggestion} />
              ))}
            </datalist>
          )}
        </>
      );
    default:
      return <ParsedInput inputMode="decimal" {...input(numberOrText)} />;
  }
}

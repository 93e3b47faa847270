import type { Problem } from './problem.ts';
import type { Settings, SettingSpec, SettingSpecs, SettingsOf, SettingValue } from './setting.ts';
import { suggestName } from './spelling.ts';

type Path = (string | number)[];

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Checks what the user wrote and fills in the defaults. The values count only when there is no problem. */
export function checkSettings<Specs extends SettingSpecs>(
  specs: Specs,
  given: unknown,
  path: Path = [],
): { values: SettingsOf<Specs>; problems: Problem[] } {
  const problems: Problem[] = [];
  return { values: checkMapping(specs, given ?? {}, path, problems) as SettingsOf<Specs>, problems };
}

/** What a setting accepts, in words, for messages and documentation. */
export function describeAccepted(spec: SettingSpec): string {
  return describeType(spec) + (spec.nullMeans ? `, or null for ${spec.nullMeans}` : '');
}

function describeType(spec: SettingSpec): string {
  switch (spec.type) {
    case 'number':
    case 'integer': {
      const noun = spec.type === 'integer' ? 'a whole number' : 'a number';
      const from = spec.min === undefined ? '' : ` from ${spec.min}`;
      const to = spec.max === undefined ? '' : ` up to ${spec.max}`;
      return noun + from + to + (spec.unit ? ` (${spec.unit})` : '');
    }
    case 'boolean':
      return 'true or false';
    case 'choice':
      return `one of ${spec.choices.join(', ')}`;
    case 'choices':
      return `a list from ${spec.choices.join(', ')}`;
    case 'text':
      return 'text';
    case 'atoms':
      return 'a list of atom numbers from 1, such as [1, 2]';
    case 'list':
      return `a list of items with the keys ${Object.keys(spec.item).join(', ')}`;
  }
}

function checkMapping(specs: SettingSpecs, given: unknown, path: Path, problems: Problem[]): Settings {
  const report = (at: Path, message: string, remedy: string) =>
    problems.push({ severity: 'error', path: at, message, remedy });
  if (!isMapping(given)) {
    report(path, `Expected keys with values, but found ${show(given)}.`, 'Write each as "name: value".');
    return {};
  }
  for (const name of Object.keys(given)) {
    if (Object.hasOwn(specs, name)) continue;
    report([...path, name], `Unknown key "${name}".`, suggestName(name, Object.keys(specs)));
  }
  const values: Settings = {};
  for (const [name, spec] of Object.entries(specs)) {
    const written = given[name] === undefined ? spec.default : given[name];
    const value = checkValue(spec, written, [...path, name], problems);
    if (value !== undefined) values[name] = value;
    else if (written === undefined) report(path, `"${name}" is missing.`, `Add it: ${spec.help}`);
    else report([...path, name], `"${name}" cannot be ${show(written)}.`, remedyFor(spec, written));
  }
  return values;
}

function remedyFor(spec: SettingSpec, written: unknown): string {
  if (spec.type === 'choice' && typeof written === 'string') return suggestName(written, spec.choices);
  return `Give ${describeAccepted(spec)}.`;
}

function checkValue(
  spec: SettingSpec,
  value: unknown,
  path: Path,
  problems: Problem[],
): SettingValue | undefined {
  if (value === null) return spec.nullMeans ? null : undefined;
  switch (spec.type) {
    case 'number':
    case 'integer': {
      if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
      if (spec.type === 'integer' && !Number.isSafeInteger(value)) return undefined;
      return value >= (spec.min ?? -Infinity) && value <= (spec.max ?? Infinity) ? value : undefined;
    }
    case 'boolean':
      return typeof value === 'boolean' ? value : undefined;
    case 'choice': {
      const alias = Object.entries(spec.aliases ?? {}).find(([name]) => spelledAs([name], value));
      return spelledAs(spec.choices, value) ?? alias?.[1];
    }
    case 'choices': {
      const chosen = [value].flat().map((item) => spelledAs(spec.choices, item));
      return chosen.includes(undefined) ? undefined : spec.choices.filter((name) => chosen.includes(name));
    }
    case 'text': {
      if (typeof value !== 'string' && typeof value !== 'number') return undefined;
      const text = String(value).trim();
      if (!spec.multiline && /[\r\n]/.test(text)) return undefined;
      if (text === '' && spec.default !== '') return spec.nullMeans ? null : undefined;
      return spelledAs(spec.suggestions ?? [], text) ?? text;
    }
    case 'atoms': {
      const atoms = [value].flat();
      const isAtomNumber = (atom: unknown): atom is number => Number.isSafeInteger(atom) && Number(atom) >= 1;
      return atoms.every(isAtomNumber) ? atoms : undefined;
    }
    case 'list':
      if (!Array.isArray(value)) return undefined;
      return value.map((item, index) => checkMapping(spec.item, item, [...path, index], problems));
  }
}

function spelledAs(names: readonly string[], value: unknown): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const wanted = String(value).trim().toLowerCase();
  return names.find((name) => name.toLowerCase() === wanted);
}

function show(value: unknown): string {
  if (value === null) return 'empty';
  const text = typeof value === 'number' ? String(value) : JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

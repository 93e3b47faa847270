export type SettingValue = string | number | boolean | null | SettingValue[] | Settings;
export interface Settings {
  [name: string]: SettingValue;
}

export type SettingCategory =
  | 'method'
  | 'solvation'
  | 'search'
  | 'convergence'
  | 'selection'
  | 'thermochemistry'
  | 'properties'
  | 'resources'
  | 'advanced';

interface Described {
  label: string;
  help: string;
  category: SettingCategory;
  unit?: string;
  /** False keeps it out of the job's fingerprint, so changing it reruns nothing. */
  affectsResult: boolean;
  /** Null is allowed, and this is what it means, such as "no window". */
  nullMeans?: string;
}

/** One description gives a setting's form, type, check, schema and documentation. No default means required. */
export type SettingSpec = Described &
  (
    | { type: 'number' | 'integer'; default?: number | null; min?: number; max?: number }
    | { type: 'boolean'; default: boolean }
    | {
        type: 'choice';
        default?: string | null;
        /** Matched in any letter case. */
        choices: readonly string[];
        /** Other spellings, in lower case, with the choice that each stands for. */
        aliases?: Readonly<Record<string, string>>;
      }
    | { type: 'choices'; default: readonly string[]; choices: readonly string[] }
    | {
        type: 'text';
        default?: string | null;
        /** Offered in the form. A value that differs from one only in letter case takes its spelling. */
        suggestions?: readonly string[];
        multiline?: boolean;
      }
    /** Atom numbers, from 1. */
    | { type: 'atoms'; default?: readonly number[] | null }
    | { type: 'list'; default: readonly []; item: SettingSpecs }
  );

export type SettingSpecs = Readonly<Record<string, SettingSpec>>;

type PlainValue<Spec extends SettingSpec> = Spec extends { type: 'number' | 'integer' }
  ? number
  : Spec extends { type: 'boolean' }
    ? boolean
    : Spec extends { type: 'choice'; choices: readonly (infer Choice)[] }
      ? Choice
      : Spec extends { type: 'choices'; choices: readonly (infer Choice)[] }
        ? Choice[]
        : Spec extends { type: 'atoms' }
          ? number[]
          : Spec extends { type: 'list'; item: infer Item extends SettingSpecs }
            ? SettingsOf<Item>[]
            : string;

/** The checked values of some specs. Declare the specs `as const satisfies SettingSpecs`. */
export type SettingsOf<Specs extends SettingSpecs> = string extends keyof Specs
  ? Settings
  : KnownSettings<Specs>;

type KnownSettings<Specs extends SettingSpecs> = {
  -readonly [Name in keyof Specs]: Specs[Name] extends { nullMeans: string }
    ? PlainValue<Specs[Name]> | null
    : PlainValue<Specs[Name]>;
};

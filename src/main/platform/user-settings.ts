import { existsSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { availableParallelism, homedir, totalmem } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, YAMLMap, YAMLSeq } from 'yaml';
import { messageOf, type Problem, UserError } from '../../shared/model/problem.ts';
import type { Settings, SettingSpecs } from '../../shared/model/setting.ts';
import { checkUserSettings, type UserSettings, userSettingSpecs } from '../../shared/model/user-settings.ts';
import { replaceFile } from './replace-file.ts';

export function userSettingsFile(): string {
  const { MOLSEMBLE_CONFIG, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (MOLSEMBLE_CONFIG) return resolve(MOLSEMBLE_CONFIG);
  const usualFolders: Partial<Record<NodeJS.Platform, string>> = {
    win32: APPDATA || join(homedir(), 'AppData', 'Roaming'),
    darwin: join(homedir(), 'Library', 'Application Support'),
  };
  const folder = usualFolders[process.platform] ?? (XDG_CONFIG_HOME || join(homedir(), '.config'));
  return join(folder, 'molsemble', 'settings.yaml');
}

/** Where drafts and the list of recent runs belong. It may not exist yet. */
export const userFolder = (): string => dirname(userSettingsFile());

/** The defaults when there is no file. Throws a `UserError` that names each faulty line. */
export function readUserSettings(): UserSettings {
  const file = userSettingsFile();
  const { document, lineCounter } = readDocument(file);
  const { values, problems } = checkUserSettings(document.toJS());
  if (problems.length === 0) return values;
  throw new UserError(
    problems.map((problem) => ({
      ...problem,
      file,
      line: lineCounter.linePos(offsetOf(document, problem.path ?? [])).line,
    })),
  );
}

/** Checks the settings and replaces the file in one step. The user's comments stay; defaults are left out. */
export function writeUserSettings(settings: unknown): void {
  const { values, problems } = checkUserSettings(settings);
  if (problems.length > 0) throw new UserError(problems);
  const file = userSettingsFile();
  const { document } = readDocument(file);
  document.contents = updated(document, document.contents, userSettingSpecs, values);
  try {
    mkdirSync(dirname(file), { recursive: true });
    // The file may be a link into the user's collection of settings files.
    const target = existsSync(file) ? realpathSync(file) : file;
    replaceFile(target, [document.toString({ lineWidth: 0 })]);
  } catch (error) {
    throw fileError(file, `The settings could not be saved: ${messageOf(error)}.`);
  }
}

/** What a run may use. Node's own figures honour affinity and the limits of a container or allocation. */
export function machineResources(
  settings: Pick<UserSettings, 'cores' | 'memory_mb'>,
  coresFlag?: number,
): { cores: number; memoryMb: number } {
  const availableCores = availableParallelism();
  const availableMb = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  return {
    // Settings in a shared home folder follow the user into smaller allocations; the flag is taken at its word.
    cores: coresFlag ?? Math.min(settings.cores ?? Infinity, availableCores),
    memoryMb: Math.floor(Math.min(settings.memory_mb ?? 0.75 * availableMb, availableMb)),
  };
}

function fileError(file: string, message: string): UserError {
  const remedy = 'Check that it is a file that you may use, or point MOLSEMBLE_CONFIG to another.';
  return new UserError([{ severity: 'error', file, message, remedy }]);
}

function readDocument(file: string): { document: Document; lineCounter: LineCounter } {
  let text = '';
  try {
    const bytes = readFileSync(file);
    // Windows PowerShell writes UTF-16.
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
    text = new TextDecoder(encoding).decode(bytes);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') {
      throw fileError(file, `The settings could not be read: ${messageOf(error)}.`);
    }
  }
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const notYaml = (cause: string, offset?: number): Problem => ({
    severity: 'error',
    file,
    line: offset === undefined ? undefined : lineCounter.linePos(offset).line,
    message: `This is not valid YAML: ${cause}.`,
    remedy: 'Indent with spaces, and put paths in single quotes.',
  });
  if (text.includes('\ufffd')) {
    const { line } = lineCounter.linePos(text.indexOf('\ufffd'));
    const remedy = 'Save the file as UTF-8.';
    throw new UserError([{ severity: 'error', file, line, message: 'A letter is unreadable.', remedy }]);
  }
  const [fault] = document.errors;
  if (fault) throw new UserError([notYaml(fault.message, fault.pos[0])]);
  try {
    document.toJS();
  } catch (error) {
    throw new UserError([notYaml(messageOf(error))]);
  }
  keepTextAsTyped(document.contents, userSettingSpecs);
  return { document, lineCounter };
}

/** To YAML, the account 007 is the number 7. */
function keepTextAsTyped(map: unknown, specs: SettingSpecs): void {
  if (!isMap(map)) return;
  for (const [name, spec] of Object.entries(specs)) {
    const node = map.get(name, true);
    if (spec.type === 'list' && isSeq(node)) for (const item of node.items) keepTextAsTyped(item, spec.item);
    if (spec.type === 'text' && isScalar(node) && typeof node.value === 'number') node.value = node.source;
  }
}

function offsetOf(document: Document, path: (string | number)[]): number {
  if (path.length === 0) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}

function updated(document: Document, old: unknown, specs: SettingSpecs, values: Settings): YAMLMap {
  const map = isMap(old) ? old : new YAMLMap();
  if (map.items.length === 0) map.flow = false;
  for (const [name, spec] of Object.entries(specs)) {
    const value = values[name];
    const before = map.get(name, true);
    if (spec.type === 'list' && Array.isArray(value) && value.length > 0) {
      const list = isSeq(before) && before.items.length > 0 ? before : new YAMLSeq();
      const oldItems = list.items;
      list.items = (value as Settings[]).map((item) => {
        const sameName = oldItems.find(
          (candidate) => isMap(candidate) && candidate.get('name') === item.name,
        );
        return updated(document, sameName, spec.item, item);
      });
      map.set(name, list);
    } else if (isScalar(before) && before.value === value) continue;
    else if (value === spec.default || spec.type === 'list') map.delete(name);
    else map.set(name, isScalar(before) ? value : document.createNode(value));
  }
  return map;
}

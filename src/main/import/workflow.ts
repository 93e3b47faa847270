import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  type Pair,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import { isMapping } from '../../shared/model/check-settings.ts';
import { isError, type Problem } from '../../shared/model/problem.ts';
import { workflowSettings } from '../../shared/model/workflow.ts';
import { inMegabytes, inWords, limits } from './limits.ts';
import { quoted } from './refusal.ts';

type Path = readonly (string | number)[];

export interface WorkflowFile {
  /** Plain data, with anchors and merge keys resolved. Undefined where `problems` holds an error. */
  document: unknown;
  /** The line of the key or item at `path`, or else of its nearest parent. */
  lineOf(path: Path): number | undefined;
  problems: Problem[];
}

const MAX_SYNTAX_ERRORS = 20;
const QUOTE_IT = 'Put the value in quotes, as in smarts: "[C]=O".';
const CHECK_LAYOUT =
  'Keys of one block start in the same column, a space follows each colon and dash, and a value with : # [ ] or * goes in quotes.';

/** Reads the YAML. Whether its keys and values make a workflow is for the planner to say. */
export function readWorkflow(written: string, file?: string): WorkflowFile {
  const problems: Problem[] = [];
  const report = (line: number | undefined, message: string, remedy: string) =>
    problems.push({ severity: 'error', file, line, message, remedy });
  const refused: WorkflowFile = { document: undefined, lineOf: () => undefined, problems };

  if (written.length > limits.workflowBytes) {
    const message = `The workflow is larger than the limit of ${inMegabytes(limits.workflowBytes)}.`;
    report(undefined, message, 'Check that this is the workflow and not the table.');
    return refused;
  }
  // Text copied from a web page or a word processor is indented with spaces that YAML does not know.
  const text = written.replace(/\r\n?/g, '\n').replace(/[\u00a0\u2007\u202f\u3000]/g, ' ');
  const lines = text.split('\n');
  const tooDeep = firstLineTooDeep(lines);
  if (tooDeep) {
    report(tooDeep, `This is nested more than ${limits.yamlNesting} levels deep.`, 'Check the brackets.');
    return refused;
  }

  const lineCounter = new LineCounter();
  const lineAt = (node: unknown) => {
    const offset = (node as Node | null)?.range?.[0];
    return offset === undefined ? undefined : lineCounter.linePos(offset).line;
  };
  const yaml = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, uniqueKeys: false });
  const faults = [...yaml.errors, ...yaml.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')];
  if (faults.length > 0) {
    // A tab upsets the lines after it too, and those errors would only mislead.
    const tabbed = lines.flatMap((line, index) => (/^[ -]*\t\s*[^\s#]/.test(line) ? [index + 1] : []));
    for (const line of tabbed.slice(0, MAX_SYNTAX_ERRORS)) {
      report(line, 'This line is indented with a tab, which YAML does not allow.', 'Indent with spaces.');
    }
    for (const fault of tabbed.length > 0 ? [] : faults.slice(0, MAX_SYNTAX_ERRORS)) {
      const line = Math.min(lineCounter.linePos(fault.pos[0]).line, text.trimEnd().split('\n').length);
      if (problems.every((problem) => problem.line !== line)) report(line, ...explain(fault));
    }
    return refused;
  }

  const aliased = checkNodes(yaml, (node, ...words) => report(lineAt(node), ...words), lineAt);
  if (problems.some(isError)) return refused;
  let document: unknown;
  try {
    document = yaml.toJS({ maxAliasCount: 10 * limits.yamlAliases });
  } catch (error) {
    const isMerge = error instanceof Error && /merge/i.test(error.message);
    if (isMerge) report(undefined, '"<<" is followed by something other than keys.', 'Write "<<: *name".');
    else report(undefined, 'The aliases expand to far more than a workflow holds.', 'Write the values out.');
    return refused;
  }
  if (isMapping(document)) for (const key of definitionKeys(yaml, aliased)) delete document[key];
  return { document, lineOf: (path) => lineAt(placeOf(yaml, path)), problems };
}

/** A quick bound, taken before the parser, which would recurse without end. */
function firstLineTooDeep(lines: string[]): number | undefined {
  const indents: number[] = [];
  let brackets = 0;
  for (const [index, line] of lines.entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const indent = line.search(/\S/);
    while (indents.length > 0 && indent <= indents[indents.length - 1]) indents.pop();
    indents.push(indent);
    const dashes = /^(?:[-?] +){0,99}/.exec(line.slice(indent))?.[0].replaceAll(' ', '').length ?? 0;
    for (const character of line) {
      if (character === '[' || character === '{') brackets++;
      else if ((character === ']' || character === '}') && brackets > 0) brackets--;
      if (indents.length + dashes + brackets > limits.yamlNesting) return index + 1;
    }
  }
  return undefined;
}

function explain({ code, message }: YAMLError): [message: string, remedy: string] {
  switch (code) {
    case 'MULTIPLE_DOCS':
      return ['A second document starts here.', 'Remove the "---" line: a file holds one workflow.'];
    case 'TAG_RESOLVE_FAILED':
    case 'BAD_SCALAR_START':
    case 'BAD_ALIAS':
      return ['This value starts with a character that has a meaning in YAML.', QUOTE_IT];
    case 'BAD_DQ_ESCAPE':
      return ['Between double quotes, a backslash starts an escape.', 'Use single quotes.'];
    default:
      return [`This is not valid YAML: ${message.split('\n')[0].slice(0, 120)}.`, CHECK_LAYOUT];
  }
}

const keyOf = ({ key }: Pair): string => (isScalar(key) ? (key.source ?? String(key.value)) : '');

/** Reports repeated keys and broken aliases, and mends scalars. Returns the nodes that aliases refer to. */
function checkNodes(
  yaml: Document,
  report: (node: unknown, message: string, remedy: string) => void,
  lineAt: (node: unknown) => number | undefined,
): Set<Node> {
  const anchors = new Map<string, Node>();
  const aliased = new Set<Node>();
  let aliases = 0;
  visit(yaml, {
    Alias(_, alias, parents) {
      const target = anchors.get(alias.source);
      if (++aliases > limits.yamlAliases) {
        report(alias, `There are more than ${inWords(limits.yamlAliases)} aliases.`, 'Write the values out.');
        return visit.BREAK;
      }
      if (!target) {
        const remedy = `Define it earlier as &${alias.source}, or put the value in quotes if it is text.`;
        report(alias, `No anchor is named ${quoted(alias.source)}.`, remedy);
      } else if (parents.includes(target)) {
        report(alias, `The alias ${quoted(alias.source)} lies inside its own anchor.`, 'Remove it.');
      } else aliased.add(target);
      return undefined;
    },
    Value(_, node) {
      if (node.anchor) anchors.set(node.anchor, node);
      if (isScalar(node) && node.type === 'PLAIN' && typeof node.value === 'string') {
        node.value = plainValue(node.value);
      }
      if (!isMap(node)) return;
      const seen = new Map<string, Pair>();
      for (const pair of node.items) {
        const key = keyOf(pair);
        const first = seen.get(key);
        if (!isScalar(pair.key)) {
          report(pair.key ?? node, 'A key must be a plain name.', QUOTE_IT);
        } else if (first && key !== '<<') {
          const remedy = 'Keep one of them. If a new stage starts here, put "- " before its first key.';
          report(pair.key, `The key ${quoted(key)} was already given on line ${lineAt(first.key)}.`, remedy);
        } else seen.set(key, pair);
        if (['id', 'workflow_id', 'name'].includes(key)) keepAsText(pair.value);
        if (key === 'inputs' && isMap(pair.value))
          for (const { value } of pair.value.items) keepAsText(value);
      }
    },
  });
  return aliased;
}

/** Undoes what a word processor makes of quotes and of a minus sign. */
function plainValue(value: string): string | number {
  if (/^[−–]\d+(\.\d+)?$/.test(value)) return -Number(value.slice(1));
  return /^[“„‘](.*)[”“’]$/.exec(value)?.[1] ?? value;
}

/** The id 007 is not the number 7. */
function keepAsText(node: unknown): void {
  if (isScalar(node) && node.value !== null && node.source !== undefined) {
    if (typeof node.value !== 'string') node.value = node.source;
  }
}

/** Top-level keys that exist only to hold anchors, such as `defaults: &xtb {...}`. */
function definitionKeys(yaml: Document, aliased: Set<Node>): string[] {
  const defines = (node: unknown): boolean =>
    aliased.has(node as Node) ||
    (isMap(node) && node.items.some(({ value }) => defines(value))) ||
    (isSeq(node) && node.items.some(defines));
  return (isMap(yaml.contents) ? yaml.contents.items : [])
    .filter((pair) => defines(pair.value))
    .map(keyOf)
    .filter((key) => key !== 'stages' && !Object.hasOwn(workflowSettings, key));
}

function placeOf(yaml: Document, path: Path): unknown {
  const resolved = (node: unknown) => (isAlias(node) ? node.resolve(yaml) : node);
  const findPair = (node: unknown, key: string): Pair | undefined => {
    if (isSeq(node)) return node.items.map((item) => findPair(resolved(item), key)).find(Boolean);
    if (!isMap(node)) return undefined;
    const merged = node.items.filter((pair) => keyOf(pair) === '<<');
    return (
      node.items.find((pair) => keyOf(pair) === key) ??
      merged.map(({ value }) => findPair(resolved(value), key)).find(Boolean)
    );
  };
  let node: unknown = yaml.contents;
  let place = node;
  for (const step of path) {
    const parent = resolved(node);
    const pair = isMap(parent) ? findPair(parent, String(step)) : undefined;
    node = isSeq(parent) ? parent.items[Number(step)] : pair?.value;
    if (!pair && !node) break;
    place = pair?.key ?? node;
  }
  return place;
}

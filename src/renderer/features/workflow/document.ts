import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type YAMLMap,
} from 'yaml';
import { isMapping } from '../../../shared/model/check-settings.ts';

export type Path = (string | number)[];
type Mapping = Record<string, unknown>;

/** A stage as the user wrote it, right or wrong. */
export interface WrittenStage {
  id: string;
  backend: string;
  operation: string;
  settings: Mapping;
  inputs: Mapping;
}

export interface WrittenWorkflow {
  settings: Mapping;
  stages: WrittenStage[];
}

const defaultStageId = (index: number): string => `stage_${String(index + 1).padStart(3, '0')}`;

const mappingOf = (value: unknown): Mapping => (isMapping(value) ? value : {});
const textOf = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';

function parse(text: string): Document {
  const document: Document = parseDocument(text.replace(/[\u00a0\u2007\u202f\u3000]/g, ' '), { merge: true });
  // A label such as 007 must not come back as 7.
  visit(document, {
    Pair(_, { key, value }) {
      const isLabel =
        isScalar(key) && ['id', 'name', 'workflow_id', 'geometry', 'energy'].includes(String(key.value));
      if (isLabel && isScalar(value) && typeof value.value === 'number') value.value = value.source;
    },
  });
  return document;
}

/** Undefined while the text is too broken for the cards and forms to stand for it. */
export function readWritten(text: string): WrittenWorkflow | undefined {
  try {
    const document = parse(text);
    return document.errors.length > 0 ? undefined : describe(document);
  } catch {
    // An alias without an anchor shows only on conversion.
    return undefined;
  }
}

export function describe(document: Document): WrittenWorkflow | undefined {
  const data: unknown = document.toJS({ maxAliasCount: 1000 }) ?? {};
  // Throws for an anchor that holds itself, which no form could show.
  JSON.stringify(data);
  if (!isMapping(data)) return undefined;
  const { stages: given, ...settings } = data;
  const stages: unknown = given ?? [];
  if (!Array.isArray(stages)) return undefined;
  return {
    settings,
    stages: stages.map(mappingOf).map((stage, index) => ({
      id: textOf(stage.id) || defaultStageId(index),
      backend: textOf(stage.backend).toLowerCase(),
      operation: textOf(stage.operation).toLowerCase(),
      settings: mappingOf(stage.settings),
      inputs: mappingOf(stage.inputs),
    })),
  };
}

/** Writes out what anchors and merge keys stand for, so that one stage can change without the others. */
function expandAliases(document: Document): void {
  visit(document, { Alias: (_, alias) => alias.resolve(document)?.clone() as YAMLMap | undefined });
  const anchoredKeys = isMap(document.contents)
    ? document.contents.items.filter(
        ({ key, value }) => String(key) !== 'stages' && isMap(value) && value.anchor,
      )
    : [];
  visit(document, {
    Node(_, node) {
      if (!isAlias(node)) node.anchor = undefined;
    },
    Map(_, map) {
      for (let merge; (merge = map.items.find(({ key }) => isScalar(key) && key.source === '<<'));) {
        const sources = isSeq(merge.value) ? merge.value.items : [merge.value];
        let position = map.items.indexOf(merge);
        map.items.splice(position, 1);
        for (const pair of sources.filter(isMap).flatMap((source) => (source as YAMLMap).items)) {
          if (!map.has(pair.key)) map.items.splice(position++, 0, pair);
        }
      }
    },
  });
  // These keys were there only to hold an anchor.
  for (const { key } of anchoredKeys) document.delete(key);
}

/** Applies a change and keeps comments and layout. Anchors stay too, unless they would spread the change. */
export function edit(text: string, change: (document: Document) => void): string {
  const write = (document: Document) => {
    change(document);
    return document.toString({ lineWidth: 0, indentSeq: !/^- /m.test(text) });
  };
  const expanded = parse(text);
  expandAliases(expanded);
  const safe = write(expanded);
  try {
    const kept = write(parse(text));
    const meaning = (written: string) => canonical(readWritten(written)?.stages);
    return meaning(kept) === meaning(safe) ? kept : safe;
  } catch {
    // The change had to pass through an alias, or put one before its anchor.
    return safe;
  }
}

const canonical = (data: unknown) =>
  JSON.stringify(data, (_, value: unknown) =>
    isMapping(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );

/** From the first to the last character of a stage. */
export function rangeOfStage(text: string, index: number): [number, number] | undefined {
  const node = parse(text).getIn(['stages', index], true);
  if (!isNode(node) || !node.range) return undefined;
  return [node.range[0], text.slice(0, node.range[1]).trimEnd().length];
}

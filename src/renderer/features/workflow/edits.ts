import { type Document, isCollection, isMap, isNode, isScalar, isSeq, visit, YAMLMap, YAMLSeq } from 'yaml';
import type { SettingValue } from '../../../shared/model/setting.ts';
import { describe, edit, type Path } from './document.ts';

const stagesOf = (document: Document) => describe(document)?.stages ?? [];

/** Makes the collections on the way to a path, in place of anything that is missing or of the wrong kind. */
function parentOf(document: Document, path: Path): YAMLMap | YAMLSeq {
  if (!isMap(document.contents)) {
    const comment = isNode(document.contents) ? document.contents.commentBefore : undefined;
    document.contents = Object.assign(new YAMLMap(document.schema), { commentBefore: comment });
  }
  let parent = document.contents as YAMLMap | YAMLSeq;
  path.slice(0, -1).forEach((key, depth) => {
    const Kind: new (schema: Document['schema']) => YAMLMap | YAMLSeq =
      typeof path[depth + 1] === 'number' ? YAMLSeq : YAMLMap;
    if (!(parent.get(key, true) instanceof Kind)) parent.set(key, new Kind(document.schema));
    parent = parent.get(key, true) as unknown as YAMLMap | YAMLSeq;
  });
  return parent;
}

function put(document: Document, path: Path, value: SettingValue): void {
  const parent = parentOf(document, path);
  const key = path.at(-1)!;
  const old = parent.get(key, true);
  const node = document.createNode(value, { aliasDuplicateObjects: false });
  visit(node, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  if (isNode(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
  // An empty collection can only be written in brackets, which need not last once it is filled.
  if (parent.items.length === 0) parent.flow = false;
  parent.set(key, node);
}

function remove(document: Document, path: Path): void {
  const parentPath = path.slice(0, -1);
  const parent = document.getIn(parentPath, true);
  if (!isCollection(parent)) return;
  parent.delete(path.at(-1));
  const isLeftEmpty = parent.items.length === 0 && typeof parentPath.at(-1) === 'string';
  if (isLeftEmpty && !parent.comment && !parent.commentBefore) document.deleteIn(parentPath);
}

/** Undefined removes the key or item. */
export const setValue = (text: string, path: Path, value: SettingValue | undefined): string =>
  edit(text, (document) => {
    if (value === undefined) return remove(document, path);
    const isNewTopKey = path.length === 1 && !document.has(path[0]);
    put(document, path, value);
    if (isNewTopKey) moveAboveStages(document.contents as YAMLMap);
  });

function moveAboveStages({ items }: YAMLMap): void {
  const position = items.findIndex(({ key }) => String(key) === 'stages');
  if (position >= 0) items.splice(position, 0, items.pop()!);
}

function setId(document: Document, index: number, id: string): void {
  const hadId = document.hasIn(['stages', index, 'id']);
  put(document, ['stages', index, 'id'], id);
  const { items } = document.getIn(['stages', index]) as YAMLMap;
  if (!hadId) items.unshift(items.pop()!);
}

/** The list of stages, made ready for a change of order. */
function stageList(document: Document): YAMLSeq {
  const list = parentOf(document, ['stages', 0]) as YAMLSeq;
  if (list.items.length === 0) list.flow = false;
  // The parser gives a comment above the first stage to the list, but it is about that stage.
  const [first] = list.items;
  if (list.commentBefore && isNode(first)) {
    first.commentBefore = list.commentBefore;
    list.commentBefore = undefined;
  }
  // A default id follows its position, so an input that names one would come to mean another stage.
  const stages = stagesOf(document);
  const named = stages.flatMap(({ inputs }) => Object.values(inputs));
  const unnamed = [...stages.keys()].filter((index) => !document.hasIn(['stages', index, 'id']));
  if (unnamed.some((index) => named.includes(stages[index].id))) {
    for (const index of unnamed) setId(document, index, stages[index].id);
  }
  return list;
}

function freeId(document: Document, wanted: string): string {
  const taken = new Set(stagesOf(document).map(({ id }) => id));
  const stem = wanted.replace(/_\d+$/, '');
  let id = wanted;
  for (let number = 2; taken.has(id); number++) id = `${stem}_${number}`;
  return id;
}

export const addStage = (
  text: string,
  index: number,
  stage: { id: string; backend: string; operation: string },
): string =>
  edit(text, (document) => {
    const { items } = stageList(document);
    items.splice(index, 0, document.createNode({ ...stage, id: freeId(document, stage.id) }));
  });

export const duplicateStage = (text: string, index: number): string =>
  edit(text, (document) => {
    const { items } = stageList(document);
    const id = freeId(document, stagesOf(document)[index].id);
    items.splice(index + 1, 0, (items[index] as YAMLMap).clone());
    setId(document, index + 1, id);
  });

export const moveStage = (text: string, from: number, to: number): string =>
  edit(text, (document) => {
    const { items } = stageList(document);
    items.splice(to, 0, ...items.splice(from, 1));
  });

/** An input that named the stage is left to be reported: which stage takes over is for the user to say. */
export const removeStage = (text: string, index: number): string =>
  edit(text, (document) => void stageList(document).items.splice(index, 1));

/** Inputs that name the stage follow it. */
export const renameStage = (text: string, index: number, id: string): string =>
  edit(text, (document) => {
    const stages = stagesOf(document);
    setId(document, index, id);
    stages.forEach(({ inputs }, consumer) => {
      for (const [type, producer] of Object.entries(inputs)) {
        if (producer === stages[index].id) put(document, ['stages', consumer, 'inputs', type], id);
      }
    });
  });

export const appendToList = (text: string, path: Path, item: SettingValue): string =>
  edit(text, (document) => {
    const list = document.getIn(path, true);
    put(document, [...path, isSeq(list) ? list.items.length : 0], item);
  });

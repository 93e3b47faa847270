import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readWritten } from '../../src/renderer/features/workflow/document.ts';
import {
  addStage,
  appendToList,
  duplicateStage,
  moveStage,
  removeStage,
  renameStage,
  setValue,
} from '../../src/renderer/features/workflow/edits.ts';

const commented = `# About the workflow
name: screen
stages:
  # About the search
  - id: search
    backend: builtin
    operation: generate_conformers
    settings: { max_conformers: 20 } # enough
  # About xtb
  - id: relax
    backend: xtb
    operation: optimize
    settings:
      method: gfn2 # the default
`;

const anchored = `shared: &shared { method: gfn2, solvent: water }
stages:
  - &first { id: a, backend: xtb, operation: optimize, settings: *shared }
  - id: b
    backend: xtb
    operation: single_point
    settings: &own
      <<: *shared
      solvent: dmso
  - { id: c, backend: xtb, operation: frequencies, settings: *own }
  - { <<: *first, id: d }
`;

const stagesOf = (text) => parse(text, { merge: true }).stages;
const search = { id: 'search', backend: 'builtin', operation: 'generate_conformers' };

test('a changed setting alters nothing else in the text', () => {
  expect(setValue(commented, ['stages', 0, 'settings', 'max_conformers'], 5)).toBe(
    commented.replace('20', '5'),
  );
  expect(setValue(commented, ['stages', 1, 'settings', 'method'], 'gfn1')).toBe(
    commented.replace('gfn2', 'gfn1'),
  );
});

test('a key that is added and removed again leaves no trace', () => {
  for (const path of [['stages', 1, 'inputs', 'geometry'], ['temperature']]) {
    expect(setValue(setValue(commented, path, 'search'), path, undefined)).toBe(commented);
  }
});

test('a setting of the whole workflow goes above the stages', () => {
  expect(setValue(commented, ['temperature'], 310)).toContain('name: screen\ntemperature: 310\nstages:');
});

test('comments travel with their stage', () => {
  const moved = moveStage(commented, 0, 1);
  expect(moved).toMatch(/# About xtb\n {2}- id: relax[^]*# About the search\n {2}- id: search/);
  expect(moveStage(moved, 1, 0)).toBe(commented);
});

test.for(['', '# Only a comment\n', 'name: x\nstages:\n', 'stages: []\n'])(
  'a first stage can be added to %j',
  (text) => {
    const added = addStage(text, 0, search);
    expect(stagesOf(added)).toEqual([search]);
    expect(added).toContain('\n  - id: search\n');
    expect(added.includes('# Only a comment')).toBe(text.includes('#'));
  },
);

test('added and duplicated stages get ids of their own', () => {
  const ids = stagesOf(duplicateStage(addStage(commented, 2, search), 2)).map(({ id }) => id);
  expect(ids).toEqual(['search', 'relax', 'search_2', 'search_3']);
});

test('inputs follow a renamed stage', () => {
  const wired = setValue(commented, ['stages', 1, 'inputs', 'geometry'], 'search');
  expect(stagesOf(renameStage(wired, 0, 'find'))[1].inputs).toEqual({ geometry: 'find' });
});

test('an input that names a default id keeps its producer when the order changes', () => {
  const text = `stages:
  - { backend: builtin, operation: generate_conformers }
  - { backend: xtb, operation: optimize }
  - { backend: orca, operation: single_point, inputs: { geometry: stage_002 } }
`;
  const inserted = addStage(text, 1, { id: 'rough', backend: 'builtin', operation: 'optimize' });
  expect(readWritten(inserted).stages.find(({ id }) => id === 'stage_002').backend).toBe('xtb');
  expect(readWritten(removeStage(text, 1)).stages.map(({ id }) => id)).not.toContain('stage_002');
});

test('a label made of digits survives an edit elsewhere', () => {
  const text = setValue(commented.replace('id: relax', 'id: 007'), ['name'], 'other');
  expect(stagesOf(text)[1].id).toBe('007');
});

test('a measure is appended whether or not there is a list yet', () => {
  const path = ['stages', 1, 'settings', 'measures'];
  const measures = [
    { name: 'co', smarts: '[C:1]=[O:2]' },
    { name: 'pocket', atoms: [1, 2] },
  ];
  const text = measures.reduce((sofar, measure) => appendToList(sofar, path, measure), commented);
  expect(stagesOf(text)[1].settings.measures).toEqual(measures);
});

test('anchors stay where an edit does not touch them', () => {
  expect(setValue(anchored, ['stages', 2, 'id'], 'freq')).toBe(anchored.replace('id: c', 'id: freq'));
});

test.for(['a: [', 'stages: *nowhere', 'name: &a [*a]', '- a list', 'stages: text'])(
  '%j is not offered to the forms',
  (text) => {
    expect(readWritten(text)).toBeUndefined();
  },
);

// The oracle is the same edit made on plain data, where no stage shares anything with another.
test('any series of edits changes only the stage that each is aimed at, with anchors or without', async () => {
  const place = fc.nat(5);
  const step = fc.oneof(
    fc.tuple(
      fc.constant('set'),
      place,
      fc.constantFrom('method', 'solvent', 'seed'),
      fc.oneof(fc.string(), fc.integer(), fc.boolean(), fc.constant(null)),
    ),
    fc.tuple(fc.constant('set'), place, fc.constantFrom('method', 'solvent'), fc.constant(undefined)),
    fc.tuple(fc.constantFrom('move', 'remove', 'duplicate'), place, place),
  );
  const withoutIds = (stages) =>
    stages.map(({ operation, settings = {} }) => ({ operation, settings: { ...settings } }));
  await fc.assert(
    fc.property(fc.constantFrom(commented, anchored), fc.array(step, { maxLength: 4 }), (start, steps) => {
      let text = start;
      const expected = withoutIds(stagesOf(text));
      for (const [action, at, other, value] of steps) {
        if (expected.length === 0) break;
        const index = at % expected.length;
        if (action === 'set') {
          text = setValue(text, ['stages', index, 'settings', other], value);
          expected[index].settings[other] = value;
        } else if (action === 'move') {
          const to = other % expected.length;
          text = moveStage(text, index, to);
          expected.splice(to, 0, ...expected.splice(index, 1));
        } else if (action === 'remove') {
          text = removeStage(text, index);
          expected.splice(index, 1);
        } else {
          text = duplicateStage(text, index);
          expected.splice(index, 0, structuredClone(expected[index]));
        }
        expect(withoutIds(stagesOf(text))).toEqual(expected);
      }
    }),
    { numRuns: 100 },
  );
});

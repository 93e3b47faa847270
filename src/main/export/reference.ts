import { code, markdownTable } from '../../shared/markdown.ts';
import { rowMeanings, tableNames } from '../../shared/model/exported-table.ts';
import { measureKinds, type MeasureType, measureColumns } from '../../shared/model/measure.ts';
import { type PropertyGroup, propertyGroups, statistics } from '../../shared/model/property.ts';
import { definitions } from './tables.ts';

const placeOf = ({ of, properties }: PropertyGroup): string =>
  properties.every(({ perSystem }) => perSystem)
    ? 'In `conformers` and `results`, and as one column each in `systems`.'
    : {
        ensemble: 'In `systems`.',
        conformer: 'In `conformers` and `results`, and as four columns each in `systems`.',
        atom: 'In `atoms`.',
        pair: 'In `pairs`.',
      }[of];

/** The columns of every table and every property, as a Markdown page. */
export function columnsReference(): string {
  const tables = tableNames.flatMap((table) => {
    const { fixed, further } = definitions[table];
    const rows = fixed.map(({ name, type, unit = '', meaning, onlyIf }) => [
      code(name),
      type,
      unit,
      onlyIf ? `${meaning} ${onlyIf.words}` : meaning,
    ]);
    return [
      `### ${code(table)}`,
      `A row is ${rowMeanings[table]}.${further ? ` ${further}` : ''}`,
      markdownTable(['Column', 'Type', 'Unit', 'Meaning'], rows),
    ];
  });
  const properties = propertyGroups.flatMap((group) => [
    `### ${group.title}`,
    placeOf(group),
    markdownTable(
      ['Property', 'Unit', 'Meaning'],
      group.properties.map(({ name, unit, meaning }) => [code(name), unit, meaning]),
    ),
  ]);
  const measures = (Object.keys(measureKinds) as MeasureType[]).flatMap((type) =>
    measureColumns({ name: 'NAME', type }).map(({ name, unit, meaning }) => [
      code(type),
      code(name),
      unit,
      `${meaning}.`,
    ]),
  );
  return `${[
    '# Columns',
    'The columns of the [exported tables](exports.md). For one run, `molsemble export RUN --table columns` adds the stage and level of theory of each.',
    '## Tables',
    ...tables,
    '## Properties',
    'A property has a column once a stage has made it. In `systems`, a property `P` of the conformers becomes:',
    markdownTable(
      ['Column', 'Meaning'],
      Object.entries(statistics).map(([statistic, meaning]) => [code(`P_${statistic}`), meaning]),
    ),
    ...properties,
    '### Measures',
    'For a measure called `NAME`. In `conformers` and `results`, and as four columns each in `systems`.',
    markdownTable(['Type', 'Property', 'Unit', 'Meaning'], measures),
  ].join('\n\n')}\n`;
}

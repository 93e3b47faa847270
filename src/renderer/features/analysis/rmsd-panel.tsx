import * as Plot from '@observablehq/plot';
import { useCallback, useMemo, useState } from 'react';
import { averageLinkage, cutIntoClusters } from '../../../shared/chem/clustering.ts';
import { shapeOf, shapeRmsd } from '../../../shared/chem/shape-comparison.ts';
import type { ConformerView } from '../../../shared/ipc/conformers.ts';
import { Field, NumberInput } from '../../ui/fields.tsx';
import { countOf } from '../../ui/format.ts';
import { Chart } from '../../ui/plot.tsx';
import { Loading } from '../../ui/status.tsx';
import type { PanelProps } from '../conformers/panel.ts';
import { PanelFrame, Ramp, useRampColours } from './panel-frame.tsx';
import { useSlicedWork } from './sliced-work.ts';

/** Beyond this a cell is smaller than a pixel. */
const MOST_SHOWN = 200;
const MOST_LABELLED = 8;
const rampTokens = ['--accent', '--surface-sunken'] as const;

interface Cell {
  x: number;
  y: number;
  rmsdA: number;
}

export function RmsdPanel({ ensemble: { molecule, members }, conformer, onSelect }: PanelProps) {
  const [wanted, setWanted] = useState<number | null>(Math.min(5, Math.ceil(members.length / 3)));
  const compared = useSlicedWork(
    useCallback(
      function* () {
        const shapes = members.slice(0, MOST_SHOWN).map(({ coordinates }) => shapeOf(molecule, coordinates));
        const matrix = shapes.map(() => shapes.map(() => 0));
        for (let a = 0; a < shapes.length; a++) {
          for (let b = 0; b < a; b++) {
            matrix[a][b] = matrix[b][a] = shapeRmsd(shapes[a], shapes[b]);
            yield;
          }
        }
        const greatestA = Math.max(0.1, ...matrix.map((row) => Math.max(...row)));
        return { matrix, greatestA, merges: averageLinkage(matrix) };
      },
      [molecule, members],
    ),
  );
  const clusters = useMemo(
    () => (compared ? cutIntoClusters(compared.merges, Math.max(1, Math.round(wanted ?? 1))) : []),
    [compared, wanted],
  );
  const colours = useRampColours(rampTokens);
  const options = useMemo(
    () => compared && matrixPlot(compared, clusters, members, colours),
    [compared, clusters, members, colours],
  );
  if (!compared || !options) return <Loading label="Comparing the conformers…" />;

  const side = (
    <>
      <div className="analysis-pair">
        <Field label="Clusters" inline>
          <NumberInput min={1} max={compared.matrix.length} step={1} value={wanted} onChange={setWanted} />
        </Field>
        <Ramp
          label={members.length > MOST_SHOWN ? `RMSD (Å), first ${MOST_SHOWN}` : 'RMSD (Å)'}
          from="0"
          to={compared.greatestA.toFixed(2)}
          colours={colours}
        />
      </div>
      <ul className="analysis-list" aria-label="Clusters, each by its most stable conformer">
        {clusters.map((cluster) => {
          const { conformerId, weight } = members[cluster[0]];
          const share = cluster.reduce((sum, rank) => sum + (members[rank].weight ?? 0), 0);
          const holdsSelected = cluster.some((rank) => members[rank].conformerId === conformer.conformerId);
          return (
            <li key={conformerId}>
              <button type="button" aria-pressed={holdsSelected} onClick={() => onSelect(conformerId)}>
                <span>{conformerId}</span>
                <span className="muted grow">{countOf(cluster.length, 'conformer')}</span>
                {weight !== undefined && <span>{(100 * share).toFixed(0)} %</span>}
              </button>
            </li>
          );
        })}
      </ul>
    </>
  );
  return (
    <PanelFrame side={side} square>
      <Chart<Cell>
        label="RMSD between each pair of conformers, ordered by cluster"
        options={options}
        onPick={({ y }) => onSelect(members[clusters.flat()[y]].conformerId)}
      />
    </PanelFrame>
  );
}

function matrixPlot(
  { matrix, greatestA }: { matrix: number[][]; greatestA: number },
  clusters: number[][],
  members: ConformerView[],
  colours: string[],
): Plot.PlotOptions {
  const order = clusters.flat();
  const idAt = (place: number) => members[order[place]].conformerId;
  const cells = order.flatMap((row, y) =>
    order.map((column, x): Cell => ({ x, y, rmsdA: matrix[row][column] })),
  );
  const blocks = clusters.map((cluster) => ({
    start: order.indexOf(cluster[0]) - 0.5,
    end: order.indexOf(cluster.at(-1)!) + 0.5,
  }));
  const [start, end] = [-0.5, order.length - 0.5];
  const labelStep = Math.ceil(order.length / MOST_LABELLED);
  return {
    margin: 2,
    marginLeft: 38,
    x: { domain: [start, end], axis: null },
    y: {
      domain: [end, start],
      label: null,
      tickSize: 0,
      ticks: [...order.keys()].filter((place) => place % labelStep === 0),
      tickFormat: idAt,
    },
    color: { type: 'linear', domain: [0, greatestA], range: colours },
    marks: [
      Plot.raster(
        cells.map((cell) => cell.rmsdA),
        {
          width: order.length,
          height: order.length,
          x1: start,
          x2: end,
          y1: start,
          y2: end,
          imageRendering: 'pixelated',
        },
      ),
      Plot.rect(blocks, {
        x1: 'start',
        x2: 'end',
        y1: 'start',
        y2: 'end',
        stroke: 'var(--series-2)',
        strokeWidth: 1.5,
      }),
      Plot.tip(
        cells,
        Plot.pointer({
          x: 'x',
          y: 'y',
          title: ({ x, y, rmsdA }: Cell) => `${idAt(y)} and ${idAt(x)}: ${rmsdA.toFixed(2)} Å`,
        }),
      ),
    ],
  };
}

import * as z from 'zod';
import type { NmrCoupling, NmrSignal } from '../chem/nmr.ts';
import type { BuriedSphere } from '../chem/sterics.ts';
import { measureKinds, type MeasureType } from '../model/measure.ts';
import type { Molecule } from '../model/molecule.ts';
import { call, pathArg } from './define.ts';

/** A system of the draft's table, laid flat with all its hydrogens. */
export interface Sketch {
  systemId: string;
  /** How many there are to page through: the valid systems of the first rows. */
  total: number;
  molecule: Molecule;
  /** x and y of each atom, with bonds about 1.5 long. */
  points: [number, number][];
}

/** How a measure fares across a table. The lists hold system ids. */
export interface Survey {
  examined: number;
  unmatched: string[];
  inequivalent: string[];
}

const ensembleArgs = { run: pathArg, systemId: z.string(), stageId: z.string() };

export const analysisContract = {
  /** Null while the draft has no valid system. A given id wins over the index. */
  'analysis.sketch': call({ index: z.int().min(0), systemId: z.string().optional() }).returns<
    (Sketch & { index: number }) | null
  >(),
  'analysis.survey': call({
    type: z.enum(Object.keys(measureKinds) as MeasureType[]),
    smarts: z.string().max(2000).nullable(),
    atoms: z.array(z.int().min(1)).max(4).nullable(),
    /** The system whose matches to give. */
    index: z.int().min(0),
  }).returns<Survey & { matched: number[] }>(),
  'analysis.modes': call({ ...ensembleArgs, conformerId: z.string() }).returns<number[][]>(),
  'analysis.nmr': call(ensembleArgs).returns<{ signals: NmrSignal[]; couplings: NmrCoupling[] }>(),
  /** The spheres of the workflow's buried volumes, in one system. */
  'analysis.pockets': call(ensembleArgs).returns<(BuriedSphere & { name: string })[]>(),
};

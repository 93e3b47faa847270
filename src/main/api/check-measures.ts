import { setImmediate } from 'node:timers/promises';
import type { Survey } from '../../shared/ipc/analysis.ts';
import { measuresOf, type Measure } from '../../shared/model/measure.ts';
import { UserError, type Problem } from '../../shared/model/problem.ts';
import type { System } from '../../shared/model/system.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { perceiveMolecule } from '../perception/molecule.ts';
import { loadRdkit } from '../perception/rdkit.ts';
import { findSites, withQuery, type Picking } from '../perception/smarts.ts';

/** About a second's work. Beyond it the run's own warnings tell the rest. */
export const SURVEYED_SYSTEMS = 500;

export async function surveySystems(
  pickings: readonly Picking[],
  systems: readonly System[],
): Promise<Survey[]> {
  const sample = systems.filter((system) => !system.invalid).slice(0, SURVEYED_SYSTEMS);
  const surveys = pickings.map((): Survey => ({ examined: sample.length, unmatched: [], inequivalent: [] }));
  for (const system of sample) {
    const molecule = await perceiveMolecule(system);
    for (const [index, picking] of pickings.entries()) {
      const { groups } = await findSites(molecule, picking);
      if (groups.length === 0) surveys[index].unmatched.push(system.systemId);
      if (groups.length > 1) surveys[index].inequivalent.push(system.systemId);
    }
    await setImmediate();
  }
  return surveys;
}

/** What only RDKit can tell of a sound plan's measures: unreadable SMARTS, and systems left without a value. */
export async function checkMeasures(plan: Plan, systems: readonly System[] = []): Promise<Problem[]> {
  const placed = plan.stages.flatMap((stage, stageIndex) =>
    measuresOf(stage).map((measure, index) => ({
      measure,
      path: ['stages', stageIndex, 'settings', 'measures', index],
    })),
  );
  if (placed.length === 0) return [];
  const rdkit = await loadRdkit();
  const errors = placed.flatMap(({ measure, path }) =>
    (['smarts', 'exclude_smarts'] as const).flatMap((key) => {
      try {
        return measure[key] === null ? [] : withQuery(rdkit, measure[key], () => []);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return error.problems.map((problem) => ({ ...problem, path: [...path, key] }));
      }
    }),
  );
  if (errors.length > 0) return errors;
  const surveys = await surveySystems(
    placed.map(({ measure }) => measure),
    systems,
  );
  return placed.flatMap(({ measure, path }, index) =>
    warningsOn(measure, surveys[index]).map((warning): Problem => ({
      severity: 'warning',
      path,
      ...warning,
    })),
  );
}

function warningsOn({ name, smarts, combine }: Measure, { examined, unmatched, inequivalent }: Survey) {
  const among = (ids: string[]) =>
    `${ids.length} of ${examined === SURVEYED_SYSTEMS ? 'the first ' : ''}${examined} systems, such as ${JSON.stringify(ids[0])}`;
  const warnings: { message: string; remedy: string }[] = [];
  if (unmatched.length > 0) {
    warnings.push({
      message: `Measure "${name}" finds no atoms in ${among(unmatched)}, and will be empty there.`,
      remedy: `If it should, check its ${smarts === null ? 'atom numbers' : 'SMARTS'}.`,
    });
  }
  if (inequivalent.length > 0 && combine === null) {
    warnings.push({
      message: `Measure "${name}" matches inequivalent atoms in ${among(inequivalent)}, and will be empty there.`,
      remedy: 'Narrow its SMARTS, or set "combine" to mean, min or max.',
    });
  }
  return warnings;
}

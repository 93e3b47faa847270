import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import type { runContract } from '../../shared/ipc/run.ts';
import { UserError } from '../../shared/model/problem.ts';
import { clusterNames } from '../../shared/model/user-settings.ts';
import { machineResources, readUserSettings } from '../platform/user-settings.ts';
import { readFrontierRow, readSummary, summariseWarnings } from '../store/frontier.ts';
import { liveHolder } from '../store/holder.ts';
import { countSystems, listSystems } from '../store/systems.ts';
import type { Handlers } from './handlers.ts';
import { draftDefinition } from './run-definition.ts';
import { locateFile, readCell, readFilePart, readJob, readSteps } from './run-jobs.ts';
import { observePace } from './run-pace.ts';
import { isMadeUp, withRun } from './run-reader.ts';
import { launch, runnerOf, steerRunner } from './run-runners.ts';
import { startTask } from './run-task.ts';

export const runHandlers: Handlers<typeof runContract> = {
  async 'run.start'({ cores, cluster, reuse, ...request }, app) {
    const options = { folder: resolve(request.run), via: 'app' as const, cores, cluster, reuse };
    await launch({ kind: 'campaign', options, definition: await draftDefinition(request) }, app);
  },

  async 'run.changes'(request) {
    const definition = await draftDefinition({ ...request, skipInvalid: true });
    return startTask({ kind: 'compare', folder: request.run, definition }).result;
  },

  'run.resume': ({ run, ...options }, app) =>
    launch({ kind: 'campaign', options: { ...options, folder: resolve(run), via: 'app' } }, app),

  'run.steer': ({ run, action }, app) => steerRunner(resolve(run), action, app),

  'run.verify': ({ run }) => startTask({ kind: 'verify', folder: run }).result,

  'run.places'() {
    const settings = readUserSettings();
    return { cores: machineResources(settings).cores, clusters: clusterNames(settings) };
  },

  'run.overview': ({ run }) =>
    withRun(run, (store, { plan, cluster }) => {
      const summary = readSummary(store, plan);
      const fakeStageIds = plan.stages.filter((_, index) => isMadeUp(plan, index + 1)).map(({ id }) => id);
      const folder = resolve(run);
      return { plan, fakeStageIds, cluster, summary, ...runnerOf(folder), ...observePace(folder, summary) };
    }),

  'run.workflow': ({ run }) => withRun(run, (_, { workflowText }) => workflowText),

  'run.warnings': ({ run }) => withRun(run, summariseWarnings),

  'run.frontier': ({ run, show, search, offset, limit }) =>
    withRun(run, (store, { plan }) => {
      const filter = { show: show === 'all' ? undefined : show, search: search.trim() };
      const isLive = liveHolder(store) !== undefined;
      const rows = listSystems(store, { ...filter, offset, limit }).map((system) => {
        const { systemId, smiles, status, failure } = system;
        return { systemId, smiles, status, failure, cells: readFrontierRow(store, plan, system, isLive) };
      });
      return { rows, total: countSystems(store, filter) };
    }),

  'run.cell': ({ run, ...place }) => readCell(run, place),
  'run.job': ({ run, jobId }) => readJob(run, jobId),
  'run.file': ({ name, ...place }) => readFilePart(place, name),
  'run.steps': (place) => readSteps(place),

  'run.wholeFile'({ name, ...place }) {
    const located = locateFile(place, name);
    if (!located)
      throw new UserError(`This attempt has no file ${name}.`, 'Verify the run to see what is missing.');
    const content = { [Symbol.asyncIterator]: () => createReadStream(located.path)[Symbol.asyncIterator]() };
    return { fileName: `${place.jobId}-${place.attempt}-${name}`, content };
  },
};

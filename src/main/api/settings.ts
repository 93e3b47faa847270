import type { settingsContract } from '../../shared/ipc/settings.ts';
import { UserError } from '../../shared/model/problem.ts';
import { checkUserSettings, pathKey, pathVariable } from '../../shared/model/user-settings.ts';
import { backends } from '../backends/registry.ts';
import {
  machineResources,
  readUserSettings,
  userSettingsFile,
  writeUserSettings,
} from '../platform/user-settings.ts';
import { examine } from './doctor.ts';
import type { Handlers } from './handlers.ts';

let clusterTest: { controller: AbortController; result: Promise<unknown> } | undefined;

/** Takes the test jobs out of the queue. */
async function stopClusterTest(): Promise<void> {
  clusterTest?.controller.abort();
  await clusterTest?.result.catch(() => {});
}

export const settingsHandlers: Handlers<typeof settingsContract> = {
  'settings.read'() {
    const overridden = backends.flatMap(({ program }) =>
      program && process.env[pathVariable(program)] ? [program] : [],
    );
    return {
      file: userSettingsFile(),
      settings: readUserSettings(),
      automatic: machineResources({ cores: null, memory_mb: null }),
      overrides: Object.fromEntries(overridden.map((program) => [pathKey(program), pathVariable(program)])),
    };
  },

  'settings.save': ({ changes }) => writeUserSettings({ ...readUserSettings(), ...changes }),

  'settings.findPrograms': () => examine({ settings: readUserSettings(), withJobs: false }),

  'settings.testProgram': ({ backend }) => examine({ settings: readUserSettings(), backend, withJobs: true }),

  'settings.testCluster'({ cluster }, app) {
    const { values: settings, problems } = checkUserSettings({ clusters: [cluster] });
    if (problems.length > 0) throw new UserError(problems);
    clusterTest?.controller.abort();
    app.onClose(stopClusterTest);
    const controller = new AbortController();
    const { signal } = controller;
    const result = examine({
      settings,
      cluster: settings.clusters[0].name,
      withJobs: true,
      signal,
      onProgress: (message) => signal.aborted || app.emit('settings.clusterProgress', { message }),
    });
    clusterTest = { controller, result };
    return result;
  },

  'settings.stopClusterTest': stopClusterTest,
};

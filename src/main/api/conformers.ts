import type { conformersContract } from '../../shared/ipc/conformers.ts';
import { listSystems } from '../store/systems.ts';
import { readEnsemble } from './conformers-ensemble.ts';
import type { Handlers } from './handlers.ts';
import { isMadeUp, withRun } from './run-reader.ts';

export const conformersHandlers: Handlers<typeof conformersContract> = {
  'conformers.firstSystem': ({ run }) =>
    withRun(run, (store) => {
      const first = (show?: 'done') => listSystems(store, { show, offset: 0, limit: 1 }).at(0);
      return (first('done') ?? first())?.systemId ?? null;
    }),

  'conformers.ensemble'({ run, systemId, stageId }) {
    const { plan, system, molecule, validations, reached, stageCount, ensemble } = readEnsemble(
      run,
      systemId,
      stageId,
    );
    const stageIds = plan.stages.slice(0, reached).map(({ id }) => id);
    if (!molecule || stageCount === 0) return { system, stageIds, ensemble: null };
    const seen = stageIds.slice(0, stageCount);
    return {
      system,
      stageIds,
      ensemble: {
        ...ensemble,
        systemId,
        stageId: seen.at(-1)!,
        plan,
        molecule,
        warnings: validations.filter((check) => check.verdict === 'warning' && seen.includes(check.stageId)),
        fake: isMadeUp(plan, stageCount),
      },
    };
  },
};

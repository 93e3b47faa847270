import type { conformersContract } from '../../shared/ipc/conformers.ts';
import { findBackend } from '../backends/registry.ts';
import { readEnsemble } from './conformers-ensemble.ts';
import type { Handlers } from './handlers.ts';

export const conformersHandlers: Handlers<typeof conformersContract> = {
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
        fake: plan.stages.slice(0, stageCount).some(({ backend }) => findBackend(backend)?.madeUp),
      },
    };
  },
};

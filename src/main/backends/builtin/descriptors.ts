import { usualShape } from '../../../shared/model/contract.ts';
import { embeddedOperation } from '../backend.ts';
import { checkDescriptorSettings, descriptorSettings } from './descriptor-settings.ts';

export const descriptors = embeddedOperation({
  contract: {
    backend: 'builtin',
    operation: 'descriptors',
    title: 'Descriptors',
    description:
      'Graph, shape and autocorrelation descriptors of each conformer, your own measures, and NMR shifts. Electronic descriptors come with every calculation.',
    ...usualShape.descriptor_calculation,
    settings: descriptorSettings,
    artifacts: [],
    recipeVersion: 1,
  },
  check: checkDescriptorSettings,
  run: async (job) => (await import('./describe-conformer.ts')).describeConformer(job),
});

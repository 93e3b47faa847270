import { usualShape } from '../../../shared/model/contract.ts';
import { embeddedOperation } from '../backend.ts';
import { forceFieldLevel, forceFieldSettings, outcomeOf } from './force-field.ts';

export const loadConformers = embeddedOperation({
  contract: {
    ...usualShape.conformer_generation,
    backend: 'builtin',
    operation: 'load_conformers',
    title: 'Use my own structures',
    description:
      "Takes the geometries in each row's structure file as its conformers and gives them force-field energies. Missing hydrogens are placed; no other atom moves.",
    settings: forceFieldSettings,
    artifacts: [],
    recipeVersion: 1,
  },
  level: forceFieldLevel,
  readsStructure: true,
  async run({ molecule, givenGeometries, settings }) {
    if (!givenGeometries?.length) {
      return {
        ok: false,
        reason: 'no_structure',
        message:
          'This row has no 3D structure to load. Name a 3D XYZ or SDF file in its structure column, or use generate_conformers.',
      };
    }
    const { adoptGeometries } = await import('../../conformers/given-geometry.ts');
    return outcomeOf(() => adoptGeometries(molecule, givenGeometries, settings));
  },
});

import { productTypes } from '../../shared/model/contract.ts';
import type { SettingSpec, SettingSpecs } from '../../shared/model/setting.ts';
import { workflowSettings } from '../../shared/model/workflow.ts';
import type { Backend } from '../backends/backend.ts';

type Schema = Record<string, unknown>;

/** A JSON Schema for workflow files, made from the contracts. Editors get the usual spellings only. */
export function workflowSchema(backends: readonly Backend[]): Schema {
  const when = (values: Record<string, string>, properties: Schema, required: string[] = []) => ({
    if: {
      properties: Object.fromEntries(Object.entries(values).map(([key, value]) => [key, { const: value }])),
      required: Object.keys(values),
    },
    // oxlint-disable-next-line unicorn/no-thenable -- a keyword of JSON Schema
    then: { properties, required },
  });
  const products = { type: 'array', items: { enum: productTypes } };
  const stage = {
    type: 'object',
    required: ['backend', 'operation'],
    additionalProperties: false,
    properties: {
      id: { type: ['string', 'number'], description: 'A short name for the stage.' },
      backend: { enum: backends.map(({ name }) => name) },
      operation: { type: 'string' },
      settings: { type: ['object', 'null'] },
      inputs: { type: 'object', description: 'By product, the id of the stage to take it from.' },
      kind: { type: 'string' },
      consumes: products,
      produces: products,
    },
    allOf: backends.flatMap(({ name: backend, operations }) => [
      when({ backend }, { operation: { enum: operations.map(({ contract }) => contract.operation) } }),
      ...operations.map(({ contract }) =>
        when(
          { backend, operation: contract.operation },
          {
            kind: { const: contract.kind },
            inputs: {
              properties: Object.fromEntries(
                contract.consumes.map((type) => [type, { type: ['string', 'number'] }]),
              ),
              additionalProperties: false,
            },
            settings: mappingSchema(contract.settings),
          },
          requiredNames(contract.settings).length > 0 ? ['settings'] : [],
        ),
      ),
    ]),
  };
  const { properties } = mappingSchema(workflowSettings);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Molsemble workflow',
    type: 'object',
    required: ['stages'],
    additionalProperties: false,
    properties: { ...properties, stages: { type: 'array', minItems: 1, items: stage } },
  };
}

const requiredNames = (specs: SettingSpecs): string[] =>
  Object.keys(specs).filter((name) => specs[name].default === undefined);

const mappingSchema = (specs: SettingSpecs) => ({
  properties: Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, settingSchema(spec)])),
  required: requiredNames(specs),
  additionalProperties: false,
});

function settingSchema(spec: SettingSpec): Schema {
  const value = valueSchema(spec);
  return {
    title: spec.unit ? `${spec.label} (${spec.unit})` : spec.label,
    description: spec.help,
    default: spec.default,
    ...(spec.nullMeans ? { anyOf: [value, { type: 'null', description: spec.nullMeans }] } : value),
  };
}

function valueSchema(spec: SettingSpec): Schema {
  switch (spec.type) {
    case 'number':
    case 'integer':
      return { type: spec.type, minimum: spec.min, maximum: spec.max };
    case 'boolean':
      return { type: 'boolean' };
    case 'choice':
      return { enum: spec.choices };
    case 'choices':
      return { type: 'array', items: { enum: spec.choices } };
    case 'text':
      return { type: ['string', 'number'], examples: spec.suggestions };
    case 'atoms':
      return { type: 'array', items: { type: 'integer', minimum: 1 } };
    case 'list':
      return { type: 'array', items: { type: 'object', ...mappingSchema(spec.item) } };
  }
}

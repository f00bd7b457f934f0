import type { TSchema } from '@sinclair/typebox';

/** The JSON Schema keywords that options use. */
export interface Schema {
  type?: string;
  const?: unknown;
  anyOf?: Schema[];
  items?: Schema | Schema[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  required?: string[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minItems?: number;
  maxItems?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  description?: string;
  default?: unknown;
}

export const plain = (schema: TSchema): Schema => schema;

/** The alternatives of a schema, with nested unions flattened. */
export const variantsOf = (schema: Schema): Schema[] => schema.anyOf?.flatMap(variantsOf) ?? [schema];

/** The fixed words that a value, or an item of it, may be. */
export function choicesOf(schema: Schema): string[] {
  return variantsOf(schema).flatMap((variant) => {
    if (typeof variant.const === 'string') return [variant.const];
    return [variant.items ?? []].flat().flatMap(choicesOf);
  });
}

function range({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: Schema): string {
  const bounds = Object.entries({ '≥': minimum, '>': exclusiveMinimum, '≤': maximum, '<': exclusiveMaximum });
  return bounds
    .filter(([, bound]) => bound !== undefined)
    .map(([relation, bound]) => ` ${relation} ${bound}`)
    .join(' and');
}

function count(least = 0, most = Infinity): string {
  if (least === most) return `${least}`;
  if (most < Infinity) return `${least} to ${most}`;
  return `${least} or more`;
}

function describeList({ items = {}, minItems, maxItems }: Schema): string {
  const kinds = [...new Set([items].flat().map(describeSchema))];
  const length = minItems || maxItems ? ` of ${count(minItems, maxItems)}` : '';
  return `a list${length} (${kinds.length > 1 ? kinds.join('; ') : `each ${kinds[0]}`})`;
}

function describeVariant(schema: Schema): string {
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  switch (schema.type) {
    case 'number':
      return `a number${range(schema)}`;
    case 'integer':
      return `a whole number${range(schema)}`;
    case 'boolean':
      return 'true or false';
    case 'string':
      if (schema.pattern) return `text that matches ${schema.pattern}`;
      return schema.maxLength ? `text of ${count(schema.minLength, schema.maxLength)} characters` : 'text';
    case 'array':
      return describeList(schema);
    case 'object': {
      const members = Object.entries(schema.properties ?? {}).map(
        ([name, member]) => `${name}${schema.required?.includes(name) ? '' : '?'}: ${describeSchema(member)}`,
      );
      const named = Object.values(schema.patternProperties ?? {}).map((member) => `<name>: ${describeSchema(member)}`);
      return `{ ${[...members, ...named].join(', ')} }`;
    }
    default:
      return 'any value';
  }
}

/** What a schema accepts, in words, for messages and the reference. */
export function describeSchema(schema: Schema): string {
  const words = [...new Set(variantsOf(schema).map(describeVariant))];
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];
}

/** The schema's description, with its default unless that is told already. */
export function describeWithDefault({ description = '', default: fallback }: Schema): string {
  if (fallback === undefined || /default/i.test(description)) return description;
  return `${description} Default: \`${JSON.stringify(fallback)}\`.`;
}

export const kebabCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

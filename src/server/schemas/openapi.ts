// TypeBox writes JSON Schema of draft 7. OpenAPI 3.1 takes draft 2020-12.
import type { TSchema } from '@sinclair/typebox';
import { describeWithDefault, plain, type Schema } from '../../operations/schema-words.js';

const mapValues = (members: Record<string, Schema>): Record<string, object> =>
  Object.fromEntries(Object.entries(members).map(([name, member]) => [name, converted(member)]));

function converted(schema: Schema): object {
  const { items, anyOf, properties, patternProperties } = schema;
  const result: Record<string, unknown> = { ...schema };
  // Generators of clients take a member with a default for one that is always there, so it is told in words.
  if (schema.default !== undefined) result.description = describeWithDefault(schema);
  for (const keyword of ['default', 'additionalItems', 'patternProperties']) delete result[keyword];
  if (anyOf) result.anyOf = anyOf.map(converted);
  if (properties) result.properties = mapValues(properties);
  if (patternProperties) result.additionalProperties = converted(Object.values(patternProperties)[0]);
  if (Array.isArray(items)) {
    // `items` adds nothing to `prefixItems` and `maxItems`, but older generators read only that.
    Object.assign(result, { prefixItems: items.map(converted), items: { anyOf: items.map(converted) } });
  } else if (items) result.items = converted(items);
  return result;
}

/** The same schema, as an OpenAPI document should have it. */
export const forOpenApi = (schema: TSchema): TSchema => converted(plain(schema)) as TSchema;

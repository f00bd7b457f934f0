import type { Static, TObject, TSchema } from '@sinclair/typebox';
import { Check } from '@sinclair/typebox/value';
import { InputError } from '../errors.js';
import { nearestName, quote } from '../words.js';
import { choicesOf, describeSchema, plain, variantsOf, type Schema } from './schema-words.js';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Whether `value` has a member that no alternative of the schema names. TypeBox lets those through by default. */
function hasStrayMember(schema: Schema, value: unknown): boolean {
  return variantsOf(schema)
    .filter((variant) => Check(variant as TSchema, value))
    .every(({ properties, items }) => {
      if (properties && isRecord(value)) {
        return Object.entries(value).some(
          ([name, member]) =>
            member !== undefined && (!Object.hasOwn(properties, name) || hasStrayMember(properties[name], member)),
        );
      }
      if (!items || !Array.isArray(value)) return false;
      return value.some((item, i) => hasStrayMember(Array.isArray(items) ? items[i] : items, item));
    });
}

export const accepts = (schema: Schema, value: unknown): boolean =>
  Check(schema as TSchema, value) && !hasStrayMember(schema, value);

export function unknownOption(name: string, known: readonly string[]): InputError {
  const nearest = nearestName(name, known);
  const hint = nearest ? `Did you mean "${nearest}"?` : `The options are: ${known.join(', ') || 'none'}.`;
  return new InputError('unknown-option', `Unknown option ${quote(name)}. ${hint}`);
}

export function invalidOption(name: string, schema: Schema, value: unknown): InputError {
  const choices = choicesOf(schema);
  const words = [value].flat().flatMap((item) => (typeof item === 'string' ? item.split(',') : []));
  const wrong = words.find((word) => !choices.includes(word));
  const nearest = wrong === undefined ? undefined : nearestName(wrong, choices);
  const hint = nearest ? ` Did you mean "${nearest}"?` : '';
  return new InputError(
    'invalid-option',
    `Option "${name}" must be ${describeSchema(schema)}, not ${quote(value)}.${hint}`,
  );
}

/** The options that were given, once each has passed its schema. Defaults are not filled in. */
export function checkOptions<Options extends TObject>(schema: Options, given: unknown = {}): Static<Options> {
  if (!isRecord(given)) throw new InputError('invalid-option', `"options" must be an object, not ${quote(given)}.`);
  const { properties = {}, required = [] } = plain(schema);
  const options: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(properties, name)) throw unknownOption(name, Object.keys(properties));
    if (value === undefined) continue;
    options[name] = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
    // JSON has no NaN, so a schema that takes it has the word.
    if (Number.isNaN(value) && accepts(properties[name], 'NaN')) options[name] = 'NaN';
    if (!accepts(properties[name], options[name])) throw invalidOption(name, properties[name], value);
  }
  const missing = required.find((name) => options[name] === undefined);
  if (missing) {
    throw new InputError('missing-option', `Option "${missing}" is required: ${describeSchema(properties[missing])}.`);
  }
  return options;
}

// Values that stand for "no data": NaN always, and a field's `fillValue` where it has one.
import { InputError } from '../errors.js';
import { quote } from '../words.js';
import type { Field } from './mesh.js';

/** Also true of the fill value rounded to single precision, as many files store it. */
export const isMissing = (value: number, fillValue: number | undefined): boolean =>
  value !== value || (fillValue !== undefined && (value === fillValue || value === Math.fround(fillValue)));

/** The index of the first missing value, or -1. */
export function firstMissing({ values, fillValue }: Field): number {
  for (let at = 0; at < values.length; at++) if (isMissing(values[at], fillValue)) return at;
  return -1;
}

/** For a field that steers an operation. Only the fields of option `field` may have gaps, and only with a `fillValue`. */
export function refuseMissingValues(field: Field, name: string, option: string, row = 'vertex'): void {
  const mayHaveGaps = option === 'field';
  const at = mayHaveGaps && field.fillValue !== undefined ? -1 : firstMissing(field);
  if (at < 0) return;
  const advice = mayHaveGaps
    ? 'The solver may have diverged. If NaN stands for "no data", set option `fillValue` to NaN.'
    : `Option \`${option}\` needs a value everywhere.`;
  throw new InputError(
    'not-finite',
    `Field ${quote(name)} is ${field.values[at]} at ${row} ${Math.floor(at / field.width)} (counting from 0). ${advice}`,
  );
}

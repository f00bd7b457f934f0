// The options that say what the numbers in a solution mean, shared by every operation that computes with them.
import { Type } from '@sinclair/typebox';
import type { Field, Fields } from '../mesh/mesh.js';
import { firstMissing } from '../mesh/missing-values.js';
import type { Context } from '../runtime/context.js';
import { quote } from '../words.js';
import type { Input } from './operation.js';

export const fillValueOption = Type.Union([Type.Number(), Type.Literal('NaN'), Type.Literal('nan')], {
  description:
    'The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and ' +
    'do not shape the mesh.',
});

export const axisymmetricOption = Type.Union([Type.Literal('x'), Type.Literal('y')], {
  description: 'The axis that a 2D mesh turns about. Integrals and norms are then those over the solid of revolution.',
});

/** An outlier lies this many times further from the other values than they span: no resolved field does that. */
const OUTLIER_GAP = 20;
/** The smallest fill values in common use are 99 and -99. A smaller outlier is more likely a narrow peak. */
const LEAST_OUTLIER = 99;

/**
 * Gives every field the `fillValue` of the options. Without one, warns of NaN and, if the operation has that option, of
 * values that look like fill values.
 */
export function withFillValue(input: Input, option: unknown, hasOption: boolean, context: Context): Input {
  if (option !== undefined) {
    const marked = (fields: Fields): Fields =>
      new Map([...fields].map(([name, field]) => [name, { ...field, fillValue: Number(option) }]));
    return { ...input, fields: marked(input.fields), cellFields: marked(input.cellFields) };
  }
  for (const [fields, row] of [
    [input.fields, 'vertex'],
    [input.cellFields, 'cell'],
  ] as const) {
    for (const [name, field] of fields) {
      const describe = (at: number): string =>
        `Field ${quote(name)} is ${field.values[at]} at ${row} ${Math.floor(at / field.width)} (counting from 0)`;
      const missing = firstMissing(field);
      if (missing >= 0) context.warn('missing-values', `${describe(missing)}. Each NaN is carried as "no data".`);
      const outlier = hasOption && !input.optionFields?.includes(name) ? findOutlier(field) : -1;
      if (outlier < 0) continue;
      context.warn(
        'outlier',
        `${describe(outlier)}, far from all its other values. If that stands for "no data", set option \`fillValue\` to it.`,
      );
    }
  }
  return input;
}

/** The index of an extreme value that stands far apart from all different ones, or -1. */
function findOutlier({ values, tensor, integer }: Field): number {
  if (tensor || integer) return -1;
  const extremes = rangeWithout(values, NaN);
  for (const extreme of extremes) {
    if (!(Math.abs(extreme) >= LEAST_OUTLIER)) continue;
    const [low, high] = rangeWithout(values, extreme);
    // The others must also be far smaller, or a jump between two noisy plateaus would count.
    const scale = Math.max(high - low, -low, high);
    if (low <= high && Math.abs(extreme) > OUTLIER_GAP * scale && scale > 0) return values.indexOf(extreme);
  }
  return -1;
}

function rangeWithout(values: Float64Array, omitted: number): [low: number, high: number] {
  let low = Infinity,
    high = -Infinity;
  for (let at = 0; at < values.length; at++) {
    if (values[at] === omitted) continue;
    if (values[at] < low) low = values[at];
    if (values[at] > high) high = values[at];
  }
  return [low, high];
}

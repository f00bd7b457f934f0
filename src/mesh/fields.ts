import type { Field, Fields } from './mesh.js';
import { isMissing } from './missing-values.js';

/** Fields of the same names and kinds, with new values. */
export function mapFields(fields: Fields, valuesOf: (field: Field, name: string) => Float64Array): Fields {
  return new Map([...fields].map(([name, field]) => [name, { ...field, values: valuesOf(field, name) }]));
}

/** The rows, followed by the mean of each group of rows. */
export function appendMeans(values: Float64Array, width: number, groups: number[][]): Float64Array {
  if (groups.length === 0) return values;
  const longer = new Float64Array(values.length + width * groups.length);
  longer.set(values);
  groups.forEach((rows, group) => {
    for (let k = 0; k < width; k++) {
      const first = values[width * rows[0] + k];
      const offset = rows.reduce((sum, row) => sum + (values[width * row + k] - first), 0) / rows.length;
      longer[values.length + width * group + k] = first + offset;
    }
  });
  return longer;
}

/** The same for a field. Labels are not averaged, nor is anything with a missing value. */
export function appendValues({ values, width, integer, fillValue }: Field, groups: number[][]): Float64Array {
  const longer = appendMeans(values, width, groups);
  groups.forEach((rows, group) => {
    for (let k = 0; k < width; k++) {
      const row = integer ? rows[0] : rows.find((each) => isMissing(values[width * each + k], fillValue));
      if (row !== undefined) longer[values.length + width * group + k] = values[width * row + k];
    }
  });
  return longer;
}

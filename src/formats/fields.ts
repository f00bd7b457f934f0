import type { Context } from '../runtime/context.js';
import { tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Dim, Field, Fields } from '../mesh/mesh.js';
import { quote } from '../words.js';

/** A field made of another's components; -1 gives zeros. */
export function pick({ width, values, integer }: Field, components: readonly number[], tensor: boolean): Field {
  const rows = values.length / width;
  const picked = new Float64Array(rows * components.length);
  components.forEach((from, to) => {
    if (from < 0) return;
    for (let row = 0; row < rows; row++) picked[row * components.length + to] = values[row * width + from];
  });
  return { width: components.length, values: picked, tensor, ...(integer && { integer }) };
}

export const range = (from: number, count: number): number[] => Array.from({ length: count }, (_, i) => from + i);

/** The first row at which a full `size` by `size` matrix is not symmetric, up to single precision; -1 if none. */
export function firstAsymmetric(values: Float64Array, size: number): number {
  const width = size * size;
  for (let at = 0; at < values.length; at += width) {
    let [largest, skew] = [0, 0];
    for (let k = 0; k < width; k++) {
      largest = Math.max(largest, Math.abs(values[at + k]));
      skew = Math.max(skew, Math.abs(values[at + k] - values[at + (k % size) * size + Math.floor(k / size)]));
    }
    if (!(skew <= 1e-7 * largest)) return at / width;
  }
  return -1;
}

/** A field of full matrices as a tensor, if they are all symmetric; else as it is. */
export function fromMatrices(field: Field, size: number): Field {
  if (firstAsymmetric(field.values, size) >= 0) return field;
  return pick(field, size === 2 ? [0, 1, 3] : [0, 1, 4, 2, 5, 8], true);
}

/** A 3D tensor as nine numbers, row by row. */
export const toMatrices = (field: Field): Field =>
  pick(
    field,
    range(0, 9).map((k) => tensorIndex(k % 3, Math.floor(k / 3))),
    false,
  );

/** Pads the vectors and tensors of a plane mesh with zeros, for files that have three dimensions. */
export function toSpace(field: Field, meshDim: Dim): Field {
  if (meshDim === 3 || field.integer) return field;
  if (field.tensor && field.width === 3) return pick(field, [0, 1, 2, -1, -1, -1], true);
  return field.width === 2 ? pick(field, [0, 1, -1], false) : field;
}

function componentIs({ width, values }: Field, component: number, value: number): boolean {
  for (let k = component; k < values.length; k += width) if (values[k] !== value) return false;
  return true;
}

/** By bisection, since a file may have thousands of steps of one field. */
function firstFreeNumber(fields: Fields, stem: string): number {
  let [taken, free] = [1, 2];
  while (fields.has(`${stem}_${free}`)) [taken, free] = [free, 2 * free];
  while (free - taken > 1) {
    const middle = (taken + free) >> 1;
    if (fields.has(`${stem}_${middle}`)) taken = middle;
    else free = middle;
  }
  return free;
}

/** Adds a field under its name, or under the next free one like it. */
export function addField(fields: Fields, name: string, field: Field, context: Context): void {
  const wanted = name || `field${fields.size + 1}`;
  const free = fields.has(wanted) ? `${wanted}_${firstFreeNumber(fields, wanted)}` : wanted;
  if (free !== wanted)
    context.warn('field-renamed', `Several fields are named ${quote(wanted)}; the later ones are numbered.`);
  fields.set(free, field);
}

/** Adds a field from a file with three dimensions: on a plane mesh, the reverse of `toSpace`. */
export function addSpatialField(fields: Fields, name: string, field: Field, meshDim: Dim, context: Context): void {
  if (meshDim === 2 && field.width === 3 && !field.tensor && !field.integer && componentIs(field, 2, 0)) {
    return addField(fields, name, pick(field, [0, 1], false), context);
  }
  if (meshDim === 3 || !field.tensor || field.width !== tensorWidth(3)) return addField(fields, name, field, context);
  addField(fields, name, pick(field, [0, 1, 2], true), context);
  const zz = field.values[5];
  if (!(componentIs(field, 3, 0) && componentIs(field, 4, 0) && componentIs(field, 5, zz))) {
    addField(fields, `${name}_z`, pick(field, [3, 4, 5], false), context);
    context.warn(
      'tensor-reduced',
      `The mesh is plane, so xz, yz and zz of ${quote(name)} are in ${quote(`${name}_z`)}.`,
    );
  } else if (zz !== 0) {
    context.warn('tensor-reduced', `The mesh is plane, so the constant zz = ${zz} of ${quote(name)} is left out.`);
  }
}

/** Lays fields side by side, one row for each vertex or cell. */
export function joinFields(fields: Field[], rows: number): Field {
  if (fields.length === 1) return fields[0];
  const total = fields.reduce((sum, { width }) => sum + width, 0);
  const joined = new Float64Array(rows * total);
  let column = 0;
  for (const { width, values } of fields) {
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < width; k++) joined[row * total + column + k] = values[row * width + k];
    }
    column += width;
  }
  return { width: total, values: joined, tensor: false };
}

/** Whether a reader of three-dimensional files would take this field for a tensor or a padded vector. */
export const isMistakable = ({ width, tensor, integer }: Field, meshDim: Dim): boolean =>
  !tensor && !integer && (width === 6 || width === 9 || (width === 3 && meshDim === 2));

/** The name under which point tags travel in formats that have only fields for them. */
export const POINT_TAGS = 'pointTag';

export const isIntegral = (values: Float64Array): boolean => values.every((value) => value === (value | 0));

/** The field as labels, if its values are whole. */
export const asLabels = (field: Field): Field =>
  field.values.every(Number.isInteger) ? { ...field, tensor: false, integer: true } : field;

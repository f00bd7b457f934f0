export type NumberArray = Uint8Array | Int32Array | Float32Array | Float64Array;

function allocateLike<T extends NumberArray>(array: T, length: number): T {
  return new (array.constructor as new (length: number) => T)(length);
}

/** A longer copy, padded with `padding`. */
export function grown<T extends NumberArray>(array: T, length: number, padding = 0): T {
  const longer = allocateLike(array, length);
  longer.set(array);
  if (padding !== 0) longer.fill(padding, array.length);
  return longer;
}

/** The given rows, of `width` numbers each, in the given order. */
export function pickRows<T extends NumberArray>(array: T, width: number, rows: Int32Array): T {
  const picked = allocateLike(array, width * rows.length);
  for (let row = 0, at = 0; row < rows.length; row++) {
    for (let from = width * rows[row], end = from + width; from < end; from++) picked[at++] = array[from];
  }
  return picked;
}

/** The indices below `count` in order of their keys, which lie in [0, keyCount). Stable, and linear in time. */
export function orderByKey(keys: ArrayLike<number>, count: number, keyCount: number): Int32Array {
  const starts = new Int32Array(keyCount + 1);
  for (let i = 0; i < count; i++) starts[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[starts[keys[i]]++] = i;
  return order;
}

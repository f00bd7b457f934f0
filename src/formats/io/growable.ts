type Numbers = Uint8Array | Int32Array | Float64Array;

/** The same array if it has room for `length` numbers, else a longer copy. */
export function withRoom<T extends Numbers>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

/** The first `length` numbers, without spare memory behind them. */
export const trimmed = <T extends Numbers>(array: T, length: number): T =>
  array.length === length ? array : (array.slice(0, length) as T);

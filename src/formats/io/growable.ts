import { grown, type NumberArray } from '../../math/arrays.js';

/** The same array if it has room for `length` numbers, else a longer copy. */
export function withRoom<T extends NumberArray>(array: T, length: number): T {
  return length <= array.length ? array : grown(array, Math.max(length, 2 * array.length));
}

/** The first `length` numbers, without much spare memory behind them. */
export const trimmed = <T extends NumberArray>(array: T, length: number): T =>
  (array.length <= 1.25 * length ? array.subarray(0, length) : array.slice(0, length)) as T;

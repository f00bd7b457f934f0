import { cholesky } from '../math/cholesky.js';
import { Eigen, tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Field } from '../mesh/mesh.js';

/** The range that each value of a field must stay in. */
export interface Bounds {
  low: Float64Array;
  high: Float64Array;
}

/** A correction may take this fraction off a tensor's least eigenvalue, which leaves a margin far above round-off. */
const DEFINITE_MARGIN = 0.9;

/** Whether a field is a tensor that is positive definite at each of the given rows. */
export function isDefinite(dim: number, { tensor, width, values }: Field, rows: Int32Array): boolean {
  if (!tensor || width !== tensorWidth(dim)) return false;
  const factor = new Float64Array(width),
    checked = new Uint8Array(values.length / width);
  for (let k = 0; k < rows.length; k++) {
    if (!checked[rows[k]] && cholesky(dim, values, width * rows[k], factor) === 0) return false;
    checked[rows[k]] = 1;
  }
  return true;
}

/**
 * Narrows the bounds round positive definite tensors until every tensor within them is so too. Scaled to a unit
 * diagonal, a change of at most c in each entry moves no eigenvalue by more than `dim * c`.
 */
export function keepDefinite(dim: number, tensors: Float64Array, { low, high }: Bounds): void {
  const width = tensorWidth(dim);
  const eigen = new Eigen(dim),
    scales = new Float64Array(width),
    unit = new Float64Array(width);
  for (let at = 0; at < tensors.length; at += width) {
    for (let i = 0, k = 0; i < dim; i++) {
      for (let j = 0; j <= i; j++, k++) {
        scales[k] = Math.sqrt(tensors[at + tensorIndex(i, i)]) * Math.sqrt(tensors[at + tensorIndex(j, j)]);
        unit[k] = tensors[at + k] / scales[k];
      }
    }
    eigen.decompose(unit, 0);
    const least = Math.max(0, Math.min(eigen.values[0], eigen.values[1], eigen.values[dim - 1]));
    for (let k = 0; k < width; k++) {
      const room = (DEFINITE_MARGIN * least * scales[k]) / dim;
      low[at + k] = Math.max(low[at + k], tensors[at + k] - room);
      high[at + k] = Math.min(high[at + k], tensors[at + k] + room);
    }
  }
}

export const clamp = (value: number, low: number, high: number): number =>
  value < low ? low : value > high ? high : value;

/** Makes one row of the bounds take in a row of others. */
export function widen(
  { low, high }: Bounds,
  row: number,
  lows: Float64Array,
  highs: Float64Array,
  otherRow: number,
  width: number,
): void {
  for (let at = width * row, from = width * otherRow, end = at + width; at < end; at++, from++) {
    if (lows[from] < low[at]) low[at] = lows[from];
    if (highs[from] > high[at]) high[at] = highs[from];
  }
}

/** Bounds that hold nothing yet. */
export const noBounds = (length: number): Bounds => ({
  low: new Float64Array(length).fill(Infinity),
  high: new Float64Array(length).fill(-Infinity),
});

export function clampAll(values: Float64Array, { low, high }: Bounds): void {
  for (let at = 0; at < values.length; at++) values[at] = clamp(values[at], low[at], high[at]);
}

/** The least and greatest value of each component. */
export function componentRanges({ width, values }: Field): Bounds {
  const ranges = noBounds(width);
  for (let row = 0; row < values.length / width; row++) widen(ranges, 0, values, values, row, width);
  return ranges;
}

/** Makes the bounds take in as many values. */
export function widenAll({ low, high }: Bounds, values: Float64Array): void {
  widen({ low, high }, 0, values, values, 0, values.length);
}

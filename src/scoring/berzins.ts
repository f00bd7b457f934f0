// Berzins's indicators: how evenly the edges of a cell contribute to the error with edge values d.
import { scaledErrorGradients } from './error-bounds.js';
import { tetrahedronH1Squared, tetrahedronL2Squared, triangleH1Squared, triangleL2Squared } from './quadratic-error.js';
import { largest, type Simplex, total } from './simplex.js';

const magnitudes = new Float64Array(6);
const terms = new Float64Array(6);
const ONES = new Float64Array(6).fill(1);
const planePoints = new Float64Array(6);

/** The mean of e² over the cell. */
export const meanSquareError = (dim: number, d: Float64Array): number =>
  dim === 2 ? triangleL2Squared(d, 1) : tetrahedronL2Squared(d, 1);

/** The H1 seminorm of e. */
export function h1Error({ dim, volume, points }: Simplex, d: Float64Array): number {
  if (volume === 0) return Infinity;
  if (dim === 3) return Math.sqrt(tetrahedronH1Squared(d, points, 0, 1, 2, 3));
  for (let k = 2; k < 6; k++) planePoints[k] = points[k + (k >> 1)];
  return Math.sqrt(triangleH1Squared(d, planePoints, 0, 1, 2));
}

/** Sets `magnitudes` to |d| over the largest |d|, which it returns. With no error at all, the edges count as equal. */
function normalise({ edgeCount }: Simplex, d: Float64Array): number {
  for (let k = 0; k < edgeCount; k++) magnitudes[k] = Math.abs(d[k]);
  const most = largest(magnitudes, edgeCount);
  for (let k = 0; k < edgeCount; k++) magnitudes[k] = most > 0 ? magnitudes[k] / most : 1;
  return most;
}

/** q_aniso. */
export function l2Indicator(shape: Simplex, d: Float64Array): number {
  normalise(shape, d);
  return meanSquareError(shape.dim, magnitudes) / meanSquareError(shape.dim, ONES);
}

/** Each edge's part of the sum that q_aniso scales. */
export function l2Shares(shape: Simplex, d: Float64Array, out: Float64Array): void {
  normalise(shape, d);
  const sum = total(magnitudes, shape.edgeCount);
  for (let k = 0; k < shape.edgeCount; k++) {
    terms[k] = magnitudes[k] * (sum + magnitudes[k] - (shape.dim === 3 ? magnitudes[5 - k] / 2 : 0));
  }
  sharesOfTerms(shape.edgeCount, out);
}

/** Sets `terms` to |d·V·∇e|² at the middle of each edge. On a triangle, these are Berzins's rᵢ times A². */
function setGradientTerms(shape: Simplex, d: Float64Array): void {
  const gradients = scaledErrorGradients(shape, d);
  for (let k = 0; k < shape.edgeCount; k++) {
    const i = 3 * shape.ends[2 * k],
      j = 3 * shape.ends[2 * k + 1];
    terms[k] = 0;
    for (let axis = 0; axis < 3; axis++) terms[k] += (gradients[i + axis] + gradients[j + axis]) ** 2 / 4;
  }
}

export function h1Shares(shape: Simplex, d: Float64Array, out: Float64Array): void {
  setGradientTerms(shape, d);
  sharesOfTerms(shape.edgeCount, out);
}

function sharesOfTerms(count: number, out: Float64Array): void {
  const sum = total(terms, count);
  for (let k = 0; k < count; k++) out[k] = sum > 0 ? terms[k] / sum : 1 / count;
}

/** Q_H: mean e² plus mean |∇e|², over what they would be if every edge were as bad as the worst. */
export function h1Indicator(shape: Simplex, d: Float64Array): number {
  const { dim, edgeCount } = shape;
  if (normalise(shape, d) === 0) return 1;
  setGradientTerms(shape, magnitudes);
  const scale = (dim * shape.volume) ** 2;
  const worst = scale * meanSquareError(dim, ONES) + largest(terms, edgeCount);
  if (worst === 0) return l2Indicator(shape, d);
  return (scale * meanSquareError(dim, magnitudes) + total(terms, edgeCount) / edgeCount) / worst;
}

import { cholesky, invertLower } from '../math/cholesky.js';
import { congruence } from '../math/congruence.js';
import { Eigen, tensorWidth } from '../math/symmetric.js';

const lower = new Float64Array(6);
const inverse = new Float64Array(9);
const reduced = new Float64Array(6);
const direction = new Float64Array(3);
const eigens = [new Eigen(2), new Eigen(3)];

/**
 * Tightens the metric at `target[at]` so that in no direction it asks for a longer edge than `factor` times the tensor
 * at `other[otherAt]` does. The target must be positive definite; the other may be singular.
 *
 * This is metric intersection by simultaneous reduction (Frey and George, "Mesh Generation").
 */
export function intersect(
  dim: number,
  target: Float64Array,
  at: number,
  other: Float64Array,
  otherAt: number,
  factor = 1,
): void {
  const eigen = eigens[dim - 2];
  if (cholesky(dim, target, at, lower) === 0) {
    // Too stretched to factor in double precision: the sum is also a bound on both.
    for (let k = 0; k < tensorWidth(dim); k++) target[at + k] += factor * other[otherAt + k];
    return;
  }
  // Where the target is the identity, raise it along each axis of the other that passes 1.
  invertLower(dim, lower, inverse);
  congruence(dim, inverse, false, other, otherAt, reduced, 0);
  eigen.decompose(reduced, 0);
  for (let axis = 0; axis < dim; axis++) {
    const excess = factor * eigen.values[axis] - 1;
    if (excess <= 0) continue;
    for (let i = 0, row = 0; i < dim; row += ++i) {
      let sum = 0;
      for (let k = 0; k <= i; k++) sum += lower[row + k] * eigen.vectors[dim * axis + k];
      direction[i] = sum;
      for (let j = 0; j <= i; j++) target[at + row + j] += excess * sum * direction[j];
    }
  }
}

/** Intersects two nodal metrics, into the first. */
export function intersectAll(dim: number, target: Float64Array, other: Float64Array): void {
  for (let at = 0; at < target.length; at += tensorWidth(dim)) intersect(dim, target, at, other, at);
}

export const trace = (dim: number, t: Float64Array, at: number): number =>
  t[at] + t[at + 2] + (dim === 3 ? t[at + 5] : 0);

/** Whether `factor` times the tensor at `t[a]` passes that at `other[b]` in some direction: the difference has a pivot ≤ 0. */
export function exceeds(
  dim: number,
  t: Float64Array,
  a: number,
  factor: number,
  other: Float64Array,
  b: number,
): boolean {
  const xx = other[b] - factor * t[a],
    xy = other[b + 1] - factor * t[a + 1];
  if (xx <= 0) return true;
  const yy = other[b + 2] - factor * t[a + 2] - (xy * xy) / xx;
  if (yy <= 0) return true;
  if (dim === 2) return false;
  const xz = other[b + 3] - factor * t[a + 3],
    yz = other[b + 4] - factor * t[a + 4] - (xy * xz) / xx;
  return other[b + 5] - factor * t[a + 5] - (xz * xz) / xx - (yz * yz) / yy <= 0;
}

// Where a level crosses the edges of a mesh.
import type { CheckedMesh } from '../../mesh/mesh.js';
import { SIMPLEX_EDGES } from '../../mesh/simplex.js';

/** The level crosses the edge from a to b at the share `t` of its length. */
export interface Root {
  a: number;
  b: number;
  t: number;
}

/** One for each edge whose ends have values of opposite signs. Edges that `isLinear` do without the gradients. */
export function findRoots(
  mesh: CheckedMesh,
  values: Float64Array,
  gradients: Float64Array,
  isLinear: (a: number, b: number) => boolean,
): Root[] {
  const { dim, cells } = mesh,
    ends = SIMPLEX_EDGES[dim];
  const roots = new Map<number, Root>();
  for (let base = 0; base < cells.length; base += dim + 1) {
    for (let k = 0; k < ends.length; k += 2) {
      const p = cells[base + ends[k]],
        q = cells[base + ends[k + 1]];
      if (Math.sign(values[p]) * Math.sign(values[q]) >= 0) continue;
      const [a, b] = values[p] < 0 ? [p, q] : [q, p],
        key = a * values.length + b;
      if (roots.has(key)) continue;
      const rise = values[b] - values[a];
      const bow = isLinear(a, b)
        ? 0
        : bowOf(slopeAt(mesh, gradients, a, a, b) / rise, slopeAt(mesh, gradients, b, a, b) / rise);
      roots.set(key, { a, b, t: rootOf(-values[a] / rise, bow) });
    }
  }
  return [...roots.values()];
}

/** The change from a to b that the gradient at v predicts. */
function slopeAt({ dim, points }: CheckedMesh, gradients: Float64Array, v: number, a: number, b: number): number {
  let sum = 0;
  for (let axis = 0; axis < dim; axis++)
    sum += gradients[dim * v + axis] * (points[dim * b + axis] - points[dim * a + axis]);
  return sum;
}

/** Less than this comes from the round-off of the gradients, and would make a plane uneven. */
const LEAST_BOW = 1e-9;

/**
 * The c of the parabola t + c t (1 - t) that has about these slopes at its ends. Each slope gives one value. Their
 * harmonic mean (van Leer's limiter) is zero where they disagree, as beside a kink or a jump.
 */
function bowOf(first: number, second: number): number {
  const [p, q] = [first - 1, 1 - second];
  return p * q > LEAST_BOW ** 2 ? (2 * p * q) / (p + q) : 0;
}

/** The one t between 0 and 1 with t + c t (1 - t) = y, in the form that does not cancel. */
function rootOf(y: number, c: number): number {
  const root = Math.sqrt(Math.max(0, (1 + c) ** 2 - 4 * c * y));
  return c >= -1 ? (2 * y) / (1 + c + root) : (1 + c - root) / (2 * c);
}

// Derived quantities of a simplex, in forms that stay accurate on thin cells.
import { dot } from '../math/vectors.js';
import type { Dim } from '../mesh/mesh.js';
import { UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import { crossLength } from './cell-tensor.js';
import { largest, ratio, type Simplex } from './simplex.js';
import { SingularValues } from './singular-values.js';

const singular = new SingularValues();

/** The unsigned circumradius; Infinity if the cell is flat. */
export function circumradius({ dim, volume, lengths, squares, normals: n }: Simplex): number {
  if (volume === 0) return Infinity;
  if (dim === 2) return (lengths[0] * lengths[1] * lengths[2]) / Math.abs(4 * volume);
  let square = 0;
  for (let k = 0; k < 3; k++) square += (squares[0] * n[3 + k] + squares[1] * n[6 + k] + squares[2] * n[9 + k]) ** 2;
  return Math.sqrt(square) / Math.abs(6 * volume);
}

/** The signed inradius. */
export const inradius = ({ dim, volume, sideSum }: Simplex): number => ratio(dim * volume, sideSum);

/** Σ Aᵢ² over the sides. */
export const sideSquares = ({ sides }: Simplex): number =>
  sides[0] ** 2 + sides[1] ** 2 + sides[2] ** 2 + sides[3] ** 2;

/** The sine of the angle between the sides opposite the two ends of edge k, times the sizes of both. */
const scaledSine = ({ dim, volume, lengths }: Simplex, k: number): number =>
  Math.abs(volume) * (dim === 2 ? 2 : 1.5 * lengths[5 - k]);

/** The largest (`side` 1) or smallest (-1) angle of a triangle or dihedral angle of a tetrahedron, in radians. */
export function extremeAngle(shape: Simplex, side: 1 | -1): number {
  if (shape.volume === 0) return side > 0 ? Math.PI : 0;
  const { normals, ends } = shape;
  let cotangent = -Infinity;
  for (let k = 0; k < shape.edgeCount; k++) {
    const cosine = dot(normals, 3 * ends[2 * k], normals, 3 * ends[2 * k + 1]);
    cotangent = Math.max(cotangent, (side * cosine) / scaledSine(shape, k));
  }
  return Math.atan2(1, -side * cotangent);
}

export function smallestSine(shape: Simplex): number {
  const { sides, ends } = shape;
  let least = Infinity;
  for (let k = 0; k < shape.edgeCount; k++) {
    least = Math.min(least, ratio(scaledSine(shape, k), sides[ends[2 * k]] * sides[ends[2 * k + 1]]));
  }
  return Math.sign(shape.volume) * least;
}

/** The three edges at each vertex of a tetrahedron. */
const EDGES_AT_VERTEX = Int8Array.of(0, 1, 2, 0, 3, 4, 1, 3, 5, 2, 4, 5);

/** min sin(φ/2) over the solid angles φ of a tetrahedron. */
export function smallestSolidSine({ volume, lengths }: Simplex): number {
  let widest = 0;
  for (let at = 0; at < 12; at += 3) {
    let product = 1;
    for (let k = 0; k < 3; k++) {
      const pair = lengths[EDGES_AT_VERTEX[at + ((k + 1) % 3)]] + lengths[EDGES_AT_VERTEX[at + ((k + 2) % 3)]];
      const across = lengths[5 - EDGES_AT_VERTEX[at + k]];
      product *= (pair + across) * (pair - across);
    }
    widest = Math.max(widest, product);
  }
  return ratio(12 * volume, Math.sqrt(widest));
}

/** The signed least distance between a vertex and the plane of the side opposite. */
export const smallestAltitude = ({ dim, volume, sides }: Simplex): number => ratio(dim * volume, largest(sides, 4));

/** The signed least distance between two parallel planes that hold the cell between them. */
export function width(shape: Simplex): number {
  if (shape.dim === 2) return smallestAltitude(shape);
  let widest = 2 * largest(shape.sides, 4);
  for (let k = 0; k < 3; k++) widest = Math.max(widest, crossLength(shape.edges, 3 * k, shape.edges, 15 - 3 * k));
  return ratio(6 * shape.volume, widest);
}

/** The singular values of `count` vectors, each divided by its entry in `lengths` if those are given. */
export function singularValuesOf(
  dim: number,
  vectors: Float64Array,
  count: number,
  lengths?: Float64Array,
): SingularValues {
  for (let k = 0; k < count; k++) {
    const scale = lengths === undefined ? 1 : lengths[k] > 0 ? 1 / lengths[k] : 0;
    for (let at = 3 * k; at < 3 * k + 3; at++) singular.vectors[at] = vectors[at] * scale;
  }
  return singular.solve(dim, count);
}

/** |V| times the largest eigenvalue of the stiffness matrix of -Δ: finite even if the cell is flat. */
export const scaledStiffness = ({ dim, normals }: Simplex): number =>
  (singularValuesOf(dim, normals, dim + 1).largest / dim) ** 2;

/** The signed mean ratio of a simplex with this volume and sum of squared edge lengths: 1 if it is regular. */
export function meanRatio(dim: Dim, volume: number, squareSum: number): number {
  const size = volume / UNIT_SIMPLEX_VOLUME[dim];
  return dim === 2 ? ratio(3 * size, squareSum) : ratio(6 * Math.cbrt(size * Math.abs(size)), squareSum);
}

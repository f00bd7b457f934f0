import { dot } from '../math/vectors.js';
import type { Dim } from '../mesh/mesh.js';
import { SIMPLEX_EDGES, SIMPLEX_SIDES } from '../mesh/simplex.js';
import { bilinear, type Cholesky } from './cell-tensor.js';
import { tetrahedronMaxError, triangleMaxError } from '../math/largest-error.js';

/** A determinant below this share of its terms is round-off, and the cell is flat. */
export const FLAT = 8 * Number.EPSILON;

/** The geometry of one triangle or tetrahedron, set anew for each cell. Vectors have three entries. */
export class Simplex {
  readonly dim: Dim;
  readonly edgeCount: number;
  /** SIMPLEX_EDGES of this dimension. */
  readonly ends: Int8Array;
  /** Vertex 0 is at the origin. */
  readonly points = new Float64Array(12);
  readonly edges = new Float64Array(18);
  readonly squares = new Float64Array(6);
  readonly lengths = new Float64Array(6);
  /** For the side opposite each vertex: its outward normal, as long as the side is large, and that size. */
  readonly normals = new Float64Array(12);
  readonly sides = new Float64Array(4);
  sideSum = 0;
  /** Area or volume: negative if inverted, exactly 0 if flat. */
  volume = 0;

  constructor(dim: Dim) {
    this.dim = dim;
    this.ends = SIMPLEX_EDGES[dim];
    this.edgeCount = this.ends.length / 2;
  }

  get longest(): number {
    return largest(this.lengths, this.edgeCount);
  }

  get shortest(): number {
    let least = this.lengths[0];
    for (let k = 1; k < this.edgeCount; k++) least = Math.min(least, this.lengths[k]);
    return least;
  }

  /** `orientation` is -1 where cells are listed in mirrored order. */
  set(points: Float64Array, orientation: number): this {
    if (this.dim === 2) this.setTriangle(points);
    else this.setTetrahedron(points);
    this.volume *= orientation;
    return this;
  }

  /** The image of `source` in the space where the factored tensor is the identity. */
  setMapped(source: Simplex, map: Cholesky): void {
    for (let at = 3; at <= 3 * this.dim; at += 3) {
      for (let axis = 0; axis < 3; axis++) this.points[at + axis] = dot(map.inverseRows, 3 * axis, source.points, at);
    }
    this.set(this.points, 1);
    this.volume = source.volume / map.determinant;
  }

  /** aᵀ T a for each edge vector a, of a tensor that is positive but for round-off. */
  edgeForms(tensor: Float64Array, out: Float64Array): Float64Array {
    const { dim, edges } = this;
    for (let k = 0; k < this.edgeCount; k++) {
      const x = edges[3 * k],
        y = edges[3 * k + 1];
      const form =
        dim === 2
          ? x * (tensor[0] * x + 2 * tensor[1] * y) + tensor[2] * y * y
          : bilinear(tensor, 0, edges, 3 * k, 3 * k);
      out[k] = form < 0 ? 0 : form;
    }
    return out;
  }

  /** The squared radius of the smallest ball round a simplex with these squared edge lengths; see `triangleMaxError`. */
  peak(edgeValues: Float64Array): number {
    const d = edgeValues;
    return this.dim === 2
      ? triangleMaxError(d[0], d[1], d[2])
      : tetrahedronMaxError(d[0], d[1], d[2], d[3], d[4], d[5]);
  }

  /** Written out, since it is most of the time that a triangle takes. */
  private setTriangle(from: Float64Array): void {
    const { points, edges, normals, squares, lengths, sides } = this;
    const bx = (points[3] = from[3]),
      by = (points[4] = from[4]),
      cx = (points[6] = from[6]),
      cy = (points[7] = from[7]);
    const x = cx - bx,
      y = cy - by;
    edges[0] = x;
    edges[1] = normals[0] = y;
    edges[3] = -cx;
    edges[4] = normals[3] = -cy;
    edges[6] = bx;
    edges[7] = normals[6] = by;
    normals[1] = -x;
    normals[4] = cx;
    normals[7] = -bx;
    const a = (sides[0] = lengths[0] = Math.sqrt((squares[0] = x * x + y * y))),
      b = (sides[1] = lengths[1] = Math.sqrt((squares[1] = cx * cx + cy * cy))),
      c = (sides[2] = lengths[2] = Math.sqrt((squares[2] = bx * bx + by * by)));
    this.sideSum = a + b + c;
    this.volume = aboveRoundOff(bx * cy - by * cx, Math.abs(bx * cy) + Math.abs(by * cx)) / 2;
  }

  private setTetrahedron(from: Float64Array): void {
    const { points, edges, ends, sides } = this;
    for (let k = 3; k < 12; k++) points[k] = from[k];
    for (let k = 0; k < 6; k++) {
      const start = 3 * ends[2 * k],
        end = 3 * ends[2 * k + 1];
      for (let axis = 0; axis < 3; axis++) edges[3 * k + axis] = points[end + axis] - points[start + axis];
      this.lengths[k] = Math.sqrt((this.squares[k] = dot(edges, 3 * k, edges, 3 * k)));
    }
    for (let i = 0; i < 4; i++) this.measureFace(i);
    this.sideSum = sides[0] + sides[1] + sides[2] + sides[3];
    this.volume = determinantOrZero(3, points, 3) / 6;
  }

  private measureFace(i: number): void {
    const { points, normals } = this;
    const faces = SIMPLEX_SIDES[3];
    const a = 3 * faces[3 * i],
      b = 3 * faces[3 * i + 1],
      c = 3 * faces[3 * i + 2];
    for (let axis = 0; axis < 3; axis++) {
      const p = (axis + 1) % 3,
        q = (axis + 2) % 3;
      normals[3 * i + axis] =
        ((points[b + p] - points[a + p]) * (points[c + q] - points[a + q]) -
          (points[b + q] - points[a + q]) * (points[c + p] - points[a + p])) /
        2;
    }
    this.sides[i] = Math.sqrt(dot(normals, 3 * i, normals, 3 * i));
  }
}

const aboveRoundOff = (sum: number, terms: number): number =>
  Math.abs(sum) <= FLAT * terms && terms < Infinity ? 0 : sum;

/** The determinant of `dim` vectors from `m[at]` on, or 0 where it is lost in round-off. */
export function determinantOrZero(dim: number, m: Float64Array, at: number): number {
  let sum = 0,
    terms = 0;
  for (let axis = dim === 2 ? 2 : 0; axis < 3; axis++) {
    const p = at + ((axis + 1) % 3),
      q = at + ((axis + 2) % 3),
      third = dim === 2 ? 1 : m[at + 6 + axis];
    const plus = m[p] * m[q + 3] * third,
      minus = m[q] * m[p + 3] * third;
    sum += plus - minus;
    terms += Math.abs(plus) + Math.abs(minus);
  }
  return aboveRoundOff(sum, terms);
}

/** a / b, but 0 where a is 0: a flat cell scores 0 even if it is collapsed so far that b is 0 too. */
export const ratio = (a: number, b: number): number => (a === 0 ? 0 : a / b);

/** Sum of the first `count` values. */
export function total(values: Float64Array, count: number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += values[k];
  return sum;
}

/** Largest of the first `count` values. */
export function largest(values: Float64Array, count: number): number {
  let most = values[0];
  for (let k = 1; k < count; k++) if (values[k] > most) most = values[k];
  return most;
}

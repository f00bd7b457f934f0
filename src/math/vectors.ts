// Vectors of three numbers at an offset in a flat array. Points of a plane have z = 0.

export const length3 = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z);

export const dot = (u: Float64Array, i: number, v: Float64Array, j: number): number =>
  u[i] * v[j] + u[i + 1] * v[j + 1] + u[i + 2] * v[j + 2];

export function cross(u: Float64Array, i: number, v: Float64Array, j: number, out: Float64Array, at: number): void {
  const x = u[i + 1] * v[j + 2] - u[i + 2] * v[j + 1],
    y = u[i + 2] * v[j] - u[i] * v[j + 2];
  out[at + 2] = u[i] * v[j + 1] - u[i + 1] * v[j];
  out[at] = x;
  out[at + 1] = y;
}

/** Adds `factor` times v to `out`. */
export function addScaled(out: Float64Array, at: number, factor: number, v: Float64Array, j: number): void {
  out[at] += factor * v[j];
  out[at + 1] += factor * v[j + 1];
  out[at + 2] += factor * v[j + 2];
}

/** Sets `out` to `factor` times v. */
export function setScaled(out: Float64Array, at: number, factor: number, v: Float64Array, j: number): void {
  out[at] = factor * v[j];
  out[at + 1] = factor * v[j + 1];
  out[at + 2] = factor * v[j + 2];
}

/** Returns the length that the vector had. A zero vector stays zero. */
export function normalise(v: Float64Array, at: number): number {
  const length = length3(v[at], v[at + 1], v[at + 2]);
  if (length > 0) setScaled(v, at, 1 / length, v, at);
  return length;
}

/** The vector from point a to point b. */
export function between(points: Float64Array, a: number, b: number, out: Float64Array, at: number): void {
  out[at] = points[3 * b] - points[3 * a];
  out[at + 1] = points[3 * b + 1] - points[3 * a + 1];
  out[at + 2] = points[3 * b + 2] - points[3 * a + 2];
}

export const distance = (points: Float64Array, a: number, b: number): number =>
  length3(points[3 * b] - points[3 * a], points[3 * b + 1] - points[3 * a + 1], points[3 * b + 2] - points[3 * a + 2]);

const product = new Float64Array(3);

/** Accurate near 0 and π too. The vectors may have any length. */
export function angle(u: Float64Array, i: number, v: Float64Array, j: number): number {
  cross(u, i, v, j, product, 0);
  return Math.atan2(length3(product[0], product[1], product[2]), dot(u, i, v, j));
}

/** Orthonormal axes on a triangle. Unlike a cross product of its edges, they stay true to a sliver. */
export class TriangleFrame {
  /** Along the first edge, across it, and the normal. */
  readonly axes = new Float64Array(9);
  /** The barycentric coordinates that `locate` found. */
  readonly weights = new Float64Array(3);
  /** The length of the first edge, and the third vertex's distance from it. */
  base = 0;
  height = 0;
  private foot = 0;
  private readonly origin = new Float64Array(3);

  set(points: Float64Array, a: number, b: number, c: number): void {
    const { axes } = this;
    setScaled(this.origin, 0, 1, points, 3 * a);
    between(points, a, b, axes, 0);
    between(points, a, c, axes, 3);
    this.base = normalise(axes, 0);
    this.foot = dot(axes, 0, axes, 3);
    addScaled(axes, 3, -this.foot, axes, 0);
    addScaled(axes, 3, -dot(axes, 0, axes, 3), axes, 0);
    this.height = normalise(axes, 3);
    cross(axes, 0, axes, 3, axes, 6);
  }

  setFacet(points: Float64Array, nodes: ArrayLike<number>, facet: number): void {
    this.set(points, nodes[3 * facet], nodes[3 * facet + 1], nodes[3 * facet + 2]);
  }

  /** Sets `weights` for the point's foot on the plane, and returns its signed distance from the plane. */
  locate(point: Float64Array, at: number): number {
    const { axes, origin, weights } = this;
    const x = point[at] - origin[0],
      y = point[at + 1] - origin[1],
      z = point[at + 2] - origin[2];
    weights[2] = (x * axes[3] + y * axes[4] + z * axes[5]) / this.height;
    weights[1] = (x * axes[0] + y * axes[1] + z * axes[2] - weights[2] * this.foot) / this.base;
    weights[0] = 1 - weights[1] - weights[2];
    return x * axes[6] + y * axes[7] + z * axes[8];
  }
}

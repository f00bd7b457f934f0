// Symmetric 2x2 and 3x3 tensors, stored as xx xy yy [xz yz zz] at an offset in a flat array.

export const tensorWidth = (dim: number): number => (dim === 2 ? 3 : 6);

/** Where entry (i, j) is stored. */
export const tensorIndex = (i: number, j: number): number => (i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i);

export function determinant(dim: number, t: Float64Array, at: number): number {
  const xx = t[at],
    xy = t[at + 1],
    yy = t[at + 2];
  if (dim === 2) return xx * yy - xy * xy;
  const xz = t[at + 3],
    yz = t[at + 4],
    zz = t[at + 5];
  return xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
}

/** vᵀ T v for the vector v from point a to point b. */
export function edgeForm(dim: number, t: Float64Array, at: number, points: Float64Array, a: number, b: number): number {
  const x = points[dim * b] - points[dim * a],
    y = points[dim * b + 1] - points[dim * a + 1];
  const inPlane = t[at] * x * x + 2 * t[at + 1] * x * y + t[at + 2] * y * y;
  if (dim === 2) return inPlane;
  const z = points[3 * b + 2] - points[3 * a + 2];
  return inPlane + z * (2 * (t[at + 3] * x + t[at + 4] * y) + t[at + 5] * z);
}

const MAX_JACOBI_SWEEPS = 12;

/** A reusable eigendecomposition: `decompose`, change `values`, then `compose`. */
export class Eigen {
  readonly dim: number;
  /** In no particular order. */
  readonly values: Float64Array;
  /** Unit eigenvector k starts at `dim * k`. */
  readonly vectors: Float64Array;
  /** Off-diagonal entry k is the one in neither row k nor column k. */
  private readonly off = new Float64Array(3);

  constructor(dim: number) {
    this.dim = dim;
    this.values = new Float64Array(dim);
    this.vectors = new Float64Array(dim * dim);
  }

  /** Jacobi rotations: they stay accurate for repeated eigenvalues, where closed forms do not. */
  decompose(t: Float64Array, at: number): void {
    const { values, vectors, off } = this;
    values[0] = t[at];
    values[1] = t[at + 2];
    if (this.dim === 2) {
      const xy = t[at + 1],
        tangent = xy === 0 ? 0 : rotationTangent(values[1] - values[0], xy);
      const cosine = 1 / Math.sqrt(1 + tangent * tangent);
      values[0] -= tangent * xy;
      values[1] += tangent * xy;
      vectors[0] = vectors[3] = cosine;
      vectors[1] = -(vectors[2] = tangent * cosine);
      return;
    }
    values[2] = t[at + 5];
    off[0] = t[at + 4];
    off[1] = t[at + 3];
    off[2] = t[at + 1];
    for (let k = 0; k < 9; k++) vectors[k] = k % 4 === 0 ? 1 : 0;
    for (let sweep = 0; sweep < MAX_JACOBI_SWEEPS && (off[0] !== 0 || off[1] !== 0 || off[2] !== 0); sweep++) {
      this.rotate(0, 1, 2);
      this.rotate(0, 2, 1);
      this.rotate(1, 2, 0);
    }
  }

  compose(out: Float64Array, at: number): void {
    const { dim, values, vectors } = this;
    for (let i = 0; i < dim; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let k = 0; k < dim; k++) sum += values[k] * vectors[dim * k + i] * vectors[dim * k + j];
        out[at++] = sum;
      }
    }
  }

  private rotate(p: number, q: number, r: number): void {
    const { values, vectors, off } = this;
    const pq = off[r];
    off[r] = 0;
    if (Math.abs(pq) <= 1e-17 * Math.min(Math.abs(values[p]), Math.abs(values[q]))) return;
    const tangent = rotationTangent(values[q] - values[p], pq);
    const cosine = 1 / Math.sqrt(1 + tangent * tangent),
      sine = tangent * cosine;
    values[p] -= tangent * pq;
    values[q] += tangent * pq;
    const rp = off[q],
      rq = off[p];
    off[q] = cosine * rp - sine * rq;
    off[p] = sine * rp + cosine * rq;
    for (let i = 0; i < 3; i++) {
      const vp = vectors[3 * p + i],
        vq = vectors[3 * q + i];
      vectors[3 * p + i] = cosine * vp - sine * vq;
      vectors[3 * q + i] = sine * vp + cosine * vq;
    }
  }
}

export function rotationTangent(diagonalGap: number, offDiagonal: number): number {
  const ratio = diagonalGap / (2 * offDiagonal);
  return (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
}

/** Applies `f` to the eigenvalues of every tensor in the array. */
export function mapEigenvalues(
  dim: number,
  tensors: Float64Array,
  f: (value: number) => number,
  result: Float64Array = new Float64Array(tensors.length),
): Float64Array {
  const eigen = new Eigen(dim);
  for (let at = 0; at < tensors.length; at += tensorWidth(dim)) {
    eigen.decompose(tensors, at);
    for (let k = 0; k < dim; k++) eigen.values[k] = f(eigen.values[k]);
    eigen.compose(result, at);
  }
  return result;
}

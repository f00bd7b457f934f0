// Inside one cell, vectors have three entries and tensors six (xx xy yy xz yz zz). In 2D a vector's z is zero and
// a tensor's last three entries are idle, so the same code serves triangles and tetrahedra.
import { cholesky, invertLower } from '../math/cholesky.js';
import { Eigen } from '../math/symmetric.js';

export const newTensor = (): Float64Array => new Float64Array(6);

const eigen = new Eigen(3);

/** |u × v|. */
export function crossLength(u: Float64Array, i: number, v: Float64Array, j: number): number {
  const x = u[i + 1] * v[j + 2] - u[i + 2] * v[j + 1],
    y = u[i + 2] * v[j] - u[i] * v[j + 2],
    z = u[i] * v[j + 1] - u[i + 1] * v[j];
  return Math.sqrt(x * x + y * y + z * z);
}

/** uᵀ T v for the vectors at `vectors[i]` and `vectors[j]`, and the tensor at `t[at]`. */
export function bilinear(t: Float64Array, at: number, vectors: Float64Array, i: number, j: number): number {
  const x = vectors[j],
    y = vectors[j + 1],
    z = vectors[j + 2];
  return (
    vectors[i] * (t[at] * x + t[at + 1] * y + t[at + 3] * z) +
    vectors[i + 1] * (t[at + 1] * x + t[at + 2] * y + t[at + 4] * z) +
    vectors[i + 2] * (t[at + 3] * x + t[at + 4] * y + t[at + 5] * z)
  );
}

/** |T v|. */
export function imageLength(t: Float64Array, vectors: Float64Array, i: number): number {
  const x = vectors[i],
    y = vectors[i + 1],
    z = vectors[i + 2];
  return Math.sqrt(
    (t[0] * x + t[1] * y + t[3] * z) ** 2 +
      (t[1] * x + t[2] * y + t[4] * z) ** 2 +
      (t[3] * x + t[4] * y + t[5] * z) ** 2,
  );
}

/** The tensor's entries in the basis of the first `dim` of `vectors`. */
export function inBasis(dim: number, t: Float64Array, at: number, vectors: Float64Array, out: Float64Array): void {
  for (let i = 0, k = 0; i < dim; i++) {
    for (let j = 0; j <= i; j++) out[k++] = bilinear(t, at, vectors, 3 * i, 3 * j);
  }
}

/** The largest eigenvalue for `side` 1, the smallest for -1. */
export function extremeEigenvalue(dim: number, t: Float64Array, side: 1 | -1): number {
  if (dim === 2) return (t[0] + t[2]) / 2 + side * Math.sqrt(((t[0] - t[2]) / 2) ** 2 + t[1] * t[1]);
  eigen.decompose(t, 0);
  const { values } = eigen;
  return side * Math.max(side * values[0], side * values[1], side * values[2]);
}

/** |T|: the same eigenvectors, and the absolute eigenvalues. */
export function absolute(dim: number, t: Float64Array, out: Float64Array): void {
  const minor = t[0] * t[2] - t[1] * t[1];
  if (dim === 2 && minor < 0) {
    const scale = 1 / Math.sqrt((t[0] - t[2]) ** 2 + 4 * t[1] * t[1]);
    out[0] = (t[0] * t[0] + t[1] * t[1] - minor) * scale;
    out[1] = t[1] * (t[0] + t[2]) * scale;
    out[2] = (t[2] * t[2] + t[1] * t[1] - minor) * scale;
  } else if (dim === 2) {
    const sign = t[0] + t[2] < 0 ? -1 : 1;
    for (let k = 0; k < 3; k++) out[k] = sign * t[k];
  } else {
    eigen.decompose(t, 0);
    for (let k = 0; k < 3; k++) eigen.values[k] = Math.abs(eigen.values[k]);
    eigen.compose(out, 0);
  }
}

/** T + shift · I = L Lᵀ. L⁻¹ maps to the space where T is the identity. */
export class Cholesky {
  readonly columns = new Float64Array(9);
  readonly inverseRows = new Float64Array(9);
  /** det L. */
  determinant = 1;

  private readonly matrix = newTensor();
  private readonly lower = newTensor();

  factor(dim: number, t: Float64Array, shift: number): void {
    const { matrix, lower, columns } = this;
    for (let k = 0; k < 6; k++) matrix[k] = k < 3 || dim === 3 ? t[k] : 0;
    matrix[0] += shift;
    matrix[2] += shift;
    matrix[5] = dim === 2 ? 1 : t[5] + shift;
    cholesky(3, matrix, 0, lower);
    invertLower(3, lower, this.inverseRows);
    for (let i = 0, k = 0; i < 3; i++) for (let j = 0; j <= i; j++) columns[3 * j + i] = lower[k++];
    this.determinant = lower[0] * lower[2] * lower[5];
  }
}

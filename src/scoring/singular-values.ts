import { rotationTangent } from '../math/symmetric.js';

const MAX_SWEEPS = 12;

/** Singular values of a matrix of up to six vectors. They stay accurate on thin cells, where those of AAᵀ do not. */
export class SingularValues {
  /** Vector k starts at `3 * k`. `solve` overwrites them. */
  readonly vectors = new Float64Array(18);
  largest = 0;
  smallest = 0;
  /** Σ 1/σ². */
  inverseSquares = 0;

  /** One-sided Jacobi: turns the axes until the vectors' coordinates along them are orthogonal. */
  solve(dim: number, count: number): this {
    const end = 3 * count;
    if (dim === 2) this.rotate(0, 1, end);
    for (let sweep = 0; dim === 3 && sweep < MAX_SWEEPS; sweep++) {
      if (this.rotate(0, 1, end) + this.rotate(0, 2, end) + this.rotate(1, 2, end) === 0) break;
    }
    let largest = 0,
      smallest = Infinity;
    this.inverseSquares = 0;
    for (let axis = 0; axis < dim; axis++) {
      let square = 0;
      for (let at = axis; at < end; at += 3) square += this.vectors[at] ** 2;
      largest = Math.max(largest, square);
      smallest = Math.min(smallest, square);
      this.inverseSquares += 1 / square;
    }
    this.largest = Math.sqrt(largest);
    this.smallest = Math.sqrt(smallest);
    return this;
  }

  /** Returns how many rotations it made: 0 or 1. */
  private rotate(p: number, q: number, end: number): number {
    const { vectors } = this;
    let pp = 0,
      qq = 0,
      pq = 0;
    for (let at = 0; at < end; at += 3) {
      pp += vectors[at + p] ** 2;
      qq += vectors[at + q] ** 2;
      pq += vectors[at + p] * vectors[at + q];
    }
    if (!(pq * pq > 1e-29 * pp * qq)) return 0;
    const tangent = rotationTangent(qq - pp, pq),
      cosine = 1 / Math.sqrt(1 + tangent * tangent);
    for (let at = 0; at < end; at += 3) {
      const u = vectors[at + p],
        v = vectors[at + q];
      vectors[at + p] = cosine * (u - tangent * v);
      vectors[at + q] = cosine * (tangent * u + v);
    }
    return 1;
  }
}

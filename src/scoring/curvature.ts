import { bilinear, Cholesky, extremeEigenvalue, inBasis, newTensor } from './cell-tensor.js';
import { largest, ratio, type Simplex } from './simplex.js';

/** Curvature below this share of the largest is round-off. */
export const CURVATURE_ROUND_OFF = 1e-14;

/** What the Hessians at the vertices of one simplex say about the field inside it. */
export class Curvature {
  /** At each vertex. The caller fills them before `update`. */
  readonly hessians = [newTensor(), newTensor(), newTensor(), newTensor()];
  /** Their absolute values, which the caller fills too. */
  readonly magnitudes = [newTensor(), newTensor(), newTensor(), newTensor()];
  /** Shewchuk's Ct: |aᵀHa| ≤ aᵀ Ct a for each of them, and so wherever H varies linearly between them. */
  readonly bound = newTensor();
  /** His ct, the largest eigenvalue of Ct. */
  largest = 0;
  /** aᵀ Ct a for each edge vector a: ct times its squared length under the E map. */
  readonly forms = new Float64Array(6);

  private readonly scratch = newTensor();
  private readonly mapped = newTensor();
  private readonly cholesky = new Cholesky();

  /**
   * Ct = M + t (M + μI), for the mean M of the |H| and the least t that makes it dominate each of them. μ is the
   * isotropic curvature that would matter to this cell as much as M does. Without it, variation in a direction that
   * is too flat to matter would inflate all of Ct; with a larger one, Ct would lose the anisotropy that the cell uses.
   */
  update(shape: Simplex): void {
    const { bound, forms } = this;
    const { dim, edgeCount, squares } = shape;
    meanOf(dim, this.magnitudes, bound);
    shape.edgeForms(bound, forms);
    const mean = extremeEigenvalue(dim, bound, 1);
    const shift = Math.max(CURVATURE_ROUND_OFF * mean, ratio(largest(forms, edgeCount), largest(squares, edgeCount)));
    const excess = mean === 0 ? 0 : dim === 2 ? this.planeExcess(shift) : this.spaceExcess(shift);
    // A simplex has as many edges as a tensor has entries.
    for (let k = 0; k < edgeCount; k++) {
      bound[k] += excess * (bound[k] + (k === 0 || k === 2 || k === 5 ? shift : 0));
      forms[k] += excess * (forms[k] + shift * squares[k]);
    }
    this.largest = mean + excess * (mean + shift);
  }

  /** The result is reused by the next call. */
  meanHessian(dim: number): Float64Array {
    meanOf(dim, this.hessians, this.scratch);
    return this.scratch;
  }

  /** Berzins's d = ½ aᵀHa for each edge vector a, with H at the middle of that edge. */
  edgeValues({ edges, ends, edgeCount }: Simplex, out: Float64Array): void {
    for (let k = 0; k < edgeCount; k++) {
      const from = bilinear(this.hessians[ends[2 * k]], 0, edges, 3 * k, 3 * k);
      out[k] = (from + bilinear(this.hessians[ends[2 * k + 1]], 0, edges, 3 * k, 3 * k)) / 4;
    }
  }

  /** t: the largest eigenvalue of any |H| - M, in the space where M + μI is the identity. */
  private spaceExcess(shift: number): number {
    const { bound, scratch, mapped, cholesky } = this;
    cholesky.factor(3, bound, shift);
    let excess = 0;
    for (let i = 0; i < 4; i++) {
      for (let k = 0; k < 6; k++) scratch[k] = this.magnitudes[i][k] - bound[k];
      inBasis(3, scratch, 0, cholesky.inverseRows, mapped);
      // The eigenvalues are costly, and cannot beat the excess so far if a cheap bound on them does not.
      if (eigenvalueCeiling(mapped) > excess) excess = Math.max(excess, extremeEigenvalue(3, mapped, 1));
    }
    return excess;
  }

  /** The same in 2D, where one shear and two scalings lead to that space. */
  private planeExcess(shift: number): number {
    const { bound, magnitudes } = this;
    const first = 1 / (bound[0] + shift),
      shear = bound[1] * first,
      second = 1 / (bound[2] + shift - shear * bound[1]);
    let excess = 0;
    for (let i = 0; i < 3; i++) {
      const dxx = magnitudes[i][0] - bound[0],
        dxy = magnitudes[i][1] - bound[1],
        across = dxy - shear * dxx;
      const xx = dxx * first,
        yy = (magnitudes[i][2] - bound[2] - shear * (dxy + across)) * second;
      const value = (xx + yy + Math.sqrt((xx - yy) * (xx - yy) + 4 * (across * first) * (across * second))) / 2;
      if (value > excess) excess = value;
    }
    return excess;
  }
}

/** Over the vertices. Equal tensors give exactly that tensor. */
function meanOf(dim: number, tensors: Float64Array[], out: Float64Array): void {
  const a = tensors[0],
    b = tensors[1],
    c = tensors[2],
    d = tensors[dim === 2 ? 0 : 3];
  for (let k = 0; k < 3 * dim - 3; k++) out[k] = a[k] + (b[k] - a[k] + (c[k] - a[k]) + (d[k] - a[k])) / (dim + 1);
}

/** Gershgorin's bound on the largest eigenvalue. */
function eigenvalueCeiling(t: Float64Array): number {
  const xy = Math.abs(t[1]),
    xz = Math.abs(t[3]),
    yz = Math.abs(t[4]);
  return Math.max(t[0] + xy + xz, t[2] + xy + yz, t[5] + xz + yz);
}

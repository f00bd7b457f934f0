import { bilinear, Cholesky, extremeEigenvalue, inBasis, newTensor } from './cell-tensor.js';
import type { Simplex } from './simplex.js';

/** Curvature below this share of the largest is round-off. */
const ROUND_OFF = 1e-14;

/** What the Hessians at the vertices of one simplex say about the field inside it. */
export class Curvature {
  /** At each vertex. The caller fills them before `update`. */
  readonly hessians = [newTensor(), newTensor(), newTensor(), newTensor()];
  /** Their absolute values, which the caller fills too. */
  readonly magnitudes = [newTensor(), newTensor(), newTensor(), newTensor()];
  /** The mean Hessian. */
  readonly hessian = newTensor();
  /** Shewchuk's Ct: |aᵀHa| ≤ aᵀ Ct a for each of them, and so wherever H varies linearly between them. */
  readonly bound = newTensor();
  /** His ct, the largest eigenvalue of Ct. */
  largest = 0;
  /** aᵀ Ct a for each edge vector a: ct times its squared length under the E map. */
  readonly forms = new Float64Array(6);

  private readonly mapped = newTensor();
  private readonly cholesky = new Cholesky();

  update(shape: Simplex): void {
    const { hessians, hessian, bound, magnitudes } = this;
    const { dim, edgeCount: entries } = shape;
    for (let k = 0; k < entries; k++) hessian[k] = bound[k] = 0;
    const share = 1 / (dim + 1);
    for (let i = 0; i <= dim; i++) {
      const signed = hessians[i],
        magnitude = magnitudes[i];
      for (let k = 0; k < entries; k++) {
        hessian[k] += share * signed[k];
        bound[k] += share * magnitude[k];
      }
    }
    const mean = extremeEigenvalue(dim, bound, 1);
    const excess = mean === 0 ? 1 : dim === 2 ? this.planeExcess(ROUND_OFF * mean) : this.excess(ROUND_OFF * mean);
    for (let k = 0; k < entries; k++) bound[k] *= excess;
    this.largest = mean * excess;
    shape.edgeForms(bound, this.forms);
  }

  /** Berzins's d = ½ aᵀHa for each edge vector a, with H at the middle of that edge. */
  edgeValues({ edges, ends, edgeCount }: Simplex, out: Float64Array): void {
    for (let k = 0; k < edgeCount; k++) {
      const from = bilinear(this.hessians[ends[2 * k]], 0, edges, 3 * k, 3 * k);
      out[k] = (from + bilinear(this.hessians[ends[2 * k + 1]], 0, edges, 3 * k, 3 * k)) / 4;
    }
  }

  /** The least factor that makes the mean of the |H| dominate each of them. Scaling keeps its anisotropy. */
  private excess(shift: number): number {
    this.cholesky.factor(3, this.bound, shift);
    let excess = 1;
    for (let i = 0; i < 4; i++) {
      inBasis(3, this.magnitudes[i], 0, this.cholesky.inverseRows, this.mapped);
      // The eigenvalues are costly, and cannot beat the excess so far if a cheap bound on them does not.
      if (eigenvalueCeiling(this.mapped) > excess) excess = Math.max(excess, extremeEigenvalue(3, this.mapped, 1));
    }
    return excess;
  }

  /** The same in 2D, where one shear and two scalings make the mean the identity. */
  private planeExcess(shift: number): number {
    const { bound, magnitudes } = this;
    const first = 1 / (bound[0] + shift),
      shear = bound[1] * first,
      second = 1 / (bound[2] + shift - shear * bound[1]);
    let excess = 1;
    for (let i = 0; i < 3; i++) {
      const t = magnitudes[i],
        across = t[1] - shear * t[0];
      const xx = t[0] * first,
        yy = (t[2] - shear * (t[1] + across)) * second;
      const value = (xx + yy + Math.sqrt((xx - yy) * (xx - yy) + 4 * (across * first) * (across * second))) / 2;
      if (value > excess) excess = value;
    }
    return excess;
  }
}

/** Gershgorin's bound on the largest eigenvalue. */
function eigenvalueCeiling(t: Float64Array): number {
  const xy = Math.abs(t[1]),
    xz = Math.abs(t[3]),
    yz = Math.abs(t[4]);
  return Math.max(t[0] + xy + xz, t[2] + xy + yz, t[5] + xz + yz);
}

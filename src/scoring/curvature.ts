import { absolute, bilinear, Cholesky, extremeEigenvalue, inBasis, newTensor } from './cell-tensor.js';
import type { Simplex } from './simplex.js';

/** Curvature below this share of the largest is round-off. */
const ROUND_OFF = 1e-14;

/** What the Hessians at the vertices of one simplex say about the field inside it. */
export class Curvature {
  /** At each vertex. The caller fills them before `update`. */
  readonly hessians = [newTensor(), newTensor(), newTensor(), newTensor()];
  /** Their mean. */
  readonly hessian = newTensor();
  /** Shewchuk's Ct: |aᵀHa| ≤ aᵀ Ct a for each of them, and so wherever H varies linearly between them. */
  readonly bound = newTensor();
  /** His ct, the largest eigenvalue of Ct. */
  largest = 0;
  /** aᵀ Ct a for each edge vector a: ct times its squared length under the E map. */
  readonly forms = new Float64Array(6);

  private readonly magnitudes = [newTensor(), newTensor(), newTensor(), newTensor()];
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
      absolute(dim, signed, magnitude);
      for (let k = 0; k < entries; k++) {
        hessian[k] += share * signed[k];
        bound[k] += share * magnitude[k];
      }
    }
    const mean = extremeEigenvalue(dim, bound, 1);
    const excess = mean > 0 ? this.excess(dim, mean) : 1;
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
  private excess(dim: number, largest: number): number {
    this.cholesky.factor(dim, this.bound, ROUND_OFF * largest);
    let excess = 1;
    for (let i = 0; i <= dim; i++) {
      inBasis(dim, this.magnitudes[i], 0, this.cholesky.inverseRows, this.mapped);
      excess = Math.max(excess, extremeEigenvalue(dim, this.mapped, 1));
    }
    return excess;
  }
}

import { CORNER_COUNTS } from '../mesh/sides.js';
import type { CellFrame } from './cell-frame.js';
import { absolute, bilinear, Cholesky, extremeEigenvalue, inBasis, newTensor } from './cell-tensor.js';
import { CURVATURE_ROUND_OFF } from './curvature.js';
import type { Tensors } from './problem.js';
import { EDGES } from './reference-cells.js';

/** What the Hessians at the corners say about the field in a cell that is no simplex. See `Curvature` for the method. */
export class CornerCurvature {
  readonly meanHessian = newTensor();
  /** Ct: |aᵀHa| ≤ aᵀ Ct a at each corner, and so for any blend of their Hessians. */
  readonly bound = newTensor();

  private readonly magnitudes = Array.from({ length: 8 }, newTensor);
  private readonly scratch = newTensor();
  private readonly mapped = newTensor();
  private readonly edge = new Float64Array(3);
  private readonly cholesky = new Cholesky();

  update(cell: CellFrame, hessian: Tensors): void {
    const { meanHessian, bound, magnitudes, scratch, mapped, cholesky } = this,
      { dim } = cell;
    const corners = CORNER_COUNTS[cell.kind];
    meanHessian.fill(0);
    bound.fill(0);
    for (let i = 0; i < corners; i++) {
      cell.tensorAt(hessian, i, scratch);
      absolute(dim, scratch, magnitudes[i]);
      for (let k = 0; k < 3 * dim - 3; k++) {
        meanHessian[k] += scratch[k] / corners;
        bound[k] += magnitudes[i][k] / corners;
      }
    }
    const largest = extremeEigenvalue(dim, bound, 1);
    if (largest === 0) return;
    const shift = Math.max(CURVATURE_ROUND_OFF * largest, this.curvatureAlongEdges(cell));
    cholesky.factor(dim, bound, shift);
    let excess = 0;
    for (let i = 0; i < corners; i++) {
      for (let k = 0; k < 6; k++) scratch[k] = magnitudes[i][k] - bound[k];
      inBasis(dim, scratch, 0, cholesky.inverseRows, mapped);
      excess = Math.max(excess, extremeEigenvalue(dim, mapped, 1));
    }
    for (let k = 0; k < 3 * dim - 3; k++) bound[k] += excess * (bound[k] + (k === 0 || k === 2 || k === 5 ? shift : 0));
  }

  /** aᵀ Ct a for the edge vector a between two corners. */
  formBetween({ points }: CellFrame, i: number, j: number): number {
    for (let k = 0; k < 3; k++) this.edge[k] = points[3 * j + k] - points[3 * i + k];
    return bilinear(this.bound, 0, this.edge, 0, 0);
  }

  /** The isotropic curvature that would matter to the cell as much as `bound` does. */
  private curvatureAlongEdges(cell: CellFrame): number {
    const ends = EDGES[cell.kind];
    let form = 0,
      square = 0;
    for (let at = 0; at < ends.length; at += 2) {
      form = Math.max(form, this.formBetween(cell, ends[at], ends[at + 1]));
      square = Math.max(square, Math.hypot(...this.edge) ** 2);
    }
    return square > 0 ? form / square : 0;
  }
}

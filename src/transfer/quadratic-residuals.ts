// The part of an overlap's residual that comes from the mid-edge values of quadratic cells, in either mesh.
import { SIMPLEX_EDGES } from '../mesh/simplex.js';
import type { CellResiduals, Interpolated } from './cell-residuals.js';
import type { Overlap } from './intersector.js';
import type { Placement } from './placement.js';

/**
 * At `6 * i + e`: the overlap's integral of the target's hat function i times the function that is 1 at the middle of
 * edge e, in the source cell and in the target cell.
 */
const [sourceProducts, targetProducts] = [0, 1].map(() => new Float64Array(24));
const hats = new Float64Array(4);

export function addQuadraticOverlap(
  { source }: Placement,
  cell: number,
  overlap: Overlap,
  fields: Interpolated[],
  found: CellResiduals[],
  row: number,
): void {
  const { dim, cells } = source,
    { sourceCell } = overlap;
  const corners = dim + 1,
    ends = SIMPLEX_EDGES[dim],
    edges = ends.length / 2;
  integrateEdgeProducts(corners, ends, overlap);
  fields.forEach(({ field: { width, values }, sourceExcess, targetExcess }, f) => {
    const { residuals, low, high } = found[f];
    for (let e = 0; e < edges; e++) {
      const [a, b] = [cells[corners * sourceCell + ends[2 * e]], cells[corners * sourceCell + ends[2 * e + 1]]];
      for (let k = 0; k < width; k++) {
        const given = sourceExcess![width * (edges * sourceCell + e) + k],
          taken = targetExcess?.[width * (edges * cell + e) + k] ?? 0;
        for (let i = 0; i < corners; i++)
          residuals[width * (corners * row + i) + k] +=
            given * sourceProducts[6 * i + e] - taken * targetProducts[6 * i + e];
        const middle = (values[width * a + k] + values[width * b + k]) / 2 + given;
        low[width * row + k] = Math.min(low[width * row + k], middle);
        high[width * row + k] = Math.max(high[width * row + k], middle);
      }
    }
  });
}

function integrateEdgeProducts(corners: number, ends: Int8Array, { planes, clipped, sourceVolume }: Overlap): void {
  sourceProducts.fill(0);
  targetProducts.fill(0);
  clipped.forQuadraturePoints((point, weight) => {
    hats.fill(0);
    for (let i = 0; i < corners; i++) for (let a = 0; a < corners; a++) hats[i] += planes[4 * i + a] * point[a];
    for (let i = 0; i < corners; i++) {
      const factor = 4 * weight * sourceVolume * hats[i];
      for (let e = 0; 2 * e < ends.length; e++) {
        sourceProducts[6 * i + e] += factor * point[ends[2 * e]] * point[ends[2 * e + 1]];
        targetProducts[6 * i + e] += factor * hats[ends[2 * e]] * hats[ends[2 * e + 1]];
      }
    }
  });
}

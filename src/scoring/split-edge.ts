import { metricLength } from './cell-edges.js';
import { EDGES } from './reference-cells.js';
import type { Cell } from './cell.js';
import type { SplitRule } from './measure.js';
import { ratio } from './simplex.js';

function squaredLength({ points }: Cell, i: number, j: number): number {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) square += (points[3 * j + axis] - points[3 * i + axis]) ** 2;
  return square;
}

/**
 * How much edge k deserves splitting. Along an edge a, the value errs by up to aᵀ Ct a / 8 and the slope by up to
 * aᵀ Ct a / 2|a|. Halving the edge with the largest slope error keeps large angles from forming where they would harm.
 */
function urgency(cell: Cell, rule: SplitRule, k: number, i: number, j: number): number {
  if (rule === 'metric') return metricLength(cell, i, j);
  if (rule === 'length' || (rule === 'pde' && !cell.isSimplex)) return squaredLength(cell, i, j);
  if (!cell.isSimplex) {
    const along = cell.multilinear.curvature.formBetween(cell, i, j);
    return rule === 'value' ? along : ratio(along, Math.sqrt(squaredLength(cell, i, j)));
  }
  if (rule === 'pde') return cell.pdeShape.lengths[k];
  const form = cell.curvature.forms[k];
  return rule === 'value' ? form : ratio(form, (rule === 'gradient' ? cell.shape : cell.pdeShape).lengths[k]);
}

/** Writes the two vertices of the edge to split, the lower first. Of equally urgent edges it takes the longer. */
export function chooseEdge(cell: Cell, rule: SplitRule, out: Int32Array, at: number): void {
  const ends = cell.isSimplex ? cell.shape.ends : EDGES[cell.kind];
  let most = -1,
    longest = -1;
  for (let k = 0; 2 * k < ends.length; k++) {
    const i = ends[2 * k],
      j = ends[2 * k + 1];
    const value = urgency(cell, rule, k, i, j),
      square = squaredLength(cell, i, j);
    if (value < most || (value === most && square <= longest)) continue;
    most = value;
    longest = square;
    out[at] = Math.min(cell.vertex(i), cell.vertex(j));
    out[at + 1] = Math.max(cell.vertex(i), cell.vertex(j));
  }
}

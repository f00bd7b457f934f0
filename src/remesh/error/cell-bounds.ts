// The error of a cell that a jump or a kink may cross, or that a witness found off. The place of a jump within an
// input cell is unknown, so integrals are means over all its places, and largest errors are those of the worst.
import { SIMPLEX_EDGES, squaredDistance } from '../../mesh/simplex.js';
import { kinkHeight } from '../../recovery/unresolved.js';
import type { SampledMesh } from './sampled-mesh.js';

/** Of the value's error and of the gradient's, over one cell: the largest, and the mean square. */
export interface CellBound {
  value: number;
  valueSquare: number;
  gradient: number;
  gradientSquare: number;
}

/** The mean of t (1 - t): the squared error of a unit step that is interpolated across a cell. */
const STEP_SQUARE = 1 / 6;
/** The same for a kink, over the square of the change of slope times the cell's width. */
const KINK_SQUARE = 1 / 90;

/** `values` are the field's at the mesh's vertices. A cell holds the jump as often as its share of the rise. */
export function boundAtJump(mesh: SampledMesh, cell: number, height: number, values: Float64Array): CellBound {
  const rise = overEdges(mesh, cell, Math.max, (a, b) => Math.abs(values[b] - values[a]));
  const value = rise > 0 ? height : 0,
    chance = Math.min(1, rise / height);
  const gradient = value / Math.sqrt(overEdges(mesh, cell, Math.min, (a, b) => squaredDistance(mesh, a, b)));
  return { value, valueSquare: chance * STEP_SQUARE * value ** 2, gradient, gradientSquare: chance * gradient ** 2 };
}

/** For the kink at one vertex of the input. */
export function boundAtKink(mesh: SampledMesh, cell: number, kinks: Float64Array, vertex: number): CellBound {
  const { dim, points } = mesh,
    at = (dim + 1) * vertex;
  const width = overEdges(mesh, cell, Math.max, (a, b) => {
    let product = 0;
    for (let i = 0; i < dim; i++) product += kinks[at + i] * (points[dim * b + i] - points[dim * a + i]);
    return Math.abs(product);
  });
  // The marked vertices stand for a band one input edge wide, of which a single layer of cells is crossed.
  const chance = width / (width + kinks[at + dim]),
    gradient = kinkHeight(kinks, dim, vertex);
  return {
    value: width / 4,
    valueSquare: chance * KINK_SQUARE * width ** 2,
    gradient,
    gradientSquare: chance * STEP_SQUARE * gradient ** 2,
  };
}

/** The error is 0 at the corners, so its gradient is at least its size over half the longest edge. */
export function boundOfWitnesses(mesh: SampledMesh, cell: number, value: number, valueSquare: number): CellBound {
  const reach = Math.sqrt(overEdges(mesh, cell, Math.max, (a, b) => squaredDistance(mesh, a, b))) / 2;
  return { value, valueSquare, gradient: value / reach, gradientSquare: valueSquare / reach ** 2 };
}

function overEdges(
  { dim, cells }: SampledMesh,
  cell: number,
  choose: (one: number, other: number) => number,
  measure: (a: number, b: number) => number,
): number {
  const ends = SIMPLEX_EDGES[dim],
    first = (dim + 1) * cell;
  let chosen = measure(cells[first + ends[0]], cells[first + ends[1]]);
  for (let k = 2; k < ends.length; k += 2)
    chosen = choose(chosen, measure(cells[first + ends[k]], cells[first + ends[k + 1]]));
  return chosen;
}

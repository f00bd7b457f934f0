import type { Context } from '../runtime/context.js';
import type { VertexLists } from '../mesh/adjacency.js';
import type { Field } from '../mesh/mesh.js';
import { recoverDerivatives } from '../recovery/derivatives.js';
import { jobArray, rangeCount, rangeOf, type Task, type Team } from '../runtime/tasks.js';
import { type Bounds, clamp, isDefinite, keepDefinite, widen } from './bounds.js';
import type { Placement } from './placement.js';

/** A convex blend of the background cell's values, so that it makes no new extremes and tensors stay positive definite. */
export function interpolateLinearly(placement: Placement, field: Field, team: Team): Float64Array {
  const result = jobArray(team, Float64Array, field.width * placement.backgroundCell.length);
  team.runTasks(blendTask, { placement, field, result }, rangeCount(placement.backgroundCell.length));
  return result;
}

export const blendTask: Task<{ placement: Placement; field: Field; result: Float64Array }, void> = {
  name: 'blend',
  run: ({ placement, field, result }, job) =>
    blend(placement, field, result, ...rangeOf(job, placement.backgroundCell.length)),
};

function blend(
  { source, backgroundCell, weights, sameVertex }: Placement,
  { width, values }: Field,
  result: Float64Array,
  from: number,
  to: number,
): void {
  const { cells } = source,
    corners = source.dim + 1;
  for (let v = from; v < to; v++) {
    for (let k = 0; k < width; k++) {
      if (sameVertex[v] >= 0) {
        result[width * v + k] = values[width * sameVertex[v] + k];
        continue;
      }
      let sum = 0,
        low = Infinity,
        high = -Infinity;
      for (let i = 0; i < corners; i++) {
        const value = values[width * cells[corners * backgroundCell[v] + i] + k];
        sum += weights[corners * v + i] * value;
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
      result[width * v + k] = clamp(sum, low, high);
    }
  }
}

/**
 * Blends the corners' Taylor expansions with the gradient term halved, which is exact for quadratics (Xuli Han, 2003).
 * The result is limited to the values at the background cell's corners and their neighbours.
 */
export function interpolateQuadratically(
  placement: Placement,
  field: Field,
  around: VertexLists,
  context: Context,
): Float64Array {
  const { source, backgroundCell, weights, sameVertex } = placement,
    { dim, points, cells } = source,
    { width } = field;
  const result = interpolateLinearly(placement, field, context);
  const bounds = boundsOfBackgroundCells(placement, ringBounds(field, around), width);
  if (isDefinite(dim, field, cells)) keepDefinite(dim, result, bounds);
  const { gradients } = recoverDerivatives(source, field, context, { around, noise: 0 });
  const steps = new Float64Array(dim * (dim + 1));
  for (let v = 0; v < backgroundCell.length; v++) {
    if (sameVertex[v] >= 0) continue;
    const base = (dim + 1) * backgroundCell[v];
    // Steps lead to the point that the weights stand for, which is not the vertex itself if that was projected.
    for (let axis = 0; axis < dim; axis++) {
      const origin = points[dim * cells[base] + axis];
      let offset = 0;
      for (let i = 1; i <= dim; i++)
        offset += weights[(dim + 1) * v + i] * (points[dim * cells[base + i] + axis] - origin);
      for (let i = 0; i <= dim; i++) {
        steps[dim * i + axis] =
          (weights[(dim + 1) * v + i] * (offset - (points[dim * cells[base + i] + axis] - origin))) / 2;
      }
    }
    for (let k = 0, at = width * v; k < width; k++, at++) {
      let change = 0;
      for (let i = 0; i <= dim; i++) {
        for (let axis = 0; axis < dim; axis++)
          change += steps[dim * i + axis] * gradients[k][dim * cells[base + i] + axis];
      }
      result[at] = clamp(result[at] + change, bounds.low[at], bounds.high[at]);
    }
  }
  return result;
}

function ringBounds({ width, values }: Field, { starts, items }: VertexLists): Bounds {
  const ring = { low: values.slice(), high: values.slice() };
  for (let v = 0; v < starts.length - 1; v++) {
    for (let n = starts[v]; n < starts[v + 1]; n++) widen(ring, v, values, values, items[n], width);
  }
  return ring;
}

function boundsOfBackgroundCells({ source, backgroundCell }: Placement, rings: Bounds, width: number): Bounds {
  const length = width * backgroundCell.length,
    corners = source.dim + 1;
  const bounds = { low: new Float64Array(length).fill(Infinity), high: new Float64Array(length).fill(-Infinity) };
  for (let v = 0; v < backgroundCell.length; v++) {
    for (let i = 0; i < corners; i++)
      widen(bounds, v, rings.low, rings.high, source.cells[corners * backgroundCell[v] + i], width);
  }
  return bounds;
}

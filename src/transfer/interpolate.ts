import type { Field } from '../mesh/mesh.js';
import { jobArray, rangeCount, rangeOf, type Task, type Team } from '../runtime/tasks.js';
import { clamp } from './bounds.js';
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

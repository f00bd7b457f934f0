import { bilinear, newTensor } from './cell-tensor.js';
import type { Cell } from './cell.js';

const metric = newTensor();
const edge = new Float64Array(3);

function lengthInMetricAt(cell: Cell, node: number): number {
  cell.tensorAt(cell.problem.metric!, node, metric);
  return Math.sqrt(Math.max(0, bilinear(metric, 0, edge, 0, 0)));
}

/** The length of the edge between two corners in the metric, which varies geometrically along it. */
export function metricLength(cell: Cell, i: number, j: number): number {
  for (let axis = 0; axis < 3; axis++) edge[axis] = cell.points[3 * j + axis] - cell.points[3 * i + axis];
  const a = lengthInMetricAt(cell, i),
    b = lengthInMetricAt(cell, j);
  return Math.abs(a - b) <= 1e-6 * a ? (a + b) / 2 : (a - b) / Math.log(a / b);
}

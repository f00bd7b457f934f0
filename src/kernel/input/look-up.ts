import { exponentiate } from '../base/exponential';
import { copy, Doubles } from '../base/memory';
import { rootOfDeterminant, TENSOR_WIDTH } from '../base/tensor';
import { probe, pullProbeBack, readVertex } from '../host';
import { Vertex } from '../mesh/vertex';
import { problem } from '../problem';
import { InputCell, inputCell } from './background';
import { locate, weights } from './locate';
import { COMPONENT_WIDTH, SAMPLE_WIDTH } from './sample';
import { isSteep, weightsForLinearSize } from './steep-cell';

/** Finds the vertex in the input mesh and takes its tensors from there, the metric log-Euclidean. */
export function lookUp(v: Vertex): void {
  const cell = problem.curved ? locateNearWalls(v) : locate(v.point, inputCell(v.backgroundCell)),
    metric = v.metric;
  v.backgroundCell = cell.number;
  interpolate(cell, isSteep(cell) ? weightsForLinearSize(cell, weights) : weights, DIM, metric, TENSOR_WIDTH);
  metric[0] += problem.logScale;
  metric[2] += problem.logScale;
  if (DIM === 3) metric[5] += problem.logScale;
  v.density = exponentiate(metric);
  if (problem.rowWidth > 0) lookUpDerivatives(v, cell);
}

/** For a vertex of the input that has not moved. */
export function lookUpOrigin(v: Vertex): void {
  readVertex(v.origin, changetype<usize>(v.sample));
  for (let k = 0; k < TENSOR_WIDTH; k++) v.metric[k] *= problem.scale;
  v.density = rootOfDeterminant(v.metric);
  if (!(v.density > 0 && v.density < Infinity)) lookUp(v);
}

function locateNearWalls(v: Vertex): InputCell {
  const last = inputCell(v.backgroundCell),
    cell = last.wall < 0 ? locate(v.point, last) : last;
  if (cell.wall < 0) return cell;
  copy(v.point, probe, DIM);
  pullProbeBack(cell.wall);
  return locate(probe, cell);
}

/** Two numbers at a time, from column `start` of the cell's vertices. */
function interpolate(cell: InputCell, by: Doubles, start: i32, to: Doubles, width: i32): void {
  const a = changetype<usize>(cell.vertices[0].point.from(start)),
    b = changetype<usize>(cell.vertices[1].point.from(start)),
    c = changetype<usize>(cell.vertices[2].point.from(start)),
    d = changetype<usize>(cell.vertices[DIM].point.from(start));
  for (let k = 0; k < width; k += 2) {
    // An odd last number is paired with the one before it.
    const at = 8 * min(k, width - 2);
    let sum = f64x2.add(weighted(a + at, by[0]), f64x2.add(weighted(b + at, by[1]), weighted(c + at, by[2])));
    if (DIM === 3) sum = f64x2.add(sum, weighted(d + at, by[3]));
    v128.store(changetype<usize>(to) + at, sum);
  }
}

function weighted(address: usize, weight: f64): v128 {
  return f64x2.mul(v128.load(address), f64x2.splat(weight));
}

/** Half a Taylor step from each corner makes the gradient exact for a cubic. */
function lookUpDerivatives(v: Vertex, cell: InputCell): void {
  interpolate(cell, weights, SAMPLE_WIDTH, v.derivatives, problem.rowWidth);
  for (let i = 0; problem.hasGradients && i <= DIM; i++) {
    const corner = cell.vertices[i],
      half = weights[i] / 2;
    const z = DIM === 3 ? v.z - corner.point[2] : 0;
    carryGradients(
      corner.derivatives,
      v.derivatives,
      half * (v.x - corner.point[0]),
      half * (v.y - corner.point[1]),
      half * z,
    );
  }
}

/** Adds H δ to each gradient in the row `to`, with H from the row `from` and δ = (x, y, z). */
export function carryGradients(from: Doubles, to: Doubles, x: f64, y: f64, z: f64): void {
  for (let k = 0; k < problem.components; k++) {
    const h = from.from(COMPONENT_WIDTH * k),
      gradient = to.from(COMPONENT_WIDTH * k + TENSOR_WIDTH);
    gradient[0] += h[0] * x + h[1] * y;
    gradient[1] += h[1] * x + h[2] * y;
    if (DIM === 2) continue;
    gradient[0] += h[3] * z;
    gradient[1] += h[4] * z;
    gradient[2] += h[3] * x + h[4] * y + h[5] * z;
  }
}

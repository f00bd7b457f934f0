// Measurements that change nothing.
import { allocate, copy, Doubles, Row } from '../base/memory';
import { larger, smaller } from '../base/numbers';
import { decompose, eigenvalues, eigenvectors, TENSOR_WIDTH } from '../base/tensor';
import { findCoefficients } from '../error/edge-coefficients';
import { cellError, isPointwise } from '../error/cell-error';
import { inputCell, inputVertex } from '../input/background';
import { Sample, SAMPLE_WIDTH } from '../input/sample';
import { squaredLengthFrom } from '../mesh/vertex';
import { gatherRing, mesh, ring } from '../mesh/work-mesh';
import { distortionOf, qualityAt } from '../objective/distortion';
import { problem } from '../problem';
import { TALLY_COUNT, TALLY_IN_RANGE, TALLY_LEAST, TALLY_MOST, TALLY_SUM } from '../shared';

function addToTally(tally: Doubles, value: f64): void {
  tally[TALLY_LEAST] = tally[TALLY_COUNT] === 0 ? value : smaller(tally[TALLY_LEAST], value);
  tally[TALLY_MOST] = larger(tally[TALLY_MOST], value);
  tally[TALLY_SUM] += value;
  tally[TALLY_COUNT] += 1;
  tally[TALLY_IN_RANGE] += f64(i32(value >= Math.SQRT1_2) & i32(value <= Math.SQRT2));
}

/** Adds the edges and cells whose first vertex has a number in the range. All cells at those must be there. */
export function tallyFit(from: i32, to: i32, lengths: Doubles, qualities: Doubles): void {
  for (let index = 0; index < mesh.vertices.end; index++) {
    const a = mesh.vertices.at(index);
    if (a.number < from || a.number >= to) continue;
    for (let k = 0, size = gatherRing(a); k < size; k++) {
      const b = ring.items[k];
      if (b.number < a.number) continue;
      const atA = sqrt(larger(0, squaredLengthFrom(a, b))),
        atB = sqrt(larger(0, squaredLengthFrom(b, a)));
      // The logarithmic mean, to fourth order.
      addToTally(lengths, (atA + atB + 4 * sqrt(atA * atB)) / 6);
    }
  }
  for (let index = 0; index < mesh.cells.end; index++) {
    const cell = mesh.cells.at(index);
    if (cell.a.number >= from && cell.a.number < to)
      addToTally(qualities, qualityAt(distortionOf(cell.a, cell.b, cell.c, cell.d)));
  }
}

/** At each corner of each cell, as they were imported. */
export function findMetrics(metrics: Doubles): void {
  for (let index = 0, at = 0; index < mesh.cells.end; index++) {
    for (let i = 0; i <= DIM; i++, at += TENSOR_WIDTH)
      copy(mesh.cells.at(index).vertices[i].metric, metrics.from(at), TENSOR_WIDTH);
  }
}

function estimate(kind: i32, a: Sample, b: Sample, c: Sample, d: Sample): f64 {
  return cellError(kind, f64(isPointwise(kind)), findCoefficients(a, b, c, d), a, b, c, d);
}

/** Of the cells as they were imported. */
export function findErrors(kind: i32, errors: Doubles): void {
  for (let index = 0; index < mesh.cells.end; index++) {
    const cell = mesh.cells.at(index);
    errors[index] = estimate(kind, cell.a.sample, cell.b.sample, cell.c.sample, cell.d.sample);
  }
}

export function findInputErrors(kind: i32, from: i32, to: i32, errors: Doubles): void {
  problem.keepsMetricAsGiven = true;
  for (let number = from; number < to; number++) {
    const corners = inputCell(number).vertices;
    errors[number - from] = estimate(kind, corners[0], corners[1], corners[2], corners[DIM]);
  }
}

/** Its vertices from the second on. The first is the origin. */
const REGULAR_SIMPLEX = changetype<Doubles>(
  memory.data<f64>([1, 0, 0, 0.5, sqrt(0.75), 0, 0.5, sqrt(1.0 / 12), sqrt(2.0 / 3)]),
);
const unitCell = changetype<Row<Sample>>(memory.data(4 * 4));

/** At each of these input vertices, the error of a cell that is regular with unit edges in the metric. */
export function findUnitCellErrors(kind: i32, from: i32, to: i32, errors: Doubles): void {
  problem.keepsMetricAsGiven = true;
  problem.hasGradients = false;
  for (let i = 0; i <= DIM; i++) unitCell[i] = changetype<Sample>(allocate(8 * (SAMPLE_WIDTH + problem.rowWidth)));
  for (let number = from; number < to; number++) {
    const v = inputVertex(number);
    decompose(v.metric);
    for (let i = 0; i <= DIM; i++) {
      copy(v.derivatives, unitCell[i].derivatives, problem.rowWidth);
      for (let axis = 0; axis < DIM; axis++) unitCell[i].point[axis] = 0;
    }
    for (let k = 0; k < DIM; k++) {
      const size = 1 / sqrt(problem.scale * eigenvalues[k]);
      for (let i = 1; i <= DIM; i++) {
        for (let axis = 0; axis < DIM; axis++)
          unitCell[i].point[axis] += size * REGULAR_SIMPLEX[3 * (i - 1) + k] * eigenvectors[3 * k + axis];
      }
    }
    const a = unitCell[0],
      b = unitCell[1],
      c = unitCell[2],
      d = unitCell[DIM];
    errors[number - from] = cellError(kind, 0, findCoefficients(a, b, c, d), a, b, c, d);
  }
}

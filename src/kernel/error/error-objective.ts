// The interpolation error itself, with a usual cell's near 1. A little of the shape and length penalties is added, which
// decides between cells where the error is negligible. Swapping and moving on the error follow Bank and Smith, "Mesh
// smoothing using a posteriori error estimates" (1997), and Lagüe and Hecht, "Optimal mesh for P1 interpolation in H1
// semi-norm" (2006).
import { Doubles } from '../base/memory';
import { fourthPower, larger, squared } from '../base/numbers';
import { Records, RECORDS_BYTES } from '../base/records';
import { Simplex } from '../mesh/simplex';
import { Vertex } from '../mesh/vertex';
import { distortionAt } from '../objective/distortion';
import { measureCells, objective } from '../objective/objective';
import { problem } from '../problem';
import { WEIGHT_COLUMN } from '../shared';
import { findCoefficients } from './edge-coefficients';
import { cellError, isPointwise } from './cell-error';
import { limitPenalty, physicalLimits } from './physical-limits';

/** Against a usual cell's error of 1: small enough to cost no error, and enough to keep flat regions tidy. */
const SHAPE_WEIGHT = 0.02;
const LENGTH_WEIGHT = 0.002;
/** A move must gain this share of the energy round the vertex to be worth its time. */
const LEAST_GAIN = 0.007;
/** A cell whose mean ratio is above this seldom gains from a swap. */
const SWAP_BELOW = DIM === 2 ? 0.95 : 0.9;

@unmanaged
class Measure {
  perLimit: f64;
  kind: i32;
}

@unmanaged
class ErrorWeighting {
  shapeWeight: f64;
  pointwise: bool;
}

/** One norm, or pointwise errors of which the largest against its limit counts. */
const measures = changetype<Records<Measure>>(memory.data(RECORDS_BYTES));
export const weighting = changetype<ErrorWeighting>(memory.data(offsetof<ErrorWeighting>()));

export function addMeasure(kind: i32, limit: f64): void {
  const measure = measures.append();
  measure.kind = kind;
  measure.perLimit = 1 / limit;
  weighting.pointwise = isPointwise(kind);
}

/** `conditioning`, from 0 to 1, is how far a regular shape in the metric counts against the error. */
export function useErrorObjective(qualityFloor: f64, conditioning: f64): void {
  objective.isError = true;
  objective.lengthWeight = LENGTH_WEIGHT;
  objective.leastGain = LEAST_GAIN;
  objective.swapAbove = distortionAt(SWAP_BELOW);
  objective.distortionLimit = distortionAt(qualityFloor);
  weighting.shapeWeight = SHAPE_WEIGHT + squared(conditioning);
  measureCells();
}

export function weightedError(cell: Simplex): f64 {
  return weigh(
    findCoefficients(cell.a.sample, cell.b.sample, cell.c.sample, cell.d.sample),
    cell.a,
    cell.b,
    cell.c,
    cell.d,
  );
}

function weigh(coefficients: Doubles, a: Vertex, b: Vertex, c: Vertex, d: Vertex): f64 {
  const at = problem.rowWidth + WEIGHT_COLUMN;
  const weights = a.derivatives[at] + b.derivatives[at] + c.derivatives[at] + (DIM === 3 ? d.derivatives[at] : -0.0);
  let error = 0.0;
  for (let k = 0; k < measures.count; k++) {
    const measure = measures.at(k);
    error = larger(
      cellError(measure.kind, 1, coefficients, a.sample, b.sample, c.sample, d.sample) * measure.perLimit,
      error,
    );
  }
  return error * weights * (1 / f64(DIM + 1));
}

export function errorEnergy(a: Vertex, b: Vertex, c: Vertex, d: Vertex, distortion: f64): f64 {
  return (
    energyOfCoefficients(findCoefficients(a.sample, b.sample, c.sample, d.sample), a, b, c, d) +
    weighting.shapeWeight * distortion
  );
}

/** All of a cell's energy but that of its shape. */
export function energyOfCoefficients(coefficients: Doubles, a: Vertex, b: Vertex, c: Vertex, d: Vertex): f64 {
  let energy = weigh(coefficients, a, b, c, d);
  // In proportion too, or a large error would simply pay for passing a limit.
  if (physicalLimits.given) energy += limitPenalty(a, b, c, d) * (1 + energy);
  // The eighth power stands in for the largest error, which has no slope to follow.
  return weighting.pointwise ? squared(fourthPower(energy)) / 4 : energy;
}

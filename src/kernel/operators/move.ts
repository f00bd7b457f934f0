import { List, LIST_BYTES } from '../base/list';
import { copy, Doubles } from '../base/memory';
import { larger } from '../base/numbers';
import { hasPeriodicImage } from '../constraints/periodic';
import { proposeErrorStep } from '../error/error-step';
import { lookUp } from '../input/look-up';
import { length4, Vertex } from '../mesh/vertex';
import { gatherRing, ring } from '../mesh/work-mesh';
import { distortionOf } from '../objective/distortion';
import { directions, energyOf, lengthPenalty, objective, step } from '../objective/objective';
import { proposeShapeStep } from '../objective/shape-step';
import { problem } from '../problem';
import { CHECK_LENGTHS, NONE, TRY_MOVE, TRY_SWAPS } from '../shared';
import { PENALTY_AT_RANGE, SHORTER_STEP, WAKES_NEIGHBOURS } from '../tuning';
import { findDirections } from './directions';
import { moveConstrained } from './move-constrained';

@unmanaged
class Worst {
  /** Set by `ringPenalty`. */
  penalty: f64;
  /** Set by `keepIfBetter`. */
  distortion: f64;
}

const worst = changetype<Worst>(memory.data(offsetof<Worst>()));
const start = changetype<Doubles>(memory.data(3 * 8));
/** Energy and distortion of each cell at the vertex. */
const measured = changetype<List<f64>>(memory.data(LIST_BYTES));

/** Moves a vertex within its entity, if that lowers the objective. */
export function move(v: Vertex): bool {
  if (!v.mayMove) return false;
  findDirections(v, directions);
  gatherRing(v);
  const gain = objective.isError ? proposeErrorStep(v) : proposeShapeStep(v);
  if (!(gain > objective.leastGain && gain < Infinity)) return false;
  if (i32(v.classDim) < DIM && (problem.curved || hasPeriodicImage(v)))
    return moveConstrained(v, 1) || moveConstrained(v, SHORTER_STEP);
  if (!takeStep(v)) return false;
  markWork(v, gain);
  v.origin = NONE;
  return true;
}

function takeStep(v: Vertex): bool {
  const penalty = ringPenalty(v),
    backgroundCell = v.backgroundCell;
  copy(v.point, start, DIM);
  for (let attempt = 0, share = 1.0; attempt < 2; attempt++, share *= SHORTER_STEP) {
    for (let k = 0; k < DIM; k++) v.point[k] = start[k] + share * step[k];
    lookUp(v);
    if (keepIfBetter(v, ringPenalty(v) - penalty)) return true;
  }
  copy(start, v.point, DIM);
  v.backgroundCell = backgroundCell;
  lookUp(v);
  return false;
}

function markWork(v: Vertex, gain: f64): void {
  const swaps = i32(worst.distortion > objective.swapAbove) * TRY_SWAPS;
  v.set((i32(worst.penalty > PENALTY_AT_RANGE) * CHECK_LENGTHS) | swaps);
  if (gain < WAKES_NEIGHBOURS * objective.leastGain) return;
  v.set(TRY_MOVE | swaps);
  for (let k = 0; k < ring.count; k++) ring.items[k].set(TRY_MOVE | swaps);
}

/** The weighted sum of the length penalties from v to its `ring`. */
export function ringPenalty(v: Vertex): f64 {
  let sum = 0.0,
    largest = 0.0;
  for (let k = 0, count = ring.count; k < count; k++) {
    const penalty = lengthPenalty(length4(v, ring.items[k]));
    largest = larger(largest, penalty);
    sum += penalty;
  }
  worst.penalty = largest;
  return objective.lengthWeight * sum;
}

function keepIfBetter(v: Vertex, penaltyChange: f64): bool {
  const count = v.count;
  if (measured.capacity < 2 * count) measured.reserve(2 * count);
  const values = measured.items;
  let change = penaltyChange,
    before = objective.distortionLimit,
    after = 1.0;
  for (let k = 0; k < count; k++) {
    const cell = v.items[k].simplex,
      distortion = distortionOf(cell.a, cell.b, cell.c, cell.d);
    change += (values[2 * k] = energyOf(cell.a, cell.b, cell.c, cell.d, distortion)) - cell.energy;
    values[2 * k + 1] = distortion;
    after = larger(after, distortion);
    before = larger(before, cell.distortion);
  }
  if (!(change < 0) || after > before || after === Infinity) return false;
  for (let k = 0; k < count; k++) {
    const cell = v.items[k].simplex;
    cell.energy = values[2 * k];
    cell.distortion = values[2 * k + 1];
  }
  worst.distortion = after;
  return true;
}

import { zeros } from '../base/memory';
import { weightedError } from '../error/error-objective';
import { isOutOfTime } from '../host';
import { Vertex } from '../mesh/vertex';
import { mesh } from '../mesh/work-mesh';
import { problem } from '../problem';
import { FREEDOM_COLUMN } from '../shared';
import { balance, findShortfalls, vertexShare } from './balance';
import { finishPass } from './finish';
import { improve } from './improve';

/** How many sweeps come before and after the trade. More gain about 1%, for twice the time. */
const SWEEPS_BEFORE = DIM === 2 ? 2 : 1,
  SWEEPS_AFTER = DIM === 2 ? 3 : 1;
/** Below this share of the target, up to so many more rounds add vertices by the error, and as many by the metric. */
const FULL = 0.99,
  REFILLS = 2;

/**
 * Swaps, moves and trades vertices to lower the error, and leaves `growth` times as many. `exponent` is the power of a
 * cell's error that grows as its volume does.
 */
export function minimiseError(growth: f64, exponent: f64): void {
  const target = growth * mesh.vertices.count;
  for (let sweep = 0; sweep < SWEEPS_BEFORE && !isOutOfTime(); sweep++) improve();
  findShortfallsInError(target, exponent);
  balance(target);
  refill(target, exponent);
  for (let sweep = 0; sweep < SWEEPS_AFTER && !isOutOfTime(); sweep++) improve();
  finishPass();
}

/**
 * Where the error gathers in few cells, as at a kink, they cannot take in one round all that the others gave up. What
 * they never take goes back to where the metric lacks it.
 */
function refill(target: f64, exponent: f64): void {
  for (let round = 0; round < 2 * REFILLS && mesh.vertices.count < FULL * target && !isOutOfTime(); round++) {
    improve();
    if (round < REFILLS) findShortfallsInError(target, exponent);
    else findShortfalls();
    balance(target, false);
  }
}

/** What each vertex's share of the mesh lacks, if every cell is to have the same error. */
function findShortfallsInError(target: f64, exponent: f64): void {
  const vertices = mesh.vertices,
    demand = zeros<f64>(vertices.end),
    share = vertexShare();
  for (let index = 0; index < mesh.cells.end; index++) {
    const cell = mesh.cells.at(index);
    if (!cell.isAlive) continue;
    const size = Math.pow(weightedError(cell), exponent);
    for (let i = 0; i <= DIM; i++) demand[cell.vertices[i].index] += size;
  }
  findShortfalls();
  let available = target - vertices.count,
    demanded = 0.0;
  for (let index = 0; index < vertices.end; index++) {
    const v = vertices.at(index);
    available += freedom(v) * share * v.count - (1 - freedom(v)) * v.shortfall;
    demanded += freedom(v) * demand[index];
  }
  for (let index = 0; index < vertices.end && demanded > 0; index++) {
    const v = vertices.at(index);
    v.shortfall += f32(freedom(v) * ((demand[index] * available) / demanded - share * v.count - v.shortfall));
  }
}

function freedom(v: Vertex): f64 {
  return v.derivatives[problem.rowWidth + FREEDOM_COLUMN];
}

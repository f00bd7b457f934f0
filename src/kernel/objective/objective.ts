// What swaps and moves try to lower: the sum of the cells' energies, plus a penalty on edges of the wrong length.
import { Doubles } from '../base/memory';
import { smaller } from '../base/numbers';
import { errorEnergy } from '../error/error-objective';
import { checkMesh } from '../mesh/invariants';
import { Simplex } from '../mesh/simplex';
import { Vertex } from '../mesh/vertex';
import { mesh } from '../mesh/work-mesh';
import {
  LEAST_MOVE_GAIN,
  LENGTH_WEIGHT,
  PENALTY_CAP,
  SWAP_BELOW_QUALITY,
  TYPICAL_DISTORTION,
  WANTED_QUALITY,
} from '../tuning';
import { distortionAt, distortionOf } from './distortion';

@unmanaged
class Objective {
  /** The weight of `lengthPenalty` against the cells' energies. */
  lengthWeight: f64;
  /** No change may raise the worst distortion of its cells above this. */
  distortionLimit: f64;
  /** Edges round which no cell has more distortion than this are not worth a try at swapping. */
  swapAbove: f64;
  /** A move that gains less than this is not worth its cost. */
  leastGain: f64;
  /** Whether a cell's energy is its interpolation error, and not its distortion. */
  isError: bool;
}

export const objective = changetype<Objective>(memory.data(offsetof<Objective>()));

/** A step must lie in the span of the first `classDim` of these, of 3 numbers each. Whoever proposes it may change them. */
export const directions = changetype<Doubles>(memory.data(9 * 8));
export const step = changetype<Doubles>(memory.data(3 * 8));

/** Cells that are regular in the metric, with unit edges. */
export function useShapeObjective(): void {
  objective.lengthWeight = LENGTH_WEIGHT;
  objective.distortionLimit = distortionAt(WANTED_QUALITY);
  objective.swapAbove = distortionAt(SWAP_BELOW_QUALITY);
  objective.leastGain = LEAST_MOVE_GAIN;
  measureCells();
}

export function energyOf(a: Vertex, b: Vertex, c: Vertex, d: Vertex, distortion: f64): f64 {
  return objective.isError ? errorEnergy(a, b, c, d, distortion) : distortion - TYPICAL_DISTORTION;
}

export function measureCell(cell: Simplex): void {
  cell.distortion = distortionOf(cell.a, cell.b, cell.c, cell.d);
  cell.energy = energyOf(cell.a, cell.b, cell.c, cell.d, cell.distortion);
}

export function measureCells(): void {
  if (CHECKED) checkMesh();
  for (let index = 0; index < mesh.cells.end; index++) measureCell(mesh.cells.at(index));
}

/** 0 for a unit edge and the same for lengths l and 1/l, from l⁴. */
export function lengthPenalty(length4: f64): f64 {
  return smaller(PENALTY_CAP, length4 + 1 / length4 - 2);
}

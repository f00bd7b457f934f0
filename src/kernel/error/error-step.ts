import { copy, Doubles } from '../base/memory';
import { larger, smaller } from '../base/numbers';
import { decompose, eigenvalues, eigenvectors, product } from '../base/tensor';
import { carryGradients } from '../input/look-up';
import { Vertex } from '../mesh/vertex';
import { directions, step } from '../objective/objective';
import { curvatureAlong, modelShapes, slopeAlong } from '../objective/shape-step';
import { ballEnergy, prepareBall } from './ball-error';
import { weighting } from './error-objective';

/** The distance between samples, in metric lengths: short enough for a parabola to hold. */
const PROBE = 0.05;
/** In metric lengths. A longer step would often invert a cell. */
const LONGEST_STEP = 0.3;
/** Successive over-relaxation: the neighbours will move the same way, so a step goes past the parabola's least. */
const OVERSHOOT = 1.3;

const start = changetype<Doubles>(memory.data(3 * 8));

/**
 * Sets `step` from a parabola through three samples along each direction, and returns what it should gain. The small
 * term of the cells' shapes has a model, and needs no samples.
 */
export function proposeErrorStep(v: Vertex): f64 {
  makeOrthonormal(v);
  prepareBall(v);
  modelShapes(v);
  copy(v.point, start, DIM);
  step[0] = step[1] = step[2] = 0;
  let gain = 0.0,
    energy = 0.0,
    distortion = 0.0;
  for (let k = 0; k < v.count; k++) {
    energy += v.items[k].simplex.energy;
    distortion += v.items[k].simplex.distortion;
  }
  const here = energy - weighting.shapeWeight * distortion;
  for (let i = 0; i < i32(v.classDim); i++) {
    const along = directions.from(3 * i);
    displace(v, along, PROBE);
    const ahead = ballEnergy(v);
    displace(v, along, -PROBE);
    const behind = ballEnergy(v);
    const slope = (ahead - behind) / 2 + weighting.shapeWeight * PROBE * slopeAlong(along),
      secondDifference = ahead + behind - 2 * here + weighting.shapeWeight * PROBE * PROBE * curvatureAlong(along);
    if (!(abs(slope) < Infinity)) continue;
    const probes = smaller(LONGEST_STEP / PROBE, (OVERSHOOT * abs(slope)) / larger(f64.MIN_VALUE, secondDifference));
    gain += (probes * abs(slope)) / 2;
    for (let k = 0; k < DIM; k++) step[k] -= copysign(probes * PROBE, slope) * along[k];
  }
  displace(v, directions, 0);
  // Where the error is far below the usual, the small terms that are left still deserve their moves.
  return gain / smaller(energy, 2 * DIM * DIM);
}

/** Moves v to a point near its start, with its gradients, while its Hessians are held still. */
function displace(v: Vertex, along: Doubles, distance: f64): void {
  const x = v.x,
    y = v.y,
    z = v.z;
  for (let k = 0; k < DIM; k++) v.point[k] = start[k] + distance * along[k];
  carryGradients(v.derivatives, v.derivatives, v.x - x, v.y - y, v.z - z);
}

/** In the metric at v, and along its axes where v is free: the error is often stiff along just one of them. */
function makeOrthonormal(v: Vertex): void {
  const free = i32(v.classDim) === DIM;
  if (free) decompose(v.metric);
  for (let i = 0; i < i32(v.classDim); i++) {
    const along = directions.from(3 * i);
    const share = free || i === 0 ? 0 : product(v.metric, directions, along);
    for (let k = 0; k < DIM; k++) along[k] = free ? eigenvectors[3 * i + k] : along[k] - share * directions[k];
    const perLength = 1 / sqrt(free ? eigenvalues[i] : product(v.metric, along, along));
    for (let k = 0; k < DIM; k++) along[k] *= perLength;
  }
}

import { Eigen, tensorIndex } from '../math/symmetric.js';
import type { Dim } from '../mesh/mesh.js';
import type { PeriodicSide } from './periodic-side.js';
import { addScaled, cross, dot, normalise, setScaled } from '../math/vectors.js';

// Rotations here are 3x3, row by row, in 2D too.

export const IDENTITY = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

/** A mean normal shorter than this, as on a closed side, points nowhere. */
const LEAST_MEAN_NORMAL = 1e-3;

/** Writes R v, or Rᵀ v if `inverse`. */
export function rotate(rotation: Float64Array, v: Float64Array, at: number, out: Float64Array, inverse = false): void {
  const row = inverse ? 1 : 3,
    column = inverse ? 3 : 1;
  const x = v[at],
    y = v[at + 1],
    z = v[at + 2];
  for (let i = 0; i < 3; i++) {
    out[i] = rotation[row * i] * x + rotation[row * i + column] * y + rotation[row * i + 2 * column] * z;
  }
}

/** The unit vector that a rotation in space leaves in place. */
export function axisOf(rotation: Float64Array): Float64Array {
  const symmetric = new Float64Array(6);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j <= i; j++) symmetric[tensorIndex(i, j)] = rotation[3 * i + j] + rotation[3 * j + i];
  }
  const eigen = new Eigen(3);
  eigen.decompose(symmetric, 0);
  const largest = eigen.values.indexOf(Math.max(...eigen.values));
  return eigen.vectors.slice(3 * largest, 3 * largest + 3);
}

/**
 * The rotations that might take side a onto side b, and its outward normal to b's inward one. A symmetric side allows
 * several, so the likeliest come first: none at all, then turns about a fixed axis, then screws; small angles first.
 */
export function candidateRotations(dim: Dim, a: PeriodicSide, b: PeriodicSide, tolerance: number): Float64Array[] {
  const [outward, inward] = [a.meanNormal.slice(), b.meanNormal.map((x) => -x)];
  if (Math.min(normalise(outward, 0), normalise(inward, 0)) < LEAST_MEAN_NORMAL) return [IDENTITY];
  const about = (axis: Float64Array): Float64Array => rotationBetween(outward, axis, inward, axis);
  if (dim === 2) return [IDENTITY, about(Float64Array.of(0, 0, 1))];
  const anchor = spokes(a, outward).reduce((far, spoke) => (spoke.reach > far.reach ? spoke : far));
  const rotations = spokes(b, inward)
    .filter(({ reach, height }) => Math.hypot(reach - anchor.reach, height - anchor.height) <= 2 * tolerance)
    .map(({ direction }) => rotationBetween(outward, anchor.direction, inward, direction));
  const travel = b.centre.map((x, i) => x - a.centre[i]);
  const penalty = (rotation: Float64Array): number =>
    (Math.abs(dot(axisOf(rotation), 0, travel, 0)) > 10 * tolerance ? 8 : 0) - rotation[0] - rotation[4] - rotation[8];
  const ranked = rotations
    .map((rotation) => ({ rotation, penalty: penalty(rotation) }))
    .sort((p, q) => p.penalty - q.penalty);
  // The last resort also explains a mismatch best when no vertex of b answers to the anchor.
  const hinge = new Float64Array(3);
  cross(outward, 0, inward, 0, hinge, 0);
  return [IDENTITY, ...ranked.map(({ rotation }) => rotation), ...(normalise(hinge, 0) > 1e-6 ? [about(hinge)] : [])];
}

/** Each vertex in cylindrical coordinates about the line through the side's centre. */
function spokes(side: PeriodicSide, axis: Float64Array): { direction: Float64Array; reach: number; height: number }[] {
  return Array.from(side.vertices, (_, v) => {
    const direction = side.centre.map((x, i) => side.points[3 * v + i] - x);
    const height = dot(direction, 0, axis, 0);
    addScaled(direction, 0, -height, axis, 0);
    return { direction, reach: normalise(direction, 0), height };
  });
}

/** Takes one pair of perpendicular unit vectors to another. */
function rotationBetween(u: Float64Array, v: Float64Array, toU: Float64Array, toV: Float64Array): Float64Array {
  const [w, toW, rotation] = [new Float64Array(3), new Float64Array(3), new Float64Array(9)];
  cross(u, 0, v, 0, w, 0);
  cross(toU, 0, toV, 0, toW, 0);
  for (let i = 0; i < 3; i++) {
    setScaled(rotation, 3 * i, toU[i], u, 0);
    addScaled(rotation, 3 * i, toV[i], v, 0);
    addScaled(rotation, 3 * i, toW[i], w, 0);
  }
  // Round-off would take images off the planes that a rotation about a coordinate axis keeps.
  return rotation.map((entry) =>
    Math.abs(entry - Math.round(entry)) < 4 * Number.EPSILON ? Math.round(entry) + 0 : entry,
  );
}

import { addScaled, dot, normalise } from '../../math/vectors.js';
import { axesAcross } from './first-guess.js';
import { LeastSquares } from './least-squares.js';
import { createPrimitive, type Primitive, PrimitiveProbe } from './primitive.js';

/** A fit that is going to succeed takes five to ten. */
const MOST_STEPS = 24;
/** The first steps are damped most, since the guess may be far off. The last must not be, or small patches converge slowly. */
const DAMPING = { first: 1e-5, factor: 0.03, least: 1e-15 };
/** A fit has converged when an undamped step changes its sum of squares by less than this share. */
const SETTLED = 0.02;
/** Distances that are round-off, for points of unit size. */
const ROUND_OFF = 1e-15;

/** The axis shifts and tilts, two ways each. Then the profile moves along its normal, turns, and bends. */
const UNKNOWNS = { plane: 0, sphere: 4, cylinder: 5, cone: 6, torus: 7 };

const probe = new PrimitiveProbe();

/** Minimises the squared distances of points of about unit size, by Gauss-Newton steps with Levenberg's damping. */
export function refinePrimitive(guess: Primitive, points: Float64Array): Primitive {
  let [best, least] = [guess, Infinity];
  let previous = Infinity;
  for (let step = 0, primitive = guess; step < MOST_STEPS; step++) {
    const system = new LeastSquares(UNKNOWNS[guess.kind]);
    const across = axesAcross(primitive.axis);
    let sum = 0;
    for (let at = 0; at < points.length; at += 3) {
      sum += probe.measure(primitive, points, at) ** 2;
      if (guess.kind === 'sphere') system.row.set([...probe.normal, 1]);
      else setSensitivities(primitive, across, system.row);
      system.add(probe.distance);
    }
    if (sum < least) [best, least] = [primitive, sum];
    const damping = Math.max(DAMPING.least, DAMPING.first * DAMPING.factor ** step);
    const settled = damping === DAMPING.least && Math.abs(sum - previous) < SETTLED * sum;
    const change = !settled && sum > points.length * ROUND_OFF ** 2 && system.solve(damping);
    if (!change) break;
    previous = sum;
    primitive = guess.kind === 'sphere' ? movedSphere(primitive, change) : moved(primitive, across, change);
  }
  return best;
}

/** How fast each unknown moves the surface toward the point that was measured last. */
function setSensitivities(primitive: Primitive, across: Float64Array[], row: Float64Array): void {
  const { outward, radius, height, normalOut, normalUp, distance } = probe;
  const leverage = height * normalOut - radius * normalUp;
  for (let k = 0; k < 2; k++) {
    const cosine = dot(outward, 0, across[k], 0);
    row[k] = normalOut * cosine;
    row[2 + k] = leverage * cosine;
  }
  const u = radius - primitive.radius,
    v = height - primitive.height;
  row[4] = normalOut * primitive.normalOut + normalUp * primitive.normalUp;
  if (row.length > 5) row[5] = normalUp * u - normalOut * v;
  if (row.length > 6) row[6] = (distance * distance - u * u - v * v) / (2 + 2 * primitive.curvature * distance);
}

function moved(primitive: Primitive, across: Float64Array[], change: Float64Array): Primitive {
  const { kind, radius, height, normalOut, normalUp, curvature } = primitive;
  const [origin, axis] = [primitive.origin.slice(), primitive.axis.slice()];
  for (let k = 0; k < 2; k++) {
    addScaled(origin, 0, change[k], across[k], 0);
    addScaled(axis, 0, change[2 + k], across[k], 0);
  }
  normalise(axis, 0);
  const [shift, turn = 0, bending = 0] = change.subarray(4);
  const [cosine, sine] = [Math.cos(turn), Math.sin(turn)];
  const point = [radius + shift * normalOut, height + shift * normalUp];
  const normal = [cosine * normalOut - sine * normalUp, sine * normalOut + cosine * normalUp];
  return createPrimitive(kind, origin, axis, point, normal, curvature + bending);
}

function movedSphere({ origin, axis, radius }: Primitive, change: Float64Array): Primitive {
  const centre = origin.map((x, i) => x + change[i]);
  return createPrimitive('sphere', centre, axis, [radius + change[3], 0], [1, 0], 1 / (radius + change[3]));
}

// Closed-form estimates of a primitive, from which `refinePrimitive` starts. Points are centred and of about unit size.
import { Eigen } from '../../math/symmetric.js';
import { cross, dot, normalise } from '../../math/vectors.js';
import { LeastSquares } from './least-squares.js';
import { createPrimitive, type Primitive, PrimitiveProbe } from './primitive.js';

/** Keeps the normal equations of an axis solvable where the normals leave it open, as along a cylinder. */
const AXIS_DAMPING = 1e-9;

/** Points of a surface, and the normals of some of its facets. Three numbers each. */
export interface SurfaceSample {
  points: Float64Array;
  centres: Float64Array;
  /** Of either sign. Their lengths are their weights. */
  normals: Float64Array;
}

/** The simplest kinds come first, since a few points often lie on several: two circles on a cone and on a sphere. */
export function* firstGuesses(sample: SurfaceSample): Generator<Primitive | undefined> {
  const { points, normals } = sample;
  yield guessCylinder(points, principalAxes(normals)[0]);
  const axes = axesOfRevolution(sample);
  for (const line of axes) yield guessCone(points, line);
  yield guessSphere(points);
  for (const line of axes) yield guessTorus(points, line);
}

/** The eigenvectors of the sum of v vᵀ over these vectors, by rising eigenvalue. */
export function principalAxes(vectors: Float64Array): Float64Array[] {
  const moments = new Float64Array(6);
  for (let k = 0; k < vectors.length; k += 3) {
    for (let i = 0, at = 0; i < 3; i++) for (let j = 0; j <= i; j++) moments[at++] += vectors[k + i] * vectors[k + j];
  }
  const eigen = new Eigen(3);
  eigen.decompose(moments, 0);
  return [0, 1, 2].sort((i, j) => eigen.values[i] - eigen.values[j]).map((k) => eigen.vectors.slice(3 * k, 3 * k + 3));
}

/** Two unit vectors across a third and across each other. */
export function axesAcross(axis: Float64Array): Float64Array[] {
  const [first, second] = [new Float64Array(3), new Float64Array(3)];
  second[Math.abs(axis[0]) < Math.SQRT1_2 ? 0 : 1] = 1;
  cross(second, 0, axis, 0, first, 0);
  normalise(first, 0);
  cross(axis, 0, first, 0, second, 0);
  return [first, second];
}

interface Line {
  origin: Float64Array;
  axis: Float64Array;
}

/**
 * The lines that come nearest to meeting every normal, best first (Pottmann and Randrup, 1998). In Plücker coordinates
 * that is linear: the line's moment is eliminated by least squares, which leaves an eigenproblem for its direction.
 */
function axesOfRevolution({ centres, normals }: SurfaceSample): Line[] {
  const misfits = new Float64Array(normals.length);
  for (let at = 0; at < normals.length; at += 3) cross(centres, at, normals, at, misfits, at);
  const moments = [0, 1, 2].map((i) => {
    const system = new LeastSquares(3);
    for (let at = 0; at < normals.length; at += 3) {
      system.row.set(normals.subarray(at, at + 3));
      system.add(-misfits[at + i]);
    }
    return system.solve(AXIS_DAMPING) ?? new Float64Array(3);
  });
  for (let at = 0; at < normals.length; at += 3) {
    for (let i = 0; i < 3; i++) misfits[at + i] += dot(moments[i], 0, normals, at);
  }
  return principalAxes(misfits)
    .slice(0, 2)
    .map((axis) => {
      const origin = axis.map((_, j) => axis[0] * moments[0][j] + axis[1] * moments[1][j] + axis[2] * moments[2][j]);
      cross(axis, 0, origin, 0, origin, 0);
      return { origin, axis };
    });
}

/** Kåsa's algebraic fit of a circle or a sphere to points of `dim` coordinates. */
function fitSphere(points: ArrayLike<number>, dim: number): { centre: Float64Array; radius: number } | undefined {
  const system = new LeastSquares(dim + 1);
  system.row[dim] = 1;
  for (let at = 0; at < points.length; at += dim) {
    let squared = 0;
    for (let i = 0; i < dim; i++) squared += (system.row[i] = points[at + i]) ** 2;
    system.add(squared);
  }
  const solution = system.solve();
  if (!solution) return undefined;
  const centre = solution.slice(0, dim).map((x) => x / 2);
  return { centre, radius: Math.sqrt(centre.reduce((sum, x) => sum + x * x, solution[dim])) };
}

function guessCylinder(points: Float64Array, axis: Float64Array): Primitive | undefined {
  const across = axesAcross(axis);
  const section = Array.from({ length: (2 * points.length) / 3 }, (_, k) =>
    dot(points, 3 * (k >> 1), across[k & 1], 0),
  );
  const circle = fitSphere(section, 2);
  if (!circle) return undefined;
  const origin = axis.map((_, i) => circle.centre[0] * across[0][i] + circle.centre[1] * across[1][i]);
  return createPrimitive('cylinder', origin, axis, [circle.radius, 0]);
}

function guessSphere(points: Float64Array): Primitive | undefined {
  const sphere = fitSphere(points, 3);
  if (!sphere) return undefined;
  return createPrimitive(
    'sphere',
    sphere.centre,
    Float64Array.of(0, 0, 1),
    [sphere.radius, 0],
    [1, 0],
    1 / sphere.radius,
  );
}

/** The points' distances from a line and heights along it, in pairs. */
function profileOf(points: Float64Array, { origin, axis }: Line): number[] {
  const probe = new PrimitiveProbe(),
    frame = createPrimitive('cylinder', origin, axis, [0, 0]);
  const profile: number[] = [];
  for (let at = 0; at < points.length; at += 3) {
    probe.measure(frame, points, at);
    profile.push(probe.radius, probe.height);
  }
  return profile;
}

function guessCone(points: Float64Array, line: Line): Primitive {
  const profile = profileOf(points, line);
  const mean = [0, 0];
  profile.forEach((x, k) => (mean[k & 1] += (2 * x) / profile.length));
  let [difference, product] = [0, 0];
  for (let k = 0; k < profile.length; k += 2) {
    const [u, v] = [profile[k] - mean[0], profile[k + 1] - mean[1]];
    difference += u * u - v * v;
    product += u * v;
  }
  const slope = Math.atan2(2 * product, difference) / 2;
  return createPrimitive('cone', line.origin, line.axis, mean, [Math.sin(slope), -Math.cos(slope)]);
}

function guessTorus(points: Float64Array, line: Line): Primitive | undefined {
  const profile = profileOf(points, line);
  const circle = fitSphere(profile, 2);
  if (!circle) return undefined;
  const { centre, radius } = circle;
  const toward = Math.atan2(profile[1] - centre[1], profile[0] - centre[0]);
  const normal = [Math.cos(toward), Math.sin(toward)];
  const point = normal.map((x, i) => centre[i] + radius * x);
  return createPrimitive('torus', line.origin, line.axis, point, normal, 1 / radius);
}

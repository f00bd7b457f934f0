// A surface in space that is flat, and the coordinates in which it is a 2D mesh.
import { tensorIndex, tensorWidth } from '../math/symmetric.js';
import { between, cross, dot, normalise } from '../math/vectors.js';
import type { Field } from './mesh.js';
import { extentOf } from './sizes.js';

/** Points may lie off their plane by this share of their size: the rounding of single precision, with a margin. */
const FLATNESS = 1e-6;
/** Far from the origin that would take in curved surfaces, so it is never more than this share of the extent. */
const MOST_SAG = 1e-4;

export interface Plane {
  /** Its nearest point to the origin. */
  origin: Float64Array;
  /** Two unit vectors in it and its normal, three numbers each. In a plane x or y = constant they are the other axes. */
  axes: Float64Array;
  /** How far points may lie off it. */
  tolerance: number;
}

/** The plane that holds all these points, if one does and they are not in line. */
export function planeOf(points: Float64Array): Plane | undefined {
  const { min, max } = extentOf({ dim: 3, points });
  const extent = Math.hypot(...max.map((x, axis) => x - min[axis]));
  const tolerance = Math.min(FLATNESS * Math.max(...max, ...min.map((x) => -x)), MOST_SAG * extent);
  const axes = new Float64Array(9),
    spans = max.map((x, axis) => x - min[axis]),
    level = spans.indexOf(Math.min(...spans));
  if (spans[level] <= tolerance)
    [...[0, 1, 2].filter((axis) => axis !== level), level].forEach((axis, k) => (axes[3 * k + axis] = 1));
  else if (!spanWidestTriangle(points, axes)) return undefined;
  const height = dot(points, 0, axes, 6),
    plane = { origin: axes.slice(6).map((x) => x * height + 0), axes, tolerance };
  return holds(plane, points) ? plane : undefined;
}

export function holds({ origin, axes, tolerance }: Plane, points: Float64Array): boolean {
  const height = dot(origin, 0, axes, 6);
  for (let at = 0; at < points.length; at += 3)
    if (Math.abs(dot(points, at, axes, 6) - height) > tolerance) return false;
  return true;
}

/** Sets the axes from the first point, the one farthest from it, and the one farthest from their line. */
function spanWidestTriangle(points: Float64Array, axes: Float64Array): boolean {
  const work = new Float64Array(3);
  const keepLongest = (at: number, make: (v: number) => void): number => {
    axes.fill(0, at, at + 3);
    for (let v = 0; 3 * v < points.length; v++) {
      make(v);
      if (dot(work, 0, work, 0) > dot(axes, at, axes, at)) axes.set(work, at);
    }
    return normalise(axes, at);
  };
  keepLongest(0, (v) => between(points, 0, v, work, 0));
  const width = keepLongest(6, (v) => {
    between(points, 0, v, work, 0);
    cross(axes, 0, work, 0, work, 0);
  });
  cross(axes, 6, axes, 0, axes, 3);
  return width > 0;
}

/** The components of points or vectors along the plane's two axes. */
export const vectorsInPlane = ({ axes }: Plane, vectors: Float64Array): Float64Array =>
  new Float64Array((2 * vectors.length) / 3).map((_, at) => dot(vectors, 3 * (at >> 1), axes, 3 * (at & 1)));

/** The way back. Points also need the plane's `origin`. */
export const vectorsInSpace = (
  { axes }: Plane,
  vectors: Float64Array,
  origin: Float64Array = new Float64Array(3),
): Float64Array =>
  new Float64Array((3 * vectors.length) / 2).map((_, at) => {
    const [row, axis] = [Math.floor(at / 3), at % 3];
    return origin[axis] + vectors[2 * row] * axes[axis] + vectors[2 * row + 1] * axes[3 + axis];
  });

/** What a vector or a symmetric tensor in space is within the plane. */
export function fieldInPlane(plane: Plane, field: Field): Field {
  if (!field.tensor) return { ...field, width: 2, values: vectorsInPlane(plane, field.values) };
  return { ...field, width: 3, values: turnedTensors(field.values, 2, (i, k) => plane.axes[3 * i + k]) };
}

/** The way back. A tensor that `isMetric` gets its mean eigenvalue along the normal, so that it stays definite. */
export function fieldInSpace(plane: Plane, field: Field, isMetric: boolean): Field {
  const { values, tensor } = field;
  if (!tensor) return { ...field, width: 3, values: vectorsInSpace(plane, values) };
  const padded = new Float64Array(2 * values.length);
  for (let at = 0; at < values.length; at += 3) {
    padded.set(values.subarray(at, at + 3), 2 * at);
    if (isMetric) padded[2 * at + 5] = (values[at] + values[at + 2]) / 2;
  }
  return { ...field, width: 6, values: turnedTensors(padded, 3, (i, k) => plane.axes[3 * k + i]) };
}

/** R T Rᵀ for each tensor T in space, where R has `to` rows. */
function turnedTensors(tensors: Float64Array, to: number, entry: (i: number, k: number) => number): Float64Array {
  const turned = new Float64Array((tensors.length / tensorWidth(3)) * tensorWidth(to));
  for (let old = 0, at = 0; at < turned.length; old += tensorWidth(3)) {
    for (let i = 0; i < to; i++) {
      for (let j = 0; j <= i; j++, at++) {
        for (let k = 0; k < 3; k++) {
          for (let l = 0; l < 3; l++) turned[at] += entry(i, k) * tensors[old + tensorIndex(k, l)] * entry(j, l);
        }
      }
    }
  }
  return turned;
}

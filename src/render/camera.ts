import { extentOf } from '../mesh/sizes.js';

export type Vector = [number, number, number];

export interface Box {
  low: Vector;
  high: Vector;
}

/** The directions of the picture's axes in space, for a parallel projection. */
export interface Axes {
  right: Vector;
  up: Vector;
  toViewer: Vector;
}

/** The direction from a 3D mesh to the viewer, unless another is asked for. */
export const DEFAULT_VIEW: Vector = [1, -1.6, 1.1];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const unit = (a: Vector): Vector => a.map((value) => value / Math.hypot(...a)) as Vector;

/** z is up; seen along z, y is. */
export function axesFrom(direction: Vector): Axes {
  const toViewer = unit(direction);
  const right = unit(cross(Math.hypot(toViewer[0], toViewer[1]) < 1e-9 ? [0, 1, 0] : [0, 0, 1], toViewer));
  return { right, up: cross(toViewer, right), toViewer };
}

/** The box between two corners of two or three coordinates. */
export const boxBetween = (low: number[], high: number[]): Box => ({
  low: [low[0], low[1], low[2] ?? 0],
  high: [high[0], high[1], high[2] ?? 0],
});

export function boundingBox(dim: number, points: Float64Array): Box {
  const { min, max } = extentOf({ dim, points });
  return boxBetween(min, max);
}

export const boxCentre = ({ low, high }: Box): Vector => low.map((value, i) => value / 2 + high[i] / 2) as Vector;

/** Half of the longest side, or 1 for a single point. */
const boxRadius = ({ low, high }: Box): number => Math.max(...low.map((x, i) => high[i] / 2 - x / 2)) || 1;

/** Three coordinates a point along `axes`, from the box's centre in units of its radius, whatever the mesh's scale. */
export function project(dim: number, points: Float64Array, box: Box, { right, up, toViewer }: Axes): Float64Array {
  const centre = boxCentre(box),
    radius = boxRadius(box);
  const projected = new Float64Array((3 * points.length) / dim);
  const offset: Vector = [0, 0, 0];
  for (let v = 0; dim * v < points.length; v++) {
    for (let axis = 0; axis < dim; axis++) offset[axis] = (points[dim * v + axis] - centre[axis]) / radius;
    projected[3 * v] = dot(offset, right);
    projected[3 * v + 1] = dot(offset, up);
    projected[3 * v + 2] = dot(offset, toViewer);
  }
  return projected;
}

export const boxCorners = ({ low, high }: Box): Float64Array =>
  Float64Array.from({ length: 24 }, (_, k) => (((k / 3) >> (k % 3)) & 1 ? high : low)[k % 3]);

import { angle, between, cross } from '../math/vectors.js';

const work = new Float64Array(9);

/**
 * The angle by which a boundary turns between two elements that share a `joint`: a vertex of lines, or an edge of
 * triangles. `first` and `second` are their other vertices. Points have three coordinates.
 */
export function turnAtJoint(points: Float64Array, joint: ArrayLike<number>, first: number, second: number): number {
  between(points, joint[0], first, work, 0);
  between(points, joint[0], second, work, 3);
  if (joint.length > 1) {
    between(points, joint[0], joint[1], work, 6);
    cross(work, 0, work, 6, work, 0);
    cross(work, 3, work, 6, work, 3);
  }
  return Math.PI - angle(work, 0, work, 3);
}

import { centreOf, pointOf } from './grids.js';

/** Each edge of a simplex mesh once, with its vector, length and middle. */
export function edgesOf(mesh) {
  const { dim, cells } = mesh;
  const pairs = new Map();
  cells.forEach((a, at) => {
    for (const b of cells.subarray(at - (at % (dim + 1)), at)) pairs.set([a, b].sort().join(), [a, b]);
  });
  return [...pairs.values()].map(([a, b]) => {
    const vector = pointOf(mesh, b).map((x, i) => x - pointOf(mesh, a)[i]);
    return { vector, length: Math.hypot(...vector), middle: centreOf(mesh, [a, b]) };
  });
}

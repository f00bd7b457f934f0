import { mixedMesh } from './mixed.js';

const CORNERS = ['000', '100', '110', '010', '001', '101', '111', '011'];

/** A quadtree or octree on the unit box. A box is halved while `refine(centre, level)` holds. */
export function octree(dim, refine, { warp = (p) => p, shared = true } = {}) {
  const [numbers, points, cells] = [new Map(), [], []];
  const offsets = CORNERS.slice(0, 2 ** dim).map((digits) => [...digits].slice(0, dim).map(Number));
  const vertex = (point) => {
    if (!shared || !numbers.has(point.join())) numbers.set(point.join(), points.push(warp(point)) - 1);
    return numbers.get(point.join());
  };
  const visit = (origin, level) => {
    const moved = (offset, step) => origin.map((x, axis) => x + step * offset[axis]);
    const size = 2 ** -level;
    if (refine(moved([1, 1, 1], size / 2), level))
      offsets.forEach((offset) => visit(moved(offset, size / 2), level + 1));
    else
      cells.push([dim === 2 ? 'quadrilateral' : 'hexahedron', ...offsets.map((offset) => vertex(moved(offset, size)))]);
  };
  visit(new Array(dim).fill(0), 0);
  return mixedMesh(points, cells);
}

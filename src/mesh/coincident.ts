import { AabbSearch } from './aabb-search.js';
import { buildAabbTree } from './aabb-tree.js';
import { type Dim, vertexCount } from './mesh.js';
import { squaredDistance } from './simplex.js';

/** For each vertex, the first one with exactly its coordinates: itself, unless it repeats another. */
export function firstInSamePlace(mesh: { dim: Dim; points: Float64Array }): Int32Array {
  const { dim, points } = mesh,
    count = vertexCount(mesh);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 + 2 * count))).fill(-1);
  const number = new Float64Array(1),
    words = new Int32Array(number.buffer);
  const same = (a: number, b: number): boolean =>
    points[a] === points[b] && points[a + 1] === points[b + 1] && points[a + dim - 1] === points[b + dim - 1];
  return new Int32Array(count).map((_, v) => {
    let hash = 0;
    for (let axis = 0; axis < dim; axis++) {
      // Adding 0 turns -0 into 0.
      number[0] = points[dim * v + axis] + 0;
      for (let k = 0; k < 2; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[k], 0x9e3779b1);
    }
    for (let slot = hash >>> Math.clz32(slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] < 0) slots[slot] = v;
      if (same(dim * slots[slot], dim * v)) return slots[slot];
    }
  });
}

/** The same for vertices within a distance of one another. Those that stand for themselves are farther apart. */
export function firstNearby(mesh: { dim: Dim; points: Float64Array }, distance: number): Int32Array {
  const first = new Int32Array(vertexCount(mesh)).map((_, v) => v),
    reach = distance ** 2;
  const tree = new AabbSearch(buildAabbTree(mesh.dim, mesh.points, first, 1));
  for (let v = 0; v < first.length; v++) {
    if (first[v] !== v) continue;
    tree.near(mesh.points, mesh.dim * v, reach, (other) => {
      if (other > v && first[other] === other && squaredDistance(mesh, v, other) <= reach) first[other] = v;
      return reach;
    });
  }
  return first;
}

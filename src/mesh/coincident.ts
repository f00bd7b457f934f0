import { type Dim, vertexCount } from './mesh.js';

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

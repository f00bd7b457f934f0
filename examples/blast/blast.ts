// A quarter of a hemispherical blast wave on the ground, in the unit cube. The "density" is a formula, not a solution.
import { cellNeighbours } from '../../src/mesh/adjacency.js';
import { KIND, uniformElements } from '../../src/mesh/elements.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { SIMPLEX_SIDES, tetrahedronVolume } from '../../src/mesh/simplex.js';

const SIDE = 15;
const TAG_NAMES = ['ground', 'symmetry', 'farfield'];

export function density(x: number, y: number, z: number): number {
  const radius = Math.hypot(x - 1, y, z) / 0.75;
  return 1 + (1.5 + 0.5 * radius ** 2) * (1 - Math.tanh((radius - 1) / 0.1));
}

/** A grid of cubes, each cut into the six tetrahedra round its diagonal. */
export function blastMesh(): Mesh {
  const strides = [1, SIDE, SIDE ** 2];
  const indexOf = (v: number, axis: number): number => Math.floor(v / strides[axis]) % SIDE;
  const points = Float64Array.from({ length: 3 * SIDE ** 3 }, (_, k) =>
    Number((indexOf(Math.floor(k / 3), k % 3) / (SIDE - 1)).toFixed(4)),
  );
  const cells: number[][] = [];
  for (let v = 0; v < SIDE ** 3; v++) {
    if (strides.some((_, axis) => indexOf(v, axis) === SIDE - 1)) continue;
    for (const first of strides) {
      for (const second of strides.filter((stride) => stride !== first)) {
        const [b, c, d] = [v + first, v + first + second, v + 1 + SIDE + SIDE ** 2];
        cells.push(tetrahedronVolume(points, v, b, c, d) > 0 ? [v, b, c, d] : [v, c, b, d]);
      }
    }
  }
  const nodes = Int32Array.from(cells.flat());
  const [facets, tags]: number[][] = [[], []];
  cellNeighbours(3, nodes, SIDE ** 3).forEach((across, at) => {
    if (across >= 0) return;
    const facet = [0, 1, 2].map((i) => cells[at >> 2][SIMPLEX_SIDES[3][3 * (at % 4) + i]]);
    const liesIn = (axis: number, value: number): boolean => facet.every((v) => points[3 * v + axis] === value);
    facets.push(...facet);
    tags.push(liesIn(2, 0) ? 1 : liesIn(0, 1) || liesIn(1, 0) ? 2 : 3);
  });
  return {
    dim: 3,
    points,
    cells: uniformElements(KIND.tetrahedron, nodes, new Int32Array(cells.length).fill(1)),
    facets: uniformElements(KIND.triangle, Int32Array.from(facets), Int32Array.from(tags)),
    facetTagNames: new Map(TAG_NAMES.map((name, i) => [i + 1, name])),
  };
}

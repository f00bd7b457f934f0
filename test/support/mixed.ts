import { KIND } from '../../src/mesh/elements.js';
import { seededRandom } from './random.js';

function elementsOf(rows) {
  let end = 0;
  return {
    kinds: Uint8Array.from(rows, ([kind]) => KIND[kind]),
    offsets: Int32Array.from([0, ...rows.map((row) => (end += row.length - 1))]),
    nodes: Int32Array.from(rows.flatMap((row) => row.slice(1))),
    tags: new Int32Array(rows.length),
  };
}

/** A Mesh from rows of coordinates, and of elements such as ['triangle', 0, 1, 2]. */
export const mixedMesh = (points, cells, facets = []) => ({
  dim: points[0].length,
  points: Float64Array.from(points.flat()),
  cells: elementsOf(cells),
  facets: elementsOf(facets),
});

const CORNERS = ['000', '100', '110', '010', '001', '101', '111', '011'];
// prettier-ignore
const FACES = [[0, 3, 7, 4], [1, 2, 6, 5], [0, 1, 5, 4], [3, 2, 6, 7], [0, 1, 2, 3], [4, 5, 6, 7]];

/** The unit cube in boxes, numbered at random, each a 'hexahedron', two of 'prism', or 'mixed': either, or six pyramids. */
export function boxes(counts, kind, seed, warp = (p) => p) {
  const random = seededRandom(seed);
  const [numbers, points, cells, facets] = [new Map(), [], [], []];
  const vertex = (index) => {
    if (!numbers.has(index.join()))
      numbers.set(index.join(), points.push(warp(index.map((i, axis) => i / counts[axis]))) - 1);
    return numbers.get(index.join());
  };
  for (let box = 0; box < counts[0] * counts[1] * counts[2]; box++) {
    const origin = [box % counts[0], Math.floor(box / counts[0]) % counts[1], Math.floor(box / counts[0] / counts[1])];
    const corners = CORNERS.map((digits) => vertex(origin.map((i, axis) => i + Number(digits[axis]))));
    const of = (name, local) => [name, ...local.map((i) => corners[i])];
    const prisms = kind === 'prism' || (kind === 'mixed' && origin[0] === 0);
    if (prisms) cells.push(of('prism', [0, 1, 2, 4, 5, 6]), of('prism', [0, 3, 2, 4, 7, 6]));
    else if (kind === 'hexahedron' || random() < 0.5) cells.push(['hexahedron', ...corners]);
    else cells.push(...FACES.map((face) => [...of('pyramid', face), vertex(origin.map((i) => i + 0.5))]));
    FACES.forEach((face, f) => {
      if (origin[f >> 1] !== (f % 2) * (counts[f >> 1] - 1)) return;
      if (prisms && f > 3) facets.push(of('triangle', face.slice(0, 3)), of('triangle', face.toSpliced(1, 1)));
      else facets.push(of('quadrilateral', face));
    });
  }
  const order = points
    .map((_, v) => [random(), v])
    .sort(([a], [b]) => a - b)
    .map(([, v]) => v);
  const rank = new Map(order.map((v, k) => [v, k]));
  const renumber = (rows) => rows.map(([name, ...nodes]) => [name, ...nodes.map((v) => rank.get(v))]);
  return mixedMesh(
    order.map((v) => points[v]),
    renumber(cells),
    renumber(facets),
  );
}

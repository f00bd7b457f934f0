import { InputError } from '../../src/errors.js';
import { sideVertices } from '../../src/mesh/adjacency.js';
import { cellNeighbours } from '../../src/mesh/neighbours.js';
import { centreOf, grid, pointOf, sample } from './grids.js';
import { seededRandom } from './random.js';
import { signedSize } from './validity.js';

/** The Dataset of a Mesh with no fields. */
export const bare = (mesh) => ({ mesh, fields: new Map(), cellFields: new Map() });

/** "code: message" of the InputError that `action` throws. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return `${error.code}: ${error.message}`;
    throw error;
  }
  return 'accepted';
}

/** Two CheckedMeshes as one, sharing no vertex. */
export function joined(first, second) {
  const join = (name, shift = 0) =>
    first[name].constructor.from([...first[name], ...second[name].map((x) => x + shift)]);
  const { dim } = first;
  const [points, cells] = [join('points'), join('cells', first.points.length / dim)];
  const facets = join('facets', first.points.length / dim);
  const neighbours = cellNeighbours(dim, cells, points.length / dim);
  return { dim, points, cells, cellTags: join('cellTags'), facets, facetTags: join('facetTags'), neighbours };
}

/**
 * A grid (of even counts in x and y) with a slit of no width along y = 1/2, from x = 0 to 1/2, before `warp`. `above` is 1 at vertices
 * above that plane or on the slit's upper side, -1 below, and 0 at those that both halves share. An `embedded`
 * slit is closed all round.
 */
export function slitGrid(dim, n, warp = (p) => p, embedded = false) {
  const plain = grid(dim, n);
  const coordinates = [...plain.points];
  const above = [...sample(plain, (_, y) => Math.sign(y - 0.5))];
  const copies = new Map();
  const cells = plain.cells.map((v, at) => {
    const [x, y, z] = pointOf(plain, v),
      base = at - (at % (dim + 1));
    if (
      y !== 0.5 ||
      x >= 0.5 ||
      (embedded && (x === 0 || z % 1 === 0)) ||
      centreOf(plain, plain.cells.subarray(base, base + dim + 1))[1] < 0.5
    )
      return v;
    if (!copies.has(v)) {
      copies.set(v, coordinates.push(...pointOf(plain, v)) / dim - 1);
      above[v] = -1;
      above.push(1);
    }
    return copies.get(v);
  });
  const points = sample({ dim, points: Float64Array.from(coordinates) }, (...p) => warp(p));
  const neighbours = cellNeighbours(dim, cells, above.length);
  const facets = Int32Array.from(
    [...neighbours].flatMap((across, side) => (across < 0 ? sideVertices(dim, cells, side) : [])),
  );
  const mesh = { ...plain, points, cells, neighbours, facets, facetTags: new Int32Array(facets.length / dim) };
  return Object.defineProperty(mesh, 'above', { value: above });
}

/** A warp that shakes the points of a unit grid of n boxes a side, keeping those on multiples of 1/2 in their planes. */
export function shake(n, seed) {
  const random = seededRandom(seed);
  return (p) => p.map((x) => ((2 * x) % 1 === 0 ? x : x + (0.3 * (random() - 0.5)) / n));
}

/** The integral of a nodal or cell array over the cells that `select` takes by their tag. */
export function integral(mesh, values, { perCell = false, width = 1, component = 0, select = () => true } = {}) {
  const corners = mesh.dim + 1;
  const terms = Array.from(mesh.cellTags, (tag, c) => {
    const cell = Array.from(mesh.cells.subarray(corners * c, corners * (c + 1)));
    const mean = perCell
      ? values[width * c + component]
      : cell.reduce((sum, v) => sum + values[width * v + component], 0) / corners;
    return select(tag) ? Math.abs(signedSize(mesh, cell)) * mean : 0;
  });
  return terms.reduce((a, b) => a + b);
}

/** f at the centre of every cell. */
export function sampleCells(mesh, f) {
  const corners = mesh.dim + 1;
  return Float64Array.from(
    Array.from(mesh.cellTags, (_, c) =>
      f(...centreOf(mesh, mesh.cells.subarray(corners * c, corners * (c + 1)))),
    ).flat(),
  );
}

/** A grid whose warp made vertices coincide, with those merged and the cells and facets that this closes removed. */
export function welded(mesh) {
  const { dim } = mesh;
  const numbers = new Map();
  const numberOf = (v) => {
    const key = pointOf(mesh, v).join();
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key);
  };
  const merged = (nodes, width, tags) =>
    Array.from(tags, (tag, e) => ({
      tag,
      vertices: Array.from(nodes.subarray(width * e, width * (e + 1)), numberOf),
    })).filter(({ vertices }) => new Set(vertices).size === width);
  const cells = merged(mesh.cells, dim + 1, mesh.cellTags);
  const open = merged(mesh.facets, dim, mesh.facetTags);
  const keys = open.map(({ vertices }) => vertices.toSorted().join());
  const facets = open.filter((_, f) => keys.indexOf(keys[f]) === keys.lastIndexOf(keys[f]));
  const [nodesOf, tagsOf] = ['vertices', 'tag'].map(
    (name) => (list) => Int32Array.from(list.flatMap((one) => one[name])),
  );
  const points = Float64Array.from([...numbers.keys()].flatMap((key) => key.split(',')));
  return {
    dim,
    points,
    cells: nodesOf(cells),
    cellTags: tagsOf(cells),
    facets: nodesOf(facets),
    facetTags: tagsOf(facets),
  };
}

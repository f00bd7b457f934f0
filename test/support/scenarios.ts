// Tiny solver loops, drawn from a seed, that mix cell kinds, cracks, regions, periodic and frozen parts, boundary modes
// and transfers. Shapes are made on the unit box and then warped.
import { centreOf, grid, pointOf } from './grids.js';
import { rowsOf } from './adapting.js';
import { slitGrid } from './meshes.js';
import { mixedMesh } from './mixed.js';
import { seededRandom } from './random.js';

/** Facet tags beyond those of the box's sides, which are 1, 2 on x = 0, 1, then 3, 4 on y and 5, 6 on z. */
export const [LOWER_FACE, UPPER_FACE] = [7, 8];
const LAYER_HEIGHT = 0.04;

const sideOfBox = (centre) => {
  const axis = centre.findIndex((x) => x === 0 || x === 1);
  return 2 * axis + 1 + centre[axis];
};

/** Each is periodic from tag 1 to tag 2. */
const WARPS = {
  box: () => (p) => p,
  sheared: (random) => {
    const [shear, stretch] = [random(), 30 ** -random()];
    return ([x, y, ...z]) => [x + shear * y, stretch * y, ...z];
  },
  wave: (random) => {
    const [height, twist] = [0.02 + 0.06 * random(), 0.1 * random()];
    return ([x, y, ...z]) => [x, y + height * Math.sin(2 * Math.PI * x) + twist * (z[0] ?? 0) ** 2, ...z];
  },
  sector: (random) => {
    const [angle, radius] = [0.5 + 1.5 * random(), 0.4 + random()];
    return ([x, y, ...z]) => [(radius + y) * Math.sin(angle * x), (radius + y) * Math.cos(angle * x), ...z];
  },
};

/** Rows of points, cells and facets, and their tags. The slit opens to about `gap`. */
function unitBox(dim, counts, gap, embedded, regionAt) {
  const mesh = gap === undefined ? grid(dim, counts) : slitGrid(dim, counts, undefined, embedded);
  const [cells, facets] = [rowsOf(mesh.cells, dim + 1), rowsOf(mesh.facets, dim)];
  const faceOf = (facet) => (facet.some((v) => mesh.above[v] > 0) ? UPPER_FACE : LOWER_FACE);
  return {
    points: rowsOf(mesh.points, dim).map(([x, y, ...z], v) => [
      x,
      y === 0.5 && gap ? y + mesh.above[v] * gap * (0.5 - x) * (embedded ? 4 * x : 1) : y,
      ...z,
    ]),
    cells: cells.map((cell) => [dim === 2 ? 'triangle' : 'tetrahedron', ...cell]),
    cellTags: cells.map((cell) => regionAt(centreOf(mesh, cell))),
    facets: facets.map((facet) => [dim === 2 ? 'line' : 'triangle', ...facet]),
    facetTags: facets.map((facet) => sideOfBox(centreOf(mesh, facet)) || faceOf(facet)),
  };
}

/** Hangs a row of quadrilaterals or prisms under side 3. */
function addLayer(dim, { points, cells, cellTags, facets, facetTags }) {
  const copies = new Map();
  const below = (v) => copies.get(v) ?? copies.set(v, points.push(points[v].with(1, -LAYER_HEIGHT)) - 1).get(v);
  for (const [f, [kind, ...top]] of [...facets.entries()]) {
    if (facetTags[f] !== 3) continue;
    cells.push(
      dim === 2 ? ['quadrilateral', ...top.map(below), ...top.toReversed()] : ['prism', ...top, ...top.map(below)],
    );
    cellTags.push(1);
    facets[f] = [kind, ...top.map(below)];
    for (const rim of top.map((_, k) => top.toSpliced(k, 1))) {
      const tag = sideOfBox(centreOf({ dim, points: Float64Array.from(points.flat()) }, rim).with(1, 0.5));
      if (!tag) continue;
      facets.push([dim === 2 ? 'line' : 'quadrilateral', ...rim, ...rim.toReversed().map(below)]);
      facetTags.push(tag);
    }
  }
}

/** Functions of the place in the first mesh's bounding box, from 0 to 1. */
const FIELDS = [
  (x, y, z) => Math.sin(5 * x) * Math.cos(4 * y + 2 * z),
  (x, y, z) => Math.tanh(30 * (x + 0.4 * y - 0.3 * z - 0.5)),
  (x, y, z) => (x - 0.6 * y + 0.2 * z > 0.3 ? 2 : 1),
  (x, y, z) => Math.hypot(x - 0.1, y - 0.2, z) ** 0.5,
];

/** Sizes that are many times finer along a direction that turns, for about so many vertices. */
function turningMetric(dim, size, random) {
  const [aspect, phase, rate, rise] = [(dim === 2 ? 30 : 10) ** random(), 6 * random(), 2 * random(), random() - 0.5];
  const base = 1 / (size * aspect ** (1 / dim)) ** 2;
  return (x, y) => {
    const along = [Math.cos(phase + rate * x), Math.sin(phase + rate * x), dim === 3 ? rise * y : 0];
    const entry = (i, j) => base * ((aspect ** 2 - 1) * along[i] * along[j] + (i === j ? 1 : 0));
    return [entry(0, 0), entry(0, 1), entry(1, 1), entry(0, 2), entry(1, 2), entry(2, 2)].slice(0, 3 * (dim - 1));
  };
}

/** A first mesh, the options of every cycle, and `nextGoal`, which gives one cycle's field `goal` and its options. */
export function scenario(seed) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const dim = pick(2, 2, 2, 2, 3),
    counts = dim === 2 ? [pick(8, 12, 20), pick(4, 8)] : [pick(6, 8), 2, 2];
  const gap = pick(undefined, undefined, 0, 10 ** (-1 - 4 * random()));
  const regions = pick(false, true),
    layered = pick(false, false, true),
    periodic = gap === undefined && pick(false, true);
  const box = unitBox(dim, counts, gap, pick(false, true), ([x, y]) =>
    regions && y > 0.5 && x > 0.25 && x < 0.75 ? 2 : 1,
  );
  if (layered) addLayer(dim, box);
  const warp = pick('box', 'sheared', 'wave', 'wave', 'sector', 'sector');
  const points = box.points.map(WARPS[warp](random));
  const mesh = mixedMesh(points, box.cells, box.facets);
  mesh.cells.tags.set(box.cellTags);
  mesh.facets.tags.set(box.facetTags);

  const boundary = pick('exact', 'exact', 'smooth', 'smooth', 'smooth', 'smooth', 'frozen');
  const options = {
    boundary,
    transfer: pick('linear', 'quadratic', 'conservative'),
    ...(boundary === 'smooth' && pick({}, { hausdorff: 0.003 }, { hausdorff: 0.1 })),
    ...(periodic && { periodic: [[1, 2]] }),
    ...(layered && { keepLayers: pick(false, true) }),
    ...pick({}, {}, { frozenTags: [pick(1, 3, 4)] }, regions ? { frozenRegions: [2] } : {}),
  };
  const [low, high] = [Math.min, Math.max].map((end) => points[0].map((_, axis) => end(...points.map((p) => p[axis]))));
  const inBox =
    (f) =>
    (...p) =>
      f(...[0, 1, 2].map((k) => (k < dim ? (p[k] - low[k]) / (high[k] - low[k]) : 0)));
  const volume = high.reduce((product, end, axis) => product * (end - low[axis]), 1);
  const onWall =
    (walls) =>
    (...p) =>
      Math.exp(-Math.min(...walls.map((q) => Math.hypot(...q.map((x, k) => x - p[k])))) / 0.03);
  const nextGoal = () => {
    const vertices = Math.round(20 * dim * 4 ** random());
    if (random() < 0.3)
      return { goal: inBox(turningMetric(dim, (volume / vertices) ** (1 / dim), random)), options: { metric: 'goal' } };
    const walls = box.facets.filter((_, f) => box.facetTags[f] === 3).map(([, v]) => pointOf(mesh, v));
    const goal = pick(...FIELDS.map(inBox), onWall(walls));
    return { goal, options: { field: 'goal', vertices, norm: pick('L2', 'H1', 'Linf') } };
  };
  return { mesh, options, nextGoal, name: `${dim}D ${warp}, slit ${gap}, ${JSON.stringify(options)}` };
}

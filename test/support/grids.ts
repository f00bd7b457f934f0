import { cellNeighbours } from '../../src/mesh/neighbours.js';
import { simplexKind, uniformElements } from '../../src/mesh/elements.js';
import { cellVolume, SIMPLEX_SIDES } from '../../src/mesh/simplex.js';

const AXIS_ORDERS = {
  2: [
    [0, 1],
    [1, 0],
  ],
  3: [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
  ],
};

export const pointOf = ({ dim, points }, v) => Array.from(points.subarray(dim * v, dim * v + dim));

export function centreOf(mesh, vertices) {
  const corners = Array.from(vertices, (v) => pointOf(mesh, v));
  return corners[0].map((_, axis) => corners.reduce((sum, p) => sum + p[axis], 0) / corners.length);
}

/** Tags 1, 2 on x = 0, 1; then 3, 4 on y and 5, 6 on z; 9 anywhere else. */
function sideOfBox(centre) {
  const axis = centre.findIndex((x) => x === 0 || x === 1);
  return axis < 0 ? 9 : 2 * axis + 1 + centre[axis];
}

/**
 * A CheckedMesh of the unit square or cube with n boxes a side (or one count for each axis). `region` tags a cell by
 * its centre, or removes it with undefined; `side` tags a boundary facet by its centre; `warp` then moves the points.
 */
export function grid(dim, n, { region = () => 1, side = sideOfBox, warp = (p) => p } = {}) {
  const counts = Array.isArray(n) ? n : Array(dim).fill(n);
  const numbers = new Map();
  const [coordinates, nodes, tags] = [[], [], []];
  const unit = (index) => index.map((i, axis) => i / counts[axis]);
  const vertex = (index) => {
    const key = index.join();
    if (!numbers.has(key)) numbers.set(key, coordinates.push(...unit(index)) / dim - 1);
    return numbers.get(key);
  };
  for (let box = 0; box < counts.reduce((a, b) => a * b); box++) {
    const origin = counts.map(
      (count, axis) => Math.floor(box / counts.slice(0, axis).reduce((a, b) => a * b, 1)) % count,
    );
    for (const order of AXIS_ORDERS[dim]) {
      const path = [origin];
      for (const axis of order) path.push(path.at(-1).with(axis, origin[axis] + 1));
      const tag = region(unit(origin.map((_, axis) => path.reduce((sum, p) => sum + p[axis], 0) / (dim + 1))));
      if (tag === undefined) continue;
      nodes.push(...path.map(vertex));
      tags.push(tag);
    }
  }
  const flat = { dim, points: Float64Array.from(coordinates) };
  const points = sample(flat, (...p) => warp(p));
  const cells = Int32Array.from(nodes);
  tags.forEach((_, cell) => {
    if (cellVolume(dim, points, cells, cell) < 0) cells.subarray((dim + 1) * cell, (dim + 1) * cell + 2).reverse();
  });
  const neighbours = cellNeighbours(dim, cells, numbers.size);
  const [facets, facetTags] = [[], []];
  neighbours.forEach((across, at) => {
    if (across >= 0) return;
    const i = at % (dim + 1);
    const facet = Array.from(SIMPLEX_SIDES[dim].subarray(dim * i, dim * i + dim), (k) => cells[at - i + k]);
    facets.push(...facet);
    facetTags.push(side(centreOf(flat, facet)));
  });
  return {
    dim,
    points,
    cells,
    cellTags: Int32Array.from(tags),
    facets: Int32Array.from(facets),
    facetTags: Int32Array.from(facetTags),
    neighbours,
  };
}

/** f(x, y[, z]), a number or an array, at every vertex. */
export function sample(mesh, f) {
  return Float64Array.from(
    Array.from({ length: mesh.points.length / mesh.dim }, (_, v) => f(...pointOf(mesh, v))).flat(),
  );
}

/** The Dataset of a simplex mesh, with fields sampled from functions. Those of a tensor's width are tensors. */
export function dataset(simplices, functions = {}) {
  const { dim, points } = simplices;
  const mesh = {
    dim,
    points,
    cells: uniformElements(simplexKind(dim), simplices.cells, simplices.cellTags),
    facets: uniformElements(simplexKind(dim - 1), simplices.facets, simplices.facetTags),
  };
  const fields = Object.entries(functions).map(([name, f]) => {
    const values = sample(simplices, f);
    const width = (values.length * dim) / points.length;
    return [name, { width, values, tensor: width === 3 * (dim - 1) }];
  });
  return { mesh, fields: new Map(fields), cellFields: new Map() };
}

import { ELEMENT_KINDS, KIND } from '../../src/mesh/elements.js';
import { NODE_CORNERS } from '../../src/mesh/shape-functions.js';
import { adaptOperation } from '../../src/operations/adapt.js';
import { planRun } from '../../src/operations/run.js';
import { transferOperation } from '../../src/operations/transfer.js';
import { createContext } from '../../src/runtime/context.js';
import { pointsOf } from '../support/adapting.js';
import { centreOf, dataset, grid } from '../support/grids.js';
import { shake } from '../support/meshes.js';
import { mixedMesh } from '../support/mixed.js';
import { asSimplices, signedSize } from '../support/validity.js';

export const METHODS = ['linear', 'quadratic', 'conservative'];

export function shaken(dim, n, seed, { warp = (p) => p, ...rest } = {}) {
  const move = shake(n, seed);
  return grid(dim, n, { ...rest, warp: (p) => warp(move(p)) });
}

export const gap = (a, b) => a.reduce((most, x, k) => Math.max(most, Math.abs(x - b[k])), 0);

export const scalar = (values, more = {}) => ({ width: 1, values: Float64Array.from(values), tensor: false, ...more });

/** Runs an operation. `values` has each carried array by its field's name. */
export function run(operation, input, options) {
  const result = planRun(operation, { input, options }, createContext())();
  const values = Object.fromEntries([...result.fields, ...result.cellFields].map(([name, f]) => [name, f.values]));
  return { ...result, values, codes: result.warnings.map(({ code }) => code) };
}

export function transferred(input, target, options) {
  return { ...run(transferOperation, { ...input, target: dataset(target).mesh }, options), simplices: target };
}

export function adaptedTo(input, options) {
  const result = run(adaptOperation, input, options);
  return { ...result, simplices: asSimplices(result.mesh) };
}

/** Both ways to a new mesh: to `target`, or to one that is adapted with the options `shaping`. */
export const OPERATIONS = [
  ['transfer', (input, target, options) => transferred(input, target, options)],
  ['adapt', (input, _, options, shaping) => adaptedTo(input, { ...options, ...shaping })],
];

/** The mesh with quadratic cells of the given kinds, and straight edges. Facets stay linear. */
export function raised(mesh, kinds = {}) {
  const names = { triangle: 'triangle6', tetrahedron: 'tetrahedron10', ...kinds };
  const points = pointsOf(mesh),
    numbers = new Map();
  const nodeAmid = (vertices) => {
    const key = vertices.toSorted().join();
    if (vertices.length > 1 && !numbers.has(key)) numbers.set(key, points.push(centreOf(mesh, vertices)) - 1);
    return numbers.get(key) ?? vertices[0];
  };
  const cells = Array.from(mesh.cells.kinds, (kind, cell) => {
    const name = names[ELEMENT_KINDS[kind].name],
      own = mesh.cells.nodes.subarray(mesh.cells.offsets[cell]);
    return [name, ...NODE_CORNERS[KIND[name]].map((corners) => nodeAmid(corners.map((corner) => own[corner])))];
  });
  return { ...mixedMesh(points, cells), facets: mesh.facets };
}

/** The integral of a field on straight quadratic simplices, by the weights of their nodes. */
export function quadraticIntegral(mesh, values) {
  const { dim, cells } = mesh,
    [atCorner, atEdge] = dim === 2 ? [0, 1 / 3] : [-1 / 20, 1 / 5];
  return cells.kinds.reduce((sum, _, cell) => {
    const nodes = [...cells.nodes.subarray(cells.offsets[cell], cells.offsets[cell + 1])];
    const mean = nodes.reduce((total, node, n) => total + (n > dim ? atEdge : atCorner) * values[node], 0);
    return sum + mean * Math.abs(signedSize(mesh, nodes.slice(0, dim + 1)));
  }, 0);
}

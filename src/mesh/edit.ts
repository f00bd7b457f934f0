// Changes to a mesh's lists of elements that keep its marks in step.
import { pickRows } from '../math/arrays.js';
import type { Context } from '../runtime/context.js';
import { elementsAroundVertices, lastAtMost } from './adjacency.js';
import { allOfKind, type Elements, noElements, simplexKind, uniformElements } from './elements.js';
import { mapFields } from './fields.js';
import { type Dataset, type Fields, type Mesh, vertexCount } from './mesh.js';
import type { Prepared } from './prepare.js';
import { renumberVertices } from './renumber.js';
import { cornerNodes } from './sides.js';
import { cellDimension } from './split.js';

export type Role = 'cells' | 'facets' | 'edges';

/** The indices below `count` that pass a test. */
export const indicesWhere = (count: number, test: (index: number) => unknown): Int32Array =>
  new Int32Array(count).map((_, index) => index).filter(test);

export const pickFields = (fields: Fields, rows: Int32Array): Fields =>
  mapFields(fields, ({ values, width }) => pickRows(values, width, rows));

/** `parents` has the old element that each new one is, or is a part of; -1 or nothing for one that is added. */
export function withElements(mesh: Mesh, role: Role, elements: Elements, parents: Int32Array): Mesh {
  const partsOf = (marked: Int32Array): Int32Array => {
    const set = new Set(marked);
    return indicesWhere(parents.length, (e) => set.has(parents[e]));
  };
  const { required, ridges } = mesh,
    lines = cellDimension(mesh) === 3 ? 'edges' : 'facets';
  return {
    ...mesh,
    [role]: elements,
    ...(required?.[role] && { required: { ...required, [role]: partsOf(required[role]) } }),
    ...(ridges && role === lines && { ridges: partsOf(ridges) }),
  };
}

export function pickElements({ kinds, offsets, nodes, tags }: Elements, chosen: Int32Array): Elements {
  const starts = new Int32Array(chosen.length + 1);
  chosen.forEach((e, k) => (starts[k + 1] = starts[k] + offsets[e + 1] - offsets[e]));
  const picked = new Int32Array(starts[chosen.length]);
  chosen.forEach((e, k) => {
    for (let at = starts[k], from = offsets[e]; at < starts[k + 1];) picked[at++] = nodes[from++];
  });
  return { kinds: pickRows(kinds, 1, chosen), offsets: starts, nodes: picked, tags: pickRows(tags, 1, chosen) };
}

/** The mesh with only those of its cells, facets or edges that pass a test. */
export function keepElements(mesh: Mesh, role: Role, test: (element: number) => unknown): Mesh {
  const elements = mesh[role];
  if (!elements) return mesh;
  const chosen = indicesWhere(elements.kinds.length, test);
  return withElements(mesh, role, pickElements(elements, chosen), chosen);
}

export function concatElements(first: Elements = noElements(), second: Elements): Elements {
  return {
    kinds: Uint8Array.from([...first.kinds, ...second.kinds]),
    offsets: Int32Array.from([...first.offsets, ...second.offsets.slice(1).map((at) => at + first.nodes.length)]),
    nodes: Int32Array.from([...first.nodes, ...second.nodes]),
    tags: Int32Array.from([...first.tags, ...second.tags]),
  };
}

/** Makes a function that gives the cells that have all of some vertices. */
export function cellFinder(mesh: Mesh): (vertices: Int32Array | number[]) => number[] {
  const { kinds, offsets, nodes } = mesh.cells;
  const isUniform = allOfKind(mesh.cells, kinds[0]);
  const { starts, items } = elementsAroundVertices(nodes, isUniform ? offsets[1] : 1, vertexCount(mesh));
  const has = (cell: number, v: number): boolean => {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) if (nodes[at] === v) return true;
    return false;
  };
  return (vertices) => {
    const found: number[] = [];
    for (let k = starts[vertices[0]]; k < starts[vertices[0] + 1]; k++) {
      const cell = isUniform ? items[k] : lastAtMost(offsets, items[k]);
      if (vertices.every((v) => has(cell, v)) && cell !== found.at(-1)) found.push(cell);
    }
    return found;
  };
}

/** The part of a dataset that some cells fill. `vertices` has the old number of each of its vertices. */
export function keepCells(
  { mesh, fields, cellFields }: Dataset,
  chosen: Int32Array,
  context: Context,
): Dataset & { vertices: Int32Array; numbers: Int32Array } {
  let part = withElements(mesh, 'cells', pickElements(mesh.cells, chosen), chosen);
  const cellsWith = cellFinder(part);
  for (const role of ['facets', 'edges'] as const) {
    part = keepElements(part, role, (e) => cellsWith(cornerNodes(mesh[role]!, e)).length > 0);
  }
  const numbers = new Int32Array(vertexCount(mesh)).fill(-1);
  for (const v of part.cells.nodes) numbers[v] = 0;
  const vertices = indicesWhere(numbers.length, (v) => numbers[v] === 0);
  vertices.forEach((v, number) => (numbers[v] = number));
  return {
    mesh: renumberVertices(part, numbers, vertices, context),
    fields: pickFields(fields, vertices),
    cellFields: pickFields(cellFields, chosen),
    vertices,
    numbers,
  };
}

/** The prepared simplices as a dataset, with all that is attached to the mesh that they came from. */
export function preparedDataset(given: Mesh, { mesh, fields, cellFields, parentCell, facetOrigin }: Prepared): Dataset {
  const { dim, points } = mesh;
  let simplices: Mesh = { ...given, points };
  if (given.pointTags) {
    simplices.pointTags = new Int32Array(vertexCount(mesh));
    simplices.pointTags.set(given.pointTags);
  }
  const cells = uniformElements(simplexKind(dim), mesh.cells, mesh.cellTags);
  simplices = parentCell ? withElements(simplices, 'cells', cells, parentCell) : { ...simplices, cells };
  const facets = uniformElements(simplexKind(dim - 1), mesh.facets, mesh.facetTags);
  return { mesh: withElements(simplices, 'facets', facets, facetOrigin), fields, cellFields };
}

import type { Context } from '../runtime/context.js';
import { pickRows } from '../math/arrays.js';
import { ELEMENT_KINDS, type Elements, simplexKind, uniformElements } from '../mesh/elements.js';
import { mapFields } from '../mesh/fields.js';
import { type Dataset, type Mesh, vertexCount } from '../mesh/mesh.js';
import { fieldsOnSplit, splitIntoSimplices, warnOfSplit } from '../mesh/split.js';
import { quote } from '../words.js';
import { withKindsHeld } from './losses.js';

/** For formats without quadratic elements. Their solvers also refuse the points that only those used. */
export function asLinear(dataset: Dataset, context: Context): Dataset {
  const { mesh: given } = dataset;
  const mesh = withKindsHeld(given, (kind) => ELEMENT_KINDS[kind].name === ELEMENT_KINDS[kind].linear, context);
  if (mesh.cells === given.cells) return { ...dataset, mesh };
  const keep = new Uint8Array(vertexCount(mesh)).fill(1);
  for (const node of given.cells.nodes) keep[node] = 0;
  return withPoints({ ...dataset, mesh }, markUsed(mesh, keep), context);
}

/** For solvers that stop at a point which no element uses, such as the centre of a circle in Gmsh. */
export function withoutUnusedPoints(dataset: Dataset, context: Context): Dataset {
  const { mesh } = dataset;
  const keep = markUsed(mesh);
  const first = keep.indexOf(0);
  if (first < 0 || mesh.cells.kinds.length === 0) return dataset;
  const reduced = withPoints(dataset, keep, context);
  const count = keep.length - vertexCount(reduced.mesh);
  context.warn('points-omitted', `Points that no element uses are left out: ${count}, the first being point ${first}.`);
  return reduced;
}

export function markUsed(mesh: Mesh, used = new Uint8Array(vertexCount(mesh))): Uint8Array {
  for (const { nodes } of [mesh.cells, mesh.facets]) for (let k = 0; k < nodes.length; k++) used[nodes[k]] = 1;
  return used;
}

/** Numbers the points anew, with only those to `keep`. */
export function withPoints({ mesh, fields, cellFields }: Dataset, keep: Uint8Array, context: Context): Dataset {
  const kept = new Int32Array(keep.length).map((_, v) => v).filter((v) => keep[v]);
  const numbers = new Int32Array(keep.length);
  kept.forEach((v, number) => (numbers[v] = number));
  const renumber = (elements: Elements): Elements => ({ ...elements, nodes: elements.nodes.map((v) => numbers[v]) });
  for (const { name } of mesh.sections?.filter(({ numbered }) => numbered) ?? []) {
    context.warn('not-written', `The section ${quote(name)} is left out, since the points are numbered anew.`);
  }
  return {
    mesh: {
      ...unnumberedMembers(mesh),
      points: pickRows(mesh.points, mesh.dim, kept),
      pointTags: mesh.pointTags?.filter((_, v) => keep[v]),
      cells: renumber(mesh.cells),
      facets: renumber(mesh.facets),
    },
    fields: mapFields(fields, ({ values, width }) => pickRows(values, width, kept)),
    cellFields,
  };
}

/** For formats that hold only triangles and tetrahedra. */
export function asSimplices(given: Dataset, context: Context): Dataset {
  if (given.mesh.cells.kinds.length === 0) return given;
  const dataset = asLinear(given, context);
  const { mesh } = dataset;
  const split = splitIntoSimplices(mesh);
  warnOfSplit(mesh, split, context);
  const pointTags = new Int32Array(vertexCount(split));
  pointTags.set(mesh.pointTags ?? []);
  return {
    mesh: {
      ...unnumberedMembers(mesh),
      points: split.points,
      pointTags,
      cells: uniformElements(simplexKind(split.cellDim), split.cells, split.cellTags),
      facets: uniformElements(simplexKind(split.cellDim - 1), split.facets, split.facetTags),
    },
    ...fieldsOnSplit(dataset, split),
  };
}

/** What outlasts a change of numbering. */
function unnumberedMembers(mesh: Mesh): Omit<Mesh, 'points' | 'cells' | 'facets'> {
  const { dim, planeZ, cellTagNames, facetTagNames, cellGroups, facetGroups } = mesh;
  const sections = mesh.sections?.filter(({ numbered }) => !numbered);
  return { dim, planeZ, cellTagNames, facetTagNames, cellGroups, facetGroups, sections };
}

import type { Context } from '../runtime/context.js';
import { pickRows } from '../math/arrays.js';
import { ELEMENT_KINDS, type Elements, simplexKind, uniformElements } from '../mesh/elements.js';
import { mapFields } from '../mesh/fields.js';
import { type Dataset, type Mesh, vertexCount } from '../mesh/mesh.js';
import { fieldsOnSplit, splitIntoSimplices, warnOfSplit } from '../mesh/split.js';
import { withKindsHeld } from './losses.js';

/** For formats without quadratic elements. Their solvers also refuse the points that only those used. */
export function asLinear(dataset: Dataset, context: Context): Dataset {
  const { mesh: given } = dataset;
  const mesh = withKindsHeld(given, (kind) => ELEMENT_KINDS[kind].name === ELEMENT_KINDS[kind].linear, context);
  if (mesh.cells === given.cells) return { ...dataset, mesh };
  const keep = new Uint8Array(vertexCount(mesh)).fill(1);
  for (const node of given.cells.nodes) keep[node] = 0;
  for (const { nodes } of [mesh.cells, mesh.facets]) for (const node of nodes) keep[node] = 1;
  const kept = new Int32Array(keep.length).map((_, v) => v).filter((v) => keep[v]);
  const numbers = new Int32Array(keep.length);
  kept.forEach((v, number) => (numbers[v] = number));
  const renumber = (elements: Elements): Elements => ({ ...elements, nodes: elements.nodes.map((v) => numbers[v]) });
  return {
    mesh: {
      ...namesAndPlane(mesh),
      points: pickRows(mesh.points, mesh.dim, kept),
      pointTags: mesh.pointTags?.filter((_, v) => keep[v]),
      cells: renumber(mesh.cells),
      facets: renumber(mesh.facets),
    },
    fields: mapFields(dataset.fields, ({ values, width }) => pickRows(values, width, kept)),
    cellFields: dataset.cellFields,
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
      ...namesAndPlane(mesh),
      points: split.points,
      pointTags,
      cells: uniformElements(simplexKind(split.cellDim), split.cells, split.cellTags),
      facets: uniformElements(simplexKind(split.cellDim - 1), split.facets, split.facetTags),
    },
    ...fieldsOnSplit(dataset, split),
  };
}

/** What outlasts a change of numbering. */
const namesAndPlane = ({
  dim,
  planeZ,
  cellTagNames,
  facetTagNames,
}: Mesh): Omit<Mesh, 'points' | 'cells' | 'facets'> => ({ dim, planeZ, cellTagNames, facetTagNames });

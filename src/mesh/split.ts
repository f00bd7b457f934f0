import type { Context } from '../runtime/context.js';
import { pickRows } from '../math/arrays.js';
import { allOfKind, ELEMENT_KINDS, type Elements, KIND, kindsInUse, simplexKind } from './elements.js';
import { appendMeans, appendValues, mapFields } from './fields.js';
import type { Dataset, Fields, Mesh, SimplexMesh } from './mesh.js';
import type { Partners } from './partners.js';
import { squaredDistance } from './simplex.js';
import { SOLID_FACES, SolidSplitter } from './solids.js';

/** A mesh cut into simplices, not validated. Arrays are shared with the mesh where nothing had to change. */
export interface Split extends SimplexMesh {
  cellDim: number;
  /** The user's cell of each simplex, where cells were split. */
  parentCell?: Int32Array;
  /** The user's facet of each facet, where facets were split. */
  parentFacet?: Int32Array;
  /** For each vertex added after the user's, inside a solid with no other sound split: the corners whose mean it is. */
  addedVertices: number[][];
}

export const cellDimension = ({ dim, cells }: Mesh): number =>
  cells.kinds.length > 0 ? ELEMENT_KINDS[cells.kinds[0]].dim : dim;

/** Cuts cells and facets into conforming simplices on their corners, keeping their orientation. Refuses nothing. */
export function splitIntoSimplices(mesh: Mesh, partners?: Partners): Split {
  const cellDim = cellDimension(mesh);
  const solids =
    cellDim === 3 && !allOfKind(mesh.cells, KIND.tetrahedron)
      ? new SolidSplitter(mesh.points, mesh.cells, partners)
      : undefined;
  const cells = splitElements(mesh, mesh.cells, cellDim, solids);
  const facets = splitElements(mesh, mesh.facets, cellDim - 1, solids);
  const addedVertices = solids?.addedVertices ?? [];
  return {
    dim: mesh.dim,
    cellDim,
    points: appendMeans(mesh.points, mesh.dim, addedVertices),
    cells: cells.nodes,
    cellTags: cells.tags,
    facets: facets.nodes,
    facetTags: facets.tags,
    parentCell: cells.parents,
    parentFacet: facets.parents,
    addedVertices,
  };
}

/** A dataset's fields on its split mesh: each simplex takes the values of its cell. */
export function fieldsOnSplit(
  { fields, cellFields }: Dataset,
  { parentCell, addedVertices }: Split,
): { fields: Fields; cellFields: Fields } {
  return {
    fields: mapFields(fields, (field) => appendValues(field, addedVertices)),
    cellFields: mapFields(cellFields, ({ values, width }) =>
      parentCell ? pickRows(values, width, parentCell) : values,
    ),
  };
}

/** Tells the caller what splitting changed. */
export function warnOfSplit(
  mesh: Mesh,
  split: Split,
  context: Context,
  { rejoined = false, keepsOrder = false } = {},
): void {
  if (split.cells === mesh.cells.nodes) return;
  const counts = kindsInUse(mesh.cells);
  const used = ELEMENT_KINDS.filter(({ name }) => counts.has(name));
  const list = (kinds: typeof used): string => kinds.map(({ name }) => `${name}: ${counts.get(name)}`).join(', ');
  const quadratic = used.filter(({ name, linear }) => name !== linear);
  if (quadratic.length > 0 && !keepsOrder) {
    context.warn(
      'quadratic-cells-reduced',
      `Quadratic cells (${list(quadratic)}) were reduced to linear ones on their corners. Carried fields still use the values at their other nodes.`,
    );
  }
  const other = used.filter(({ linear, dim }) => KIND[linear] !== simplexKind(dim));
  const added = split.addedVertices.length;
  if (other.length === 0 || (rejoined && added === 0)) return;
  context.warn(
    'cells-split',
    `Cells (${list(other)}) were split into ${split.cellDim === 2 ? 'triangles' : 'tetrahedra'}` +
      (added > 0 ? `; ${added} of them needed a new vertex inside.` : '.'),
  );
}

const IS_QUADRILATERAL = ELEMENT_KINDS.map(({ linear }) => linear === 'quadrilateral');
const MOST_SIMPLICES = SOLID_FACES.map((faces, kind) =>
  faces ? faces.flat().length - 2 * faces.length : IS_QUADRILATERAL[kind] ? 2 : 1,
);

function splitElements(
  mesh: Mesh,
  elements: Elements,
  dim: number,
  solids: SolidSplitter | undefined,
): { nodes: Int32Array; tags: Int32Array; parents?: Int32Array } {
  if (allOfKind(elements, simplexKind(dim))) return { nodes: elements.nodes, tags: elements.tags };
  const { kinds, offsets, tags } = elements;
  const width = dim + 1;
  const most = kinds.reduce((sum, kind) => sum + MOST_SIMPLICES[kind], 0);
  const nodes = new Int32Array(width * most),
    parents = new Int32Array(most);
  let end = 0;
  for (let e = 0; e < kinds.length; e++) {
    const start = end;
    if (solids && SOLID_FACES[kinds[e]]) end = solids.write(e, nodes, end);
    else if (IS_QUADRILATERAL[kinds[e]]) end = writeQuadrilateral(mesh, elements.nodes, offsets[e], solids, nodes, end);
    // An element that has collapsed altogether leaves one flat simplex, for validation to find.
    if (end === start) for (let i = 0; i < width; i++) nodes[end++] = elements.nodes[offsets[e] + i];
    for (let at = start; at < end; at += width) parents[at / width] = e;
  }
  if (most === kinds.length) return { nodes, tags };
  const kept = parents.slice(0, end / width);
  return { nodes: nodes.slice(0, end), tags: kept.map((e) => tags[e]), parents: kept };
}

function writeQuadrilateral(
  mesh: Mesh,
  nodes: Int32Array,
  from: number,
  solids: SolidSplitter | undefined,
  out: Int32Array,
  at: number,
): number {
  const a = nodes[from],
    b = nodes[from + 1],
    c = nodes[from + 2],
    d = nodes[from + 3];
  const fromFirst = solids ? solids.cutsFromFirst(a, b, c, d) : firstDiagonalIsBetter(mesh, a, b, c, d);
  return writeTriangle(fromFirst ? a : b, c, d, out, writeTriangle(a, b, fromFirst ? c : d, out, at));
}

/** A quadrilateral with a repeated vertex is one triangle. */
function writeTriangle(a: number, b: number, c: number, out: Int32Array, at: number): number {
  if (a === b || b === c || c === a) return at;
  out[at] = a;
  out[at + 1] = b;
  out[at + 2] = c;
  return at + 3;
}

/** A diagonal whose two triangles are this much less alike than the other's would leave a sliver. */
const MIN_BALANCE = 0.2;
/** A rectangle's diagonals differ by round-off alone, which must not choose between them. */
const DIAGONAL_TIE = 1e-9;

/** The shorter diagonal, unless it leaves a triangle that is folded over or far smaller than the other would. */
function firstDiagonalIsBetter(mesh: Mesh, a: number, b: number, c: number, d: number): boolean {
  const first = balance(mesh, a, b, c, d),
    second = balance(mesh, b, c, d, a);
  if (Math.min(first, second) < MIN_BALANCE * Math.max(first, second)) return first > second;
  return squaredDistance(mesh, a, c) <= (1 + DIAGONAL_TIE) * squaredDistance(mesh, b, d);
}

/** The product of the normals of triangles a b c and a c d. */
function balance({ dim, points }: Mesh, a: number, b: number, c: number, d: number): number {
  let sum = 0;
  for (let i = 0; i < (dim === 2 ? 1 : 3); i++) {
    const j = (i + 1) % 3,
      x = points[dim * a + i],
      y = points[dim * a + j];
    const cx = points[dim * c + i] - x,
      cy = points[dim * c + j] - y;
    sum +=
      ((points[dim * b + i] - x) * cy - (points[dim * b + j] - y) * cx) *
      (cx * (points[dim * d + j] - y) - cy * (points[dim * d + i] - x));
  }
  return sum;
}

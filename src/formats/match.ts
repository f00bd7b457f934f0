// A solution that has points or cells of its own is matched to the mesh by where they lie.
import { InputError } from '../errors.js';
import { pickRows } from '../math/arrays.js';
import type { Elements } from '../mesh/elements.js';
import { mapFields } from '../mesh/fields.js';
import { type Dataset, type Fields, type Mesh, vertexCount } from '../mesh/mesh.js';
import type { Context } from '../runtime/context.js';
import { asBuffer } from './io/text.js';
import type { FieldSet } from './format.js';
import { CORNER_COUNTS } from './node-order.js';
import { Places, UNMATCHED } from './places.js';

/** Under another mesh's numbering, edges join points that lie far apart. Moving a mesh stretches them less than this. */
const MOST_STRETCH = 1.5;

/** The solution's fields in the order of the mesh's vertices and cells. */
export function matchSolution(solution: Dataset, mesh: Mesh, context: Context): FieldSet {
  const { mesh: other, fields, cellFields } = solution;
  const dim = Math.min(mesh.dim, other.dim);
  const [own, theirs] = [Places.of(mesh, dim), Places.of(other, dim)];
  const hasCells = mesh.cells.kinds.length > 0 && other.cells.kinds.length > 0;
  const moved = own.count === theirs.count ? own.countApart(theirs) : Infinity;
  if (moved === 0 && (!hasCells || sameElements(mesh.cells, other.cells))) return { fields, cellFields };

  const cellsOn = (points: Places): Int32Array | undefined =>
    hasCells ? own.centres(mesh.cells).findAmong(points.centres(other.cells), cellFields) : undefined;
  // Where the points agree, the mesh's own are taken, as the solution's may be rounded.
  let cells = cellsOn(moved === 0 ? own : theirs);
  let vertices =
    cells && isComplete(cells)
      ? verticesOfCells(mesh, own, other.cells, moved === 0 ? own : theirs, cells)
      : moved === 0
        ? inOrder(own.count)
        : own.findAmong(theirs, fields);
  const missing = countMissing(vertices, mesh);
  if (missing > 0) {
    const mayBeMoved = moved < Infinity && stretch(mesh, own, theirs) < MOST_STRETCH;
    if (mayBeMoved)
      cells = hasCells && sameElements(mesh.cells, other.cells) ? inOrder(mesh.cells.kinds.length) : cellsOn(own);
    if (!mayBeMoved || (cells && !isComplete(cells))) throw otherMesh(missing, own.count, theirs.count, 'vertices');
    const places = `The solution places ${moved} of the ${own.count} vertices elsewhere than the mesh does`;
    context.warn('points-differ', `${places}. It is taken for the same mesh moved, and matched by order.`);
    vertices = inOrder(own.count);
  } else if (new Set(vertices).size < theirs.count && !(cells && isComplete(cells))) {
    const surplus = `${theirs.count - new Set(vertices).size} of the solution's ${theirs.count} points`;
    context.warn('points-differ', `${surplus} are no vertices of the mesh, and their values are not used.`);
  }
  if (cellFields.size > 0 && !(cells && isComplete(cells))) {
    const count = mesh.cells.kinds.length;
    throw otherMesh(cells?.filter((cell) => cell < 0).length ?? count, count, other.cells.kinds.length, 'cells');
  }
  vertices.forEach((source, v) => source < 0 && (vertices[v] = theirs.nearestTo(own, v)));
  return {
    fields: reordered(fields, vertices, 'points', context),
    cellFields: cells ? reordered(cellFields, cells, 'cells', context) : cellFields,
  };
}

/** For a table with a row for each cell, and coordinates. They must be the centres. */
export function matchCellCentres({ mesh: cloud, fields }: Dataset, mesh: Mesh, context: Context): Fields | undefined {
  const dim = Math.min(mesh.dim, cloud.dim);
  const cells = Places.of(mesh, dim).centres(mesh.cells).findAmong(Places.of(cloud, dim), fields);
  return isComplete(cells) ? reordered(fields, cells, 'cells', context) : undefined;
}

const inOrder = (count: number): Int32Array => new Int32Array(count).map((_, k) => k);
const isComplete = (sources: Int32Array): boolean => !sources.includes(UNMATCHED);
const sameElements = (a: Elements, b: Elements): boolean =>
  asBuffer(a.kinds).equals(asBuffer(b.kinds)) && asBuffer(a.nodes).equals(asBuffer(b.nodes));

function otherMesh(differing: number, count: number, offered: number, things: string): InputError {
  return new InputError(
    offered === count ? 'other-mesh' : 'field-length',
    `the solution belongs to another mesh: it has ${offered} ${things}, and ${differing} of this mesh's ${count} ` +
      'are not among them. Give it with its own mesh, or carry it over with transfer',
  );
}

/** Only the cells tell apart the vertices on the two faces of a crack. */
function verticesOfCells(mesh: Mesh, own: Places, other: Elements, theirs: Places, cells: Int32Array): Int32Array {
  const { offsets, nodes } = mesh.cells;
  const sources = new Int32Array(own.count).fill(UNMATCHED);
  cells.forEach((source, cell) => {
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) {
      const v = nodes[k];
      if (sources[v] !== UNMATCHED) continue;
      let least = own.tolerance ** 2;
      for (let i = other.offsets[source]; i < other.offsets[source + 1]; i++) {
        const squared = own.squaredDistance(v, theirs, other.nodes[i]);
        if (squared <= least) [least, sources[v]] = [squared, other.nodes[i]];
      }
    }
  });
  return sources;
}

/** Solvers leave out the points that no cell uses, so those do not count; they get the nearest point's values. */
function countMissing(sources: Int32Array, mesh: Mesh): number {
  const used = new Uint8Array(vertexCount(mesh)).fill(mesh.cells.kinds.length > 0 ? 0 : 1);
  for (const node of mesh.cells.nodes) used[node] = 1;
  return sources.filter((source, v) => source === UNMATCHED && used[v]).length;
}

/** How much longer the mesh's edges are between the solution's points, for the size of the whole. */
function stretch({ cells: { kinds, offsets, nodes } }: Mesh, own: Places, theirs: Places): number {
  const length = (places: Places): number => {
    let sum = 0;
    kinds.forEach((kind, cell) => {
      for (let k = offsets[cell] + 1; k < offsets[cell] + CORNER_COUNTS[kind]; k++)
        sum += Math.sqrt(places.squaredDistance(nodes[k - 1], places, nodes[k]));
    });
    return sum / places.diameter;
  };
  return kinds.length > 0 ? length(theirs) / length(own) : 1;
}

function reordered(fields: Fields, sources: Int32Array, things: string, context: Context): Fields {
  if (fields.size > 0 && sources.some((source, k) => source !== k)) {
    context.warn('solution-reordered', `The solution numbers its ${things} otherwise; they were matched by position.`);
  }
  return mapFields(fields, ({ values, width }) => pickRows(values, width, sources));
}

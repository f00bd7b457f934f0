import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { KIND } from '../../mesh/elements.js';
import { firstOutside } from '../check.js';
import { KIND_DIMS, type MeshDraft, NODE_COUNTS, reorder } from '../draft.js';
import { addPolygon } from '../polygons.js';
import { orientPrisms } from '../prisms.js';
import { type Grid, KIND_OF_TYPE, PIXEL, POLY_LINE, POLY_VERTEX, POLYGON, STRIP, VERTEX, VOXEL } from './grid.js';

/** The kinds that a Lagrange cell, of type 68 and up, may be: linear, then quadratic where the order is the same. */
const LAGRANGE = [
  [KIND.line, KIND.line3],
  [KIND.triangle, KIND.triangle6],
  [KIND.quadrilateral, KIND.quadrilateral9],
  [KIND.tetrahedron, KIND.tetrahedron10],
  [KIND.hexahedron],
  [KIND.prism],
  [KIND.pyramid],
];
const FIRST_LAGRANGE = 68;
const VOXEL_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];
const PIXEL_ORDER = VOXEL_ORDER.slice(0, 4);

/**
 * Adds a grid's cells to the draft. Each gets its index in the grid as its tag, by which its data can be found. Gives
 * the cells that are only vertices.
 */
export function addCells(grid: Grid, draft: MeshDraft, context: Context): number[] {
  const { types, offsets, nodes } = grid;
  const add = (kind: number, cell: number, from: number): number => {
    const list = draft.listOf(kind);
    // Room for all that are left costs nothing until it is written to.
    if (list.count === 0) list.reserve(types.length - cell, nodes.length - from);
    const at = list.add(kind, cell);
    for (let i = 0; i < NODE_COUNTS[kind]; i++) {
      list.nodes[at + i] = nodes[from + i];
    }
    return at;
  };
  let reduced = false;
  const vertexCells: number[] = [];
  const adopted = adoptFirstRun(grid, draft);
  checkCells(grid, adopted);
  for (let cell = adopted; cell < types.length; cell++) {
    const type = types[cell];
    const from = offsets[cell];
    const size = offsets[cell + 1] - from;
    if (type === 0) continue;
    if (type === VERTEX || type === POLY_VERTEX) vertexCells.push(cell);
    else if (type === POLYGON) addPolygon(draft, nodes.subarray(from, from + size), cell, context);
    else if (type === POLY_LINE) for (let i = 0; i + 1 < size; i++) add(KIND.line, cell, from + i);
    else if (type === STRIP) {
      for (let i = 0; i + 2 < size; i++) {
        const at = add(KIND.triangle, cell, from + i);
        if (i % 2 === 1) reorder(draft.lists[2].nodes, at, [1, 0]);
      }
    } else {
      const kind = kindOf(type, size, cell);
      reduced ||= size > NODE_COUNTS[kind];
      const at = add(kind, cell, from);
      if (type === PIXEL || type === VOXEL)
        reorder(draft.lists[KIND_DIMS[kind]].nodes, at, type === PIXEL ? PIXEL_ORDER : VOXEL_ORDER);
    }
  }
  if (reduced) context.warn('quadratic-reduced', 'Only the corners of the Lagrange cells of high order are read.');
  orientPrisms(draft, context);
  return vertexCells;
}

/** Refuses offsets and indices that lead nowhere, from the `first` cell on. */
export function checkCells({ points, types, offsets, nodes }: Grid, first = 0): void {
  const pointCount = points.length / 3;
  for (let cell = first; cell < types.length; cell++) {
    const [from, to] = [offsets[cell], offsets[cell + 1]];
    if (!(from === from >>> 0 && to >= from && to <= nodes.length)) {
      throw new InputError('malformed-file', `the offsets of cell ${cell} lie outside the connectivity`);
    }
    for (let k = from; k < to; k++) {
      if (nodes[k] === nodes[k] >>> 0 && nodes[k] < pointCount) continue;
      const problem = `cell ${cell} uses point ${nodes[k]}, but points run from 0 to ${pointCount - 1}`;
      throw new InputError('index-out-of-range', problem);
    }
  }
}

/** Most files start with all their cells, of one kind: the mesh can share those indices. Gives how many cells. */
function adoptFirstRun({ points, types, offsets, nodes }: Grid, draft: MeshDraft): number {
  const kind = KIND_OF_TYPE[types[0]] ?? -1;
  if (kind < 0 || !(nodes instanceof Int32Array) || offsets[0] !== 0) return 0;
  const width = NODE_COUNTS[kind];
  let count = 0;
  while (count < types.length && types[count] === types[0] && offsets[count + 1] === (count + 1) * width) count++;
  const shared = nodes.subarray(0, count * width);
  if (shared.length < count * width || firstOutside(shared, points.length / 3) >= 0) return 0;
  const list = draft.listOf(kind);
  list.nodes = shared;
  list.addRun(kind, count);
  for (let cell = 0; cell < count; cell++) list.tags[cell] = cell;
  return count;
}

function kindOf(type: number, size: number, cell: number): number {
  let kind = KIND_OF_TYPE[type] ?? -1;
  if (kind >= 0 && size === NODE_COUNTS[kind]) return kind;
  const lagrange = LAGRANGE[type - FIRST_LAGRANGE] as number[] | undefined;
  if (lagrange) kind = lagrange.find((each) => NODE_COUNTS[each] === size) ?? lagrange[0];
  else if (type === PIXEL) kind = KIND.quadrilateral;
  else if (type === VOXEL) kind = KIND.hexahedron;
  if (kind < 0) {
    const advice = 'turn polyhedra into simplices first, as with the Tetrahedralize filter';
    throw new InputError(
      'unsupported-element',
      `cell ${cell} has type ${type} and ${size} points, which is not supported; ${advice}`,
    );
  }
  if (lagrange ? size >= NODE_COUNTS[kind] : size === NODE_COUNTS[kind]) return kind;
  throw new InputError('invalid-element', `cell ${cell} has ${size} points, but type ${type} has ${NODE_COUNTS[kind]}`);
}

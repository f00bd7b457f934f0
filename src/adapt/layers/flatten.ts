// A wall is slow to remesh under thin cells, since each move along it must push a column. So each of the input's
// stacks is first made one tall cell: the vertices up its columns are merged into their tops.
import { pickRows } from '../../math/arrays.js';
import { vertexCount } from '../../mesh/mesh.js';
import { cellNeighbours } from '../../mesh/neighbours.js';
import { cellOrientation } from '../../mesh/orientation.js';
import { cellsOf, mapSimplexArrays, type Simplices } from '../../remesh/mesh-arrays.js';
import { Remesher } from '../../remesh/remesher.js';
import { rowOf } from './wall.js';
import type { WorkingMesh } from './working-mesh.js';

/**
 * A remesher whose mesh and background both lack the columns' inner vertices. They keep their numbers, which are the
 * input's, as `origin` shows.
 */
export function withoutRows({ problem, context }: Remesher, mesh: WorkingMesh, columns: number[][]): Remesher {
  const { arrays } = mesh,
    { dim, origin } = arrays,
    merged = mergedIntoTops(mesh, columns, vertexCount(problem.background));
  const simplices = arrays.simplices.map((all, k) => remaining(all, k + 1, merged));
  const cells = simplices[dim - 1].nodes.map((v) => origin[v]),
    backgroundCell = arrays.backgroundCell.slice();
  simplices[dim - 1].nodes.forEach((v, at) => (backgroundCell[v] = Math.floor(at / (dim + 1))));
  const background = {
    ...problem.background,
    cells,
    neighbours: cellNeighbours(dim, cells, vertexCount(problem.background)),
  };
  // The metric is the same throughout the layer, so it need not bend with the wall.
  const curved = problem.curved && {
    ...problem.curved,
    walls: { ...problem.curved.walls, wallOf: new Int32Array(cells.length / (dim + 1)).fill(-1) },
  };
  const matches = arrays.matches?.map((list) => list.filter((_, k) => merged[list[k - (k % 2)]] === list[k - (k % 2)]));
  return new Remesher({ ...problem, background, curved }, { ...arrays, simplices, backgroundCell, matches }, context);
}

/** For each vertex, the one that stands for it. Columns stay whole where merging would turn a cell over. */
function mergedIntoTops(mesh: WorkingMesh, inputColumns: number[][], inputVertices: number): Int32Array {
  const { dim, points, origin, classDim } = mesh.arrays,
    { nodes } = cellsOf(mesh.arrays);
  const numbers = new Int32Array(inputVertices),
    merged = origin.map((_, v) => v),
    pairing = mesh.pairing();
  origin.forEach((input, v) => (numbers[input] = v));
  const held = heldVertices(mesh),
    columnOf = new Map<number, number[]>();
  for (const column of inputColumns.map((own) => own.slice(1).map((v) => numbers[v]))) {
    if (column.some((v) => held[v] || classDim[v] !== classDim[column[0]])) continue;
    for (const v of column) {
      merged[v] = column.at(-1)!;
      columnOf.set(v, column);
    }
  }
  for (let changed = true; changed;) {
    changed = false;
    const restore = (v: number): void => {
      for (const w of columnOf.get(v) ?? []) if (merged[w] !== w) [merged[w], changed] = [w, true];
    };
    const now = nodes.map((v) => merged[v]);
    for (let cell = 0; cell < mesh.count(dim); cell++) {
      const corners = rowOf(now, dim + 1, cell);
      if (!isCollapsed(corners) && cellOrientation(dim, points, now, cell) <= 0)
        mesh.corners(dim, cell).forEach(restore);
    }
    for (const v of columnOf.keys())
      if (pairing.copiesOf(v).some((copy) => (merged[copy] === copy) !== (merged[v] === v))) restore(v);
  }
  return merged;
}

/** Marks the corners, and the vertices of what is curved or frozen. */
function heldVertices(mesh: WorkingMesh): Uint8Array {
  const { dim, classDim } = mesh.arrays,
    held = classDim.map((level) => +(level === 0));
  for (let level = 1; level < dim; level++) {
    for (const element of mesh.where(level, (one) => mesh.isCurved(level, one)))
      for (const v of mesh.corners(level, element)) held[v] = 1;
  }
  return held;
}

const isCollapsed = (corners: Int32Array): boolean => corners.some((v, i) => corners.indexOf(v) < i);

function remaining(simplices: Simplices, level: number, merged: Int32Array): Simplices {
  const nodes = simplices.nodes.map((v) => merged[v]);
  const kept = simplices.entity
    .map((_, element) => element)
    .filter((element) => !isCollapsed(rowOf(nodes, level + 1, element)));
  return mapSimplexArrays({ ...simplices, nodes }, level, (array, width) => pickRows(array, width, kept));
}

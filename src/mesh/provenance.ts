import { elementHolding, elementsAroundVertices } from './adjacency.js';
import { type SimplexMesh, vertexCount } from './mesh.js';

/** Where the vertices of a new mesh came from. */
export interface Provenance {
  /** Each vertex's number in the input mesh, or -1 if it is new or has moved. */
  origin: Int32Array;
  /** The input cell that holds each vertex. */
  backgroundCell: Int32Array;
}

/** For each new cell, the input cell that has the same vertices, or -1. */
export function survivingCells(input: SimplexMesh, cells: Int32Array, origin: Int32Array): Int32Array {
  const width = input.dim + 1,
    around = elementsAroundVertices(input.cells, width, vertexCount(input));
  return new Int32Array(cells.length / width).map((_, cell) => {
    const vertices = cells.slice(width * cell, width * (cell + 1)).map((v) => origin[v]);
    return vertices.includes(-1) ? -1 : elementHolding(around, input.cells, width, vertices);
  });
}

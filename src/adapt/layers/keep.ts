// Layers that are kept are remeshed round as frozen simplices, and put back whole afterwards.
import { ELEMENT_KINDS, KIND } from '../../mesh/elements.js';
import { orientCells } from '../../mesh/orient.js';
import { survivingCells } from '../../mesh/provenance.js';
import { cornerNodes } from '../../mesh/sides.js';
import { cellsOf, type MeshArrays } from '../../remesh/mesh-arrays.js';
import { survivors } from '../marks.js';
import type { WholeCells } from './join.js';
import { isLayerKind, type Peeled } from './peel.js';

/** The input's quadrilaterals and solids on the new vertices, if they are to be put back. */
export function keptLayers({ given, prepared, keptCells }: Peeled, arrays: MeshArrays): WholeCells | undefined {
  if (!keptCells) return undefined;
  const { cells } = orientCells(given, isLayerKind),
    numbers = survivors(arrays, given.points.length / given.dim);
  const origin = cells.tags.map((_, cell) => cell).filter((cell) => keptCells[cell]);
  const wholeOfInput = new Int32Array(cells.tags.length).fill(-1);
  origin.forEach((cell, whole) => (wholeOfInput[cell] = whole));
  return {
    cells: Array.from(origin, (cell) => ({
      kind: KIND[ELEMENT_KINDS[cells.kinds[cell]].linear],
      nodes: cornerNodes(cells, cell).map((v) => numbers[v]),
    })),
    origin,
    wholeOf: survivingCells(prepared.mesh, cellsOf(arrays).nodes, arrays.origin).map((old) =>
      old < 0 ? -1 : wholeOfInput[prepared.parentCell![old]],
    ),
  };
}

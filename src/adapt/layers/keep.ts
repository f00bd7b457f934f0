// Layers that are kept are remeshed round as frozen simplices, and put back whole afterwards.
import { ELEMENT_KINDS, type Elements, KIND, type KindName } from '../../mesh/elements.js';
import type { Mesh } from '../../mesh/mesh.js';
import { survivingCells } from '../../mesh/provenance.js';
import { cellVolume } from '../../mesh/simplex.js';
import { cellsOf, type MeshArrays } from '../../remesh/mesh-arrays.js';
import { cornerNodes, survivors } from '../marks.js';
import type { Element, WholeCells } from './join.js';
import { isLayerKind, type Peeled } from './peel.js';

/** The node order that turns a cell inside out. */
const MIRRORED: Partial<Record<KindName, number[]>> = {
  quadrilateral: [0, 3, 2, 1],
  pyramid: [0, 3, 2, 1, 4],
  prism: [3, 4, 5, 0, 1, 2],
  hexahedron: [4, 5, 6, 7, 0, 1, 2, 3],
};

/** The input's quadrilaterals and solids on the new vertices, if they are to be put back. */
export function keptLayers(given: Mesh, { prepared, keepsLayers }: Peeled, arrays: MeshArrays): WholeCells | undefined {
  if (!keepsLayers) return undefined;
  const { dim, cells } = given,
    parentCell = prepared.parentCell!;
  const numbers = survivors(arrays, given.points.length / dim);
  const turns = new Float64Array(cells.tags.length),
    { givenCells } = prepared;
  parentCell.forEach((parent, cell) => (turns[parent] += cellVolume(dim, given.points, givenCells, cell)));

  const origin = cells.tags.map((_, cell) => cell).filter((cell) => isLayerKind(cells.kinds[cell]));
  const wholeOfInput = new Int32Array(cells.tags.length).fill(-1);
  origin.forEach((cell, whole) => (wholeOfInput[cell] = whole));
  return {
    cells: Array.from(origin, (cell) => wholeCell(cells, cell, numbers, turns[cell] < 0)),
    origin,
    wholeOf: survivingCells(prepared.mesh, cellsOf(arrays).nodes, arrays.origin).map((old) =>
      old < 0 ? -1 : wholeOfInput[parentCell[old]],
    ),
  };
}

function wholeCell(cells: Elements, cell: number, numbers: Int32Array, insideOut: boolean): Element {
  const { linear } = ELEMENT_KINDS[cells.kinds[cell]],
    nodes = cornerNodes(cells, cell).map((v) => numbers[v]);
  return {
    kind: KIND[linear],
    nodes: insideOut ? Int32Array.from(MIRRORED[linear]!, (i) => nodes[i]) : nodes,
    tag: cells.tags[cell],
  };
}

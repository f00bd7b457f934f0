// Quadrilaterals and solids are remeshed round as frozen simplices, and put back whole afterwards.
import { grown, pickRows } from '../../math/arrays.js';
import { ELEMENT_KINDS, type Elements, KIND, type KindName, simplexKind } from '../../mesh/elements.js';
import { mapFields } from '../../mesh/fields.js';
import type { Dataset, Mesh } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { cellVolume } from '../../mesh/simplex.js';
import { SOLID_FACES } from '../../mesh/solids.js';
import { splitIntoSimplices } from '../../mesh/split.js';
import type { Draft } from '../../remesh/draft.js';
import type { Layout } from '../../remesh/start.js';
import { cornerNodes, keyOf, survivors } from './marks.js';

/** The node order that turns a cell inside out. */
const MIRRORED: Partial<Record<KindName, number[]>> = {
  quadrilateral: [0, 3, 2, 1],
  pyramid: [0, 3, 2, 1, 4],
  prism: [3, 4, 5, 0, 1, 2],
  hexahedron: [4, 5, 6, 7, 0, 1, 2, 3],
};

export const isLayerKind = (kind: number): boolean =>
  KIND[ELEMENT_KINDS[kind].linear] !== simplexKind(ELEMENT_KINDS[kind].dim);

/** Only if all of them are frozen: a whole cell beside a split one would not conform. */
export function keepsLayers(given: Mesh, { mesh, parentCell }: Prepared, { frozen }: Layout): boolean {
  if (!parentCell || !frozen.cells || mesh.points.length !== given.points.length) return false;
  return (
    given.cells.kinds.some(isLayerKind) &&
    parentCell.every((parent, cell) => frozen.cells![cell] || !isLayerKind(given.cells.kinds[parent]))
  );
}

/** Replaces the pieces of each layer cell and facet in the adapted dataset with the whole, listed after the simplices. */
export function restoreLayers(input: Dataset, adapted: Dataset, draft: Draft): Dataset {
  const { dim } = draft,
    split = splitIntoSimplices(input.mesh);
  const numbers = survivors(draft, input.mesh.points.length / dim);
  const turns = new Float64Array(input.mesh.cells.tags.length);
  split.parentCell!.forEach((parent, cell) => (turns[parent] += cellVolume(dim, split.points, split.cells, cell)));
  const wholes = input.mesh.cells.tags
    .map((_, cell) => cell)
    .filter((cell) => isLayerKind(input.mesh.cells.kinds[cell]));
  const layer = Array.from(wholes, (cell) => wholeCell(input.mesh.cells, cell, numbers, turns[cell] < 0));
  const pieces = split
    .parentCell!.map((_, piece) => piece)
    .filter((piece) => isLayerKind(input.mesh.cells.kinds[split.parentCell![piece]]));
  const keys = new Set(
    Array.from(pieces, (piece) =>
      keyOf(split.cells.subarray((dim + 1) * piece, (dim + 1) * (piece + 1)).map((v) => numbers[v])),
    ),
  );
  const { cells, facets } = adapted.mesh;
  const simplices = cells.tags
    .map((_, e) => e)
    .filter((e) => draft.origin[cells.nodes[cells.offsets[e]]] < 0 || !keys.has(keyOf(cornerNodes(cells, e))));
  const cellFields = mapFields(adapted.cellFields, ({ values, width }, name) => {
    const joined = new Float64Array(width * (simplices.length + wholes.length));
    joined.set(pickRows(values, width, simplices));
    joined.set(pickRows(input.cellFields.get(name)!.values, width, wholes), width * simplices.length);
    return joined;
  });
  return {
    ...adapted,
    cellFields,
    mesh: { ...adapted.mesh, cells: withAppended(cells, simplices, layer), facets: withQuadrilaterals(facets, layer) },
  };
}

interface Element {
  kind: number;
  nodes: Int32Array;
  tag: number;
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

/** Joins the pairs of triangles that halve a face of a whole solid. */
function withQuadrilaterals(facets: Elements, layer: Element[]): Elements {
  const faceOfHalf = new Map<string, Int32Array>();
  for (const { kind, nodes } of layer) {
    for (const corners of SOLID_FACES[kind]?.filter(({ length }) => length === 4) ?? []) {
      const face = Int32Array.from(corners, (i) => nodes[i]);
      for (let skip = 0; skip < 4; skip++) faceOfHalf.set(keyOf(face.filter((_, i) => i !== skip)), face);
    }
  }
  const faces = new Map<Int32Array, Element>();
  const triangles = facets.tags
    .map((_, f) => f)
    .filter((f) => {
      const nodes = faceOfHalf.get(keyOf(cornerNodes(facets, f)));
      if (nodes) faces.set(nodes, { kind: KIND.quadrilateral, nodes, tag: facets.tags[f] });
      return !nodes;
    });
  return withAppended(facets, triangles, [...faces.values()]);
}

/** The chosen ones of some simplices, then other elements. */
function withAppended(simplices: Elements, chosen: Int32Array, others: Element[]): Elements {
  const width = simplices.offsets[1],
    count = chosen.length + others.length;
  const kinds = new Uint8Array(count).fill(simplices.kinds[0]),
    tags = grown(pickRows(simplices.tags, 1, chosen), count);
  const offsets = new Int32Array(count + 1).map((_, e) => width * e);
  const nodes = grown(
    pickRows(simplices.nodes, width, chosen),
    others.reduce((sum, other) => sum + other.nodes.length, width * chosen.length),
  );
  others.forEach((other, k) => {
    const at = chosen.length + k;
    nodes.set(other.nodes, offsets[at]);
    [kinds[at], tags[at], offsets[at + 1]] = [other.kind, other.tag, offsets[at] + other.nodes.length];
  });
  return { kinds, offsets, nodes, tags };
}

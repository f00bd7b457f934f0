// Quadrilaterals and solids are remeshed round as frozen simplices, and put back whole afterwards.
import { pickRows } from '../../math/arrays.js';
import { ELEMENT_KINDS, type Elements, KIND, type KindName, simplexKind } from '../../mesh/elements.js';
import { mapFields } from '../../mesh/fields.js';
import type { Dataset, Mesh } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { cellVolume } from '../../mesh/simplex.js';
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
  const cells = reunite(
    input.mesh.cells,
    split.cells,
    split.parentCell!,
    adapted.mesh.cells,
    numbers,
    (cell) => turns[cell] < 0,
  );
  const facets =
    split.parentFacet &&
    reunite(input.mesh.facets, split.facets, split.parentFacet, adapted.mesh.facets, numbers, () => false);
  const cellFields = mapFields(adapted.cellFields, ({ values, width }, name) => {
    const joined = new Float64Array(width * cells.elements.tags.length);
    joined.set(pickRows(values, width, cells.simplices));
    joined.set(pickRows(input.cellFields.get(name)!.values, width, cells.wholes), width * cells.simplices.length);
    return joined;
  });
  return {
    ...adapted,
    cellFields,
    mesh: { ...adapted.mesh, cells: cells.elements, facets: facets?.elements ?? adapted.mesh.facets },
  };
}

function reunite(
  old: Elements,
  pieces: Int32Array,
  parents: Int32Array,
  fresh: Elements,
  numbers: Int32Array,
  isInsideOut: (element: number) => boolean,
): { elements: Elements; simplices: Int32Array; wholes: Int32Array } {
  const width = pieces.length / parents.length;
  const keys = new Set<string>(),
    onLayer = new Set<number>();
  parents.forEach((parent, piece) => {
    if (!isLayerKind(old.kinds[parent])) return;
    const vertices = pieces.subarray(width * piece, width * piece + width).map((v) => numbers[v]);
    keys.add(keyOf(vertices));
    for (const v of vertices) onLayer.add(v);
  });
  const simplices = fresh.tags
    .map((_, e) => e)
    .filter((e) => !onLayer.has(fresh.nodes[width * e]) || !keys.has(keyOf(cornerNodes(fresh, e))));
  const wholes = old.tags.map((_, e) => e).filter((e) => isLayerKind(old.kinds[e]));
  const count = simplices.length + wholes.length;
  const kinds = new Uint8Array(count).fill(simplexKind(width - 1)),
    tags = new Int32Array(count);
  const offsets = new Int32Array(count + 1).map((_, e) => width * e),
    nodes = new Int32Array(width * simplices.length + 8 * wholes.length);
  tags.set(pickRows(fresh.tags, 1, simplices));
  nodes.set(pickRows(fresh.nodes, width, simplices));
  wholes.forEach((e, k) => {
    const at = simplices.length + k,
      { linear } = ELEMENT_KINDS[old.kinds[e]];
    const vertices = cornerNodes(old, e).map((v) => numbers[v]);
    nodes.set(isInsideOut(e) ? MIRRORED[linear]!.map((i) => vertices[i]) : vertices, offsets[at]);
    [kinds[at], tags[at], offsets[at + 1]] = [KIND[linear], old.tags[e], offsets[at] + vertices.length];
  });
  return { elements: { kinds, offsets, tags, nodes: nodes.slice(0, offsets[count]) }, simplices, wholes };
}

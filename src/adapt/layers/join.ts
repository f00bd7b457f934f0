// The remesher sees a layer's cells as simplices. This puts them together again.
import { grown, pickRows } from '../../math/arrays.js';
import { type Elements, KIND } from '../../mesh/elements.js';
import { mapFields } from '../../mesh/fields.js';
import type { Dataset } from '../../mesh/mesh.js';
import { SOLID_FACES } from '../../mesh/solids.js';
import { cornerNodes, keyOf } from '../marks.js';

export interface Element {
  kind: number;
  nodes: Int32Array;
  tag: number;
}

/** Cells that stand for several simplices each. */
export interface WholeCells {
  cells: Element[];
  /** For each of them: its number in the input mesh. */
  origin: Int32Array;
  /** For each simplex: the whole cell that it is a piece of, or -1. */
  wholeOf: Int32Array;
}

/** Replaces the pieces of each layer cell and facet with the whole, listed after the simplices. */
export function joinLayers(adapted: Dataset, layers: WholeCells | undefined, input: Dataset): Dataset {
  if (!layers) return adapted;
  const { cells, facets } = adapted.mesh,
    { origin, wholeOf } = layers;
  const simplices = wholeOf.map((_, simplex) => simplex).filter((simplex) => wholeOf[simplex] < 0);
  const cellFields = mapFields(adapted.cellFields, ({ values, width }, name) => {
    const joined = new Float64Array(width * (simplices.length + origin.length));
    joined.set(pickRows(values, width, simplices));
    joined.set(pickRows(input.cellFields.get(name)!.values, width, origin), width * simplices.length);
    return joined;
  });
  return {
    ...adapted,
    cellFields,
    mesh: {
      ...adapted.mesh,
      cells: withAppended(cells, simplices, layers.cells),
      facets: withQuadrilaterals(facets, layers.cells),
    },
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

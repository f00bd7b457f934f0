// The remesher sees a layer's cells as simplices. This puts them together again.
import { grown, pickRows } from '../../math/arrays.js';
import { type Elements, KIND } from '../../mesh/elements.js';
import { mapFields } from '../../mesh/fields.js';
import type { Dataset } from '../../mesh/mesh.js';
import { cornerNodes, keyOf } from '../../mesh/sides.js';
import { cellVolume } from '../../mesh/simplex.js';
import { SOLID_FACES } from '../../mesh/solids.js';
import { rowOf } from './wall.js';

export interface Element {
  kind: number;
  nodes: Int32Array;
}
type Tagged = Element & { tag: number };

/** Cells that stand for several simplices each. */
export interface WholeCells {
  cells: Element[];
  /** For each of them: its number in the input mesh, or -1 if it is new. */
  origin: Int32Array;
  /** For each simplex: the whole cell that it is a piece of, or -1. */
  wholeOf: Int32Array;
}

/** Replaces the pieces of each layer cell and facet with the whole, listed after the simplices. */
export function joinLayers(adapted: Dataset, sets: WholeCells[], input: Dataset): Dataset {
  const { dim, points, cells, facets } = adapted.mesh;
  const wholes = sets.flatMap((set) => {
    const own = set.cells.map((cell, k) => ({ ...cell, origin: set.origin[k], pieces: [] as number[], tag: 0 }));
    set.wholeOf.forEach((whole, simplex) => whole >= 0 && own[whole].pieces.push(simplex));
    for (const whole of own) whole.tag = cells.tags[whole.pieces[0]];
    return own;
  });
  if (wholes.length === 0) return adapted;
  const simplices = cells.tags
    .map((_, simplex) => simplex)
    .filter((simplex) => sets.every(({ wholeOf }) => wholeOf[simplex] < 0));
  const cellFields = mapFields(adapted.cellFields, ({ values, width, integer }, name) => {
    const joined = grown(pickRows(values, width, simplices), width * (simplices.length + wholes.length));
    wholes.forEach(({ origin, pieces }, k) => {
      const row = rowOf(joined, width, simplices.length + k);
      if (origin >= 0) return row.set(rowOf(input.cellFields.get(name)!.values, width, origin));
      const volumes = pieces.map((piece) => cellVolume(dim, points, cells.nodes, piece)),
        total = volumes.reduce((sum, one) => sum + one);
      const largest = rowOf(values, width, pieces[volumes.indexOf(Math.max(...volumes))]);
      row.set(
        integer
          ? largest
          : largest.map((own, i) =>
              pieces.reduce((sum, piece, p) => sum + (volumes[p] / total) * (values[width * piece + i] - own), own),
            ),
      );
    });
    return joined;
  });
  const mesh = {
    ...adapted.mesh,
    cells: withAppended(cells, simplices, wholes),
    facets: withQuadrilaterals(facets, wholes),
  };
  return { ...adapted, cellFields, mesh };
}

/** Joins the pairs of triangles that halve a face of a whole solid. */
function withQuadrilaterals(facets: Elements, layer: Element[]): Elements {
  const onFacets = new Set(facets.nodes),
    faceOfHalf = new Map<string, Int32Array>();
  for (const { kind, nodes } of layer) {
    for (const corners of SOLID_FACES[kind]?.filter(({ length }) => length === 4) ?? []) {
      if (!corners.every((i) => onFacets.has(nodes[i]))) continue;
      const face = Int32Array.from(corners, (i) => nodes[i]);
      for (let skip = 0; skip < 4; skip++) faceOfHalf.set(keyOf(face.filter((_, i) => i !== skip)), face);
    }
  }
  const faces = new Map<Int32Array, Tagged>();
  const triangles = facets.tags
    .map((_, f) => f)
    .filter((f) => {
      const half = cornerNodes(facets, f),
        face = faceOfHalf.get(keyOf(half));
      if (!face) return true;
      // The face turns as its halves do.
      const [a, b, c] = Array.from(half, (v) => face.indexOf(v)),
        agrees = (b - a + 4) % 4 < (c - a + 4) % 4;
      faces.set(face, { kind: KIND.quadrilateral, nodes: agrees ? face : face.toReversed(), tag: facets.tags[f] });
      return false;
    });
  return withAppended(facets, triangles, [...faces.values()]);
}

/** The chosen ones of some simplices, then other elements. */
function withAppended(simplices: Elements, chosen: Int32Array, others: Tagged[]): Elements {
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

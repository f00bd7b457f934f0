import { NONE, ON_POOR_CELL, ON_SEAM } from '../../kernel/shared.js';
import { orderByKey, pickRows } from '../../math/arrays.js';
import { cellsOf, type Draft, type DraftVertices, pickVertices, type Simplices } from '../draft.js';

const SHARED = -2;

/** The simplices of one dimension, sorted by part. Those of part p are `order[starts[p]]` up to `order[starts[p + 1]]`. */
interface Sorted {
  order: Int32Array;
  starts: Int32Array;
}

/** A draft divided into parts that can be changed apart from one another and joined again. */
export interface Division {
  draft: Draft;
  count: number;
  /** For each vertex: its part, or SHARED. */
  owner: Int32Array;
  sorted: Sorted[];
}

/** The cells whose part is `count` belong to none, and stay as they are. */
export function divide(draft: Draft, partOf: Uint16Array, count: number): Division {
  const { dim } = draft,
    { nodes } = cellsOf(draft);
  const owner = new Int32Array(draft.rank.length).fill(NONE);
  for (let cell = 0, at = 0; cell < partOf.length; cell++) {
    for (let i = 0; i <= dim; i++, at++) {
      const v = nodes[at];
      owner[v] = owner[v] === NONE || owner[v] === partOf[cell] ? partOf[cell] : SHARED;
    }
  }
  const sorted = draft.simplices.map((simplices, k) =>
    sortByPart(k + 1 === dim ? partOf : partsOf(simplices, k + 2, owner, count), count + 1),
  );
  return { draft, count, owner, sorted };
}

/** A facet or ridge goes with any vertex that one part has alone. With none it cannot change, and stays behind. */
function partsOf({ nodes, entity }: Simplices, width: number, owner: Int32Array, behind: number): Uint16Array {
  const parts = new Uint16Array(entity.length).fill(behind);
  for (let at = 0; at < nodes.length; at++) if (owner[nodes[at]] !== SHARED) parts[(at / width) | 0] = owner[nodes[at]];
  return parts;
}

/** In a part, `origin` is the vertex's number in the whole, and vertices between parts are marked ON_SEAM. */
export function extractPart(division: Division, part: number): Draft {
  const { draft, owner } = division;
  const simplices = draft.simplices.map((_, k) => simplicesOf(division, part, k));
  const origin = renumberLocally(simplices.map(({ nodes }) => nodes).reverse(), owner.length);
  const vertices = { ...pickVertices(draft, origin), origin };
  for (let v = 0; v < origin.length; v++) if (owner[origin[v]] === SHARED) vertices.flags[v] |= ON_SEAM;
  return { ...vertices, simplices };
}

/** Some cells alone, to be measured. `origin` is each vertex's number in the whole. */
export function extractCells(draft: Draft, cells: Int32Array): Draft {
  const { dim } = draft,
    nodes = pickRows(cellsOf(draft).nodes, dim + 1, cells);
  const origin = renumberLocally([nodes], draft.rank.length),
    none = { nodes: new Int32Array(0), entity: new Int32Array(0) };
  const simplices = draft.simplices.map((_, k) =>
    k + 1 < dim ? none : { nodes, entity: new Int32Array(cells.length) },
  );
  return { ...pickVertices(draft, origin), origin, simplices };
}

/** Numbers the vertices in these lists by first use, in place, and returns their old numbers. */
function renumberLocally(lists: Int32Array[], vertices: number): Int32Array {
  // One more than the new number: untouched zeros cost no memory.
  const numbers = new Int32Array(vertices),
    old = new Int32Array(lists[0].length);
  let count = 0;
  for (const nodes of lists) {
    for (let at = 0; at < nodes.length; at++) {
      if (numbers[nodes[at]] === 0) old[(numbers[nodes[at]] = ++count) - 1] = nodes[at];
      nodes[at] = numbers[nodes[at]] - 1;
    }
  }
  return old.slice(0, count);
}

/** The whole, and the vertices of it that lay between parts. */
export function joinParts(division: Division, parts: Draft[]): { draft: Draft; seam: number[] } {
  const { draft, owner, count } = division;
  const numbers = new Int32Array(owner.length),
    kept = new Int32Array(owner.length),
    seam: number[] = [];
  let keptCount = 0;
  for (let v = 0; v < owner.length; v++) {
    if (owner[v] === SHARED) seam.push(keptCount);
    if (owner[v] === SHARED || owner[v] === count) kept[(numbers[v] = keptCount++)] = v;
  }
  let total = keptCount;
  const partNumbers = parts.map(({ origin }) => {
    const to = new Int32Array(origin.length);
    for (let v = 0; v < to.length; v++)
      to[v] = origin[v] !== NONE && owner[origin[v]] === SHARED ? numbers[origin[v]] : total++;
    return to;
  });
  // Rows past the kept ones are placeholders until the parts fill them.
  const rows = new Int32Array(total);
  rows.set(kept.subarray(0, keptCount));
  const whole = pickVertices(draft, rows);
  parts.forEach((part, p) => copyVertices(part, partNumbers[p], keptCount, draft.origin, whole));
  const simplices = draft.simplices.map((_, k) =>
    concatenate(
      [simplicesOf(division, count, k), ...parts.map((part) => part.simplices[k])],
      [numbers, ...partNumbers],
    ),
  );
  return { draft: { ...whole, simplices }, seam };
}

function copyVertices(
  part: Draft,
  numbers: Int32Array,
  firstOwn: number,
  origins: Int32Array,
  whole: DraftVertices,
): void {
  const { dim } = part;
  for (let v = 0; v < numbers.length; v++) {
    const w = numbers[v];
    if (w < firstOwn) {
      whole.flags[w] |= part.flags[v] & ON_POOR_CELL;
      continue;
    }
    for (let k = 0; k < dim; k++) whole.points[dim * w + k] = part.points[dim * v + k];
    whole.rank[w] = part.rank[v];
    whole.flags[w] = part.flags[v];
    whole.host[w] = part.host[v];
    whole.anchor[w] = part.anchor[v];
    whole.origin[w] = part.origin[v] === NONE ? NONE : origins[part.origin[v]];
  }
}

function simplicesOf({ sorted, draft }: Division, part: number, k: number): Simplices {
  const { order, starts } = sorted[k],
    { nodes, entity } = draft.simplices[k];
  const rows = order.subarray(starts[part], starts[part + 1]);
  return { nodes: pickRows(nodes, k + 2, rows), entity: pickRows(entity, 1, rows) };
}

function sortByPart(partOf: Uint16Array, parts: number): Sorted {
  const starts = new Int32Array(parts + 1);
  for (let s = 0; s < partOf.length; s++) starts[partOf[s] + 1]++;
  for (let part = 0; part < parts; part++) starts[part + 1] += starts[part];
  return { order: orderByKey(partOf, partOf.length, parts), starts };
}

function concatenate(lists: Simplices[], numbers: Int32Array[]): Simplices {
  const nodes = new Int32Array(lists.reduce((sum, list) => sum + list.nodes.length, 0));
  const entity = new Int32Array(lists.reduce((sum, list) => sum + list.entity.length, 0));
  for (let p = 0, at = 0, count = 0; p < lists.length; count += lists[p++].entity.length) {
    const from = lists[p].nodes,
      renumber = numbers[p];
    for (let k = 0; k < from.length; k++) nodes[at++] = renumber[from[k]];
    entity.set(lists[p].entity, count);
  }
  return { nodes, entity };
}

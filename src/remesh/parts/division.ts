import { orderByKey, pickRows } from '../../math/arrays.js';
import { cellsOf, type Draft, ON_SEAM, pickVertices, type Simplices } from '../draft.js';
import { NONE } from '../simplex-table.js';

const SHARED = -2;

/** The simplices of one dimension, sorted by part. Those of part p are `order[starts[p]]` up to `order[starts[p + 1]]`. */
interface Sorted {
  order: Int32Array;
  starts: Int32Array;
}

/**
 * A draft divided into parts that can be changed apart from one another and joined again. Vertices between parts are
 * marked ON_SEAM in them. The cells given the number `count` belong to no part, and stay as they are.
 */
export class Division {
  /** After `join`: the vertices that lay between parts. */
  seam = new Int32Array(0);

  private readonly draft: Draft;
  private readonly count: number;
  /** For each vertex: its part, or SHARED. */
  private readonly owner: Int32Array;
  private readonly sorted: Sorted[];
  private readonly numbers: Int32Array;

  constructor(draft: Draft, partOf: Uint16Array, count: number) {
    const { dim, flags } = draft;
    const { nodes } = cellsOf(draft);
    const owner = new Int32Array(flags.length).fill(NONE);
    for (let cell = 0, at = 0; cell < partOf.length; cell++) {
      for (let i = 0; i <= dim; i++, at++) {
        const v = nodes[at];
        owner[v] = owner[v] === NONE || owner[v] === partOf[cell] ? partOf[cell] : SHARED;
      }
    }
    this.draft = draft;
    this.count = count;
    this.owner = owner;
    this.numbers = new Int32Array(flags.length).fill(NONE);
    this.sorted = draft.simplices.map((simplices, k) =>
      sortByPart(k + 1 === dim ? partOf : this.partsOf(simplices, k + 2), count + 1),
    );
  }

  /** In a part, `origin` is the vertex's number in the whole. */
  extract(part: number): Draft {
    const { draft, numbers, owner } = this;
    const simplices = this.sorted.map((_, k) => this.simplicesOf(part, k));
    const cells = simplices[draft.dim - 1].nodes;
    const listed = new Int32Array(cells.length);
    let count = 0;
    for (let at = 0; at < cells.length; at++)
      if (numbers[cells[at]] === NONE) listed[(numbers[cells[at]] = count++)] = cells[at];
    for (const { nodes } of simplices) for (let at = 0; at < nodes.length; at++) nodes[at] = numbers[nodes[at]];
    const origin = listed.slice(0, count);
    const vertices = { ...pickVertices(draft, origin), origin };
    for (let k = 0; k < count; k++) {
      if (owner[origin[k]] === SHARED) vertices.flags[k] |= ON_SEAM;
      numbers[origin[k]] = NONE;
    }
    return { ...vertices, simplices };
  }

  join(parts: Draft[]): Draft {
    const { draft, owner, count } = this;
    const { dim } = draft;
    const numbers = new Int32Array(owner.length),
      kept = new Int32Array(owner.length),
      seam: number[] = [];
    let keptCount = 0;
    for (let v = 0; v < owner.length; v++) {
      if (owner[v] === SHARED) seam.push(keptCount);
      if (owner[v] === SHARED || owner[v] === count) kept[(numbers[v] = keptCount++)] = v;
    }
    this.seam = Int32Array.from(seam);
    let total = keptCount;
    const partNumbers = parts.map(({ origin }) =>
      origin.map((v) => (v !== NONE && owner[v] === SHARED ? numbers[v] : total++)),
    );
    // Rows past the kept ones are placeholders until the parts fill them.
    const rows = new Int32Array(total);
    rows.set(kept.subarray(0, keptCount));
    const whole = pickVertices(draft, rows);
    parts.forEach((part, p) => {
      const to = partNumbers[p];
      for (let v = 0; v < to.length; v++) {
        const w = to[v];
        if (w < keptCount) continue;
        for (let k = 0; k < dim; k++) whole.points[dim * w + k] = part.points[dim * v + k];
        whole.rank[w] = part.rank[v];
        whole.flags[w] = part.flags[v];
        whole.host[w] = part.host[v];
        whole.anchor[w] = part.anchor[v];
        whole.origin[w] = part.origin[v] === NONE ? NONE : draft.origin[part.origin[v]];
      }
    });
    const simplices = this.sorted.map((_, k) =>
      concatenate([this.simplicesOf(count, k), ...parts.map((part) => part.simplices[k])], [numbers, ...partNumbers]),
    );
    return { ...whole, simplices };
  }

  /** A facet or ridge goes with any vertex that one part has alone. With none it cannot change, and stays behind. */
  private partsOf({ nodes, entity }: Simplices, width: number): Uint16Array {
    const parts = new Uint16Array(entity.length).fill(this.count);
    for (let at = 0; at < nodes.length; at++)
      if (this.owner[nodes[at]] !== SHARED) parts[(at / width) | 0] = this.owner[nodes[at]];
    return parts;
  }

  private simplicesOf(part: number, k: number): Simplices {
    const { order, starts } = this.sorted[k],
      { nodes, entity } = this.draft.simplices[k];
    const rows = order.subarray(starts[part], starts[part + 1]);
    return { nodes: pickRows(nodes, k + 2, rows), entity: pickRows(entity, 1, rows) };
  }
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

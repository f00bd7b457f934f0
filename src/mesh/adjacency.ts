import { InputError } from '../errors.js';
import type { Dim } from './mesh.js';
import { SIMPLEX_SIDES } from './simplex.js';

/** One list for each vertex: vertex v has `items[starts[v]]` up to `items[starts[v + 1]]`. */
export interface VertexLists {
  starts: Int32Array;
  items: Int32Array;
}

/** The elements round each vertex, in rising order, for elements of `width` vertices each. */
export function elementsAroundVertices(nodes: Int32Array, width: number, vertices: number): VertexLists {
  const starts = new Int32Array(vertices + 1);
  for (let k = 0; k < nodes.length; k++) starts[nodes[k]]++;
  for (let v = 0; v < vertices; v++) starts[v + 1] += starts[v];
  const items = new Int32Array(nodes.length);
  for (let e = nodes.length / width - 1, k = nodes.length; e >= 0; e--) {
    for (let i = 0; i < width; i++) items[--starts[nodes[--k]]] = e;
  }
  return { starts, items };
}

/** The vertices that share a simplex with each vertex. */
export function verticesAroundVertices(nodes: Int32Array, width: number, vertices: number): VertexLists {
  const around = elementsAroundVertices(nodes, width, vertices);
  const starts = new Int32Array(vertices + 1);
  const seenFrom = new Int32Array(vertices).fill(-1);
  let items = new Int32Array(Math.ceil((width === 4 ? 0.7 : 1.1) * nodes.length) + 16);
  let count = 0;
  for (let v = 0; v < vertices; v++) {
    const most = count + (width - 1) * (around.starts[v + 1] - around.starts[v]);
    if (most > items.length) {
      const larger = new Int32Array(2 * most);
      larger.set(items);
      items = larger;
    }
    seenFrom[v] = v;
    for (let k = around.starts[v]; k < around.starts[v + 1]; k++) {
      for (let at = around.items[k] * width, end = at + width; at < end; at++) {
        if (seenFrom[nodes[at]] === v) continue;
        seenFrom[nodes[at]] = v;
        items[count++] = nodes[at];
      }
    }
    starts[v + 1] = count;
  }
  return { starts, items: items.subarray(0, count) };
}

/** Hears of sides that a sound mesh does not have. A side is `(dim + 1) * cell + i`, opposite the cell's vertex i. */
export interface SideFaults {
  /** A third cell has a side that two others share. */
  crowded(side: number, twin: number, thirdCell: number): void;
  /** Two cells run through their shared side in the same direction: if both are positive, they lie on one side of it. */
  sameDirection?(side: number, twin: number): void;
}

/** The `neighbours` of a CheckedMesh. Unless told otherwise, refuses a side that more than two cells share. */
export function cellNeighbours(
  dim: Dim,
  cells: Int32Array,
  vertices: number,
  faults: SideFaults = refuseCrowding(dim),
): Int32Array {
  const width = dim + 1;
  const sides = SIMPLEX_SIDES[dim];
  const { starts, items } = sidesByLowestVertex(dim, cells, vertices);
  const neighbours = new Int32Array(cells.length).fill(-1);
  // The sides at one lowest vertex are matched in short chains, hung on their highest one.
  let most = 0;
  for (let v = 0; v < vertices; v++) most = Math.max(most, starts[v + 1] - starts[v]);
  const chainOf = new Int32Array(vertices).fill(-1);
  const middles = new Int32Array(most),
    links = new Int32Array(most),
    rising = new Uint8Array(most);
  for (let v = 0; v < vertices; v++) {
    const first = starts[v];
    for (let k = first, end = starts[v + 1]; k < end; k++) {
      const cell = items[k] >> 2,
        i = items[k] & 3,
        base = width * cell;
      const a = cells[base + sides[dim * i]],
        b = cells[base + sides[dim * i + 1]],
        c = cells[base + sides[dim * i + dim - 1]];
      const high = Math.max(a, b, c),
        middle = dim === 3 ? a + b + c - v - high : v;
      const direction = +(a < b) ^ (dim === 3 ? +(b < c) ^ +(a < c) : 0);
      let entry = chainOf[high];
      while (entry >= first && middles[entry - first] !== middle) entry = links[entry - first];
      if (entry < first) {
        middles[k - first] = middle;
        rising[k - first] = direction;
        links[k - first] = chainOf[high];
        chainOf[high] = k;
        continue;
      }
      const other = items[entry] >> 2,
        twin = width * other + (items[entry] & 3);
      if (neighbours[twin] >= 0) {
        faults.crowded(base + i, twin, neighbours[twin]);
        continue;
      }
      neighbours[twin] = cell;
      neighbours[base + i] = other;
      if (rising[entry - first] === direction) faults.sameDirection?.(base + i, twin);
    }
  }
  return neighbours;
}

/** Items are `4 * cell + i`. All sides of a cell but one hold its lowest vertex; that one holds the next lowest. */
function sidesByLowestVertex(dim: Dim, cells: Int32Array, vertices: number): VertexLists {
  const width = dim + 1;
  const starts = new Int32Array(vertices + 1),
    items = new Int32Array(cells.length);
  for (let pass = 0; pass < 2; pass++) {
    for (let cell = cells.length / width - 1; cell >= 0; cell--) {
      let lowest = cells[width * cell],
        next = vertices,
        corner = 0;
      for (let i = 1; i < width; i++) {
        const v = cells[width * cell + i];
        next = Math.min(next, Math.max(v, lowest));
        if (v < lowest) corner = i;
        lowest = Math.min(v, lowest);
      }
      if (pass === 0) {
        starts[lowest] += dim;
        starts[next]++;
      } else for (let i = 0; i < width; i++) items[--starts[i === corner ? next : lowest]] = 4 * cell + i;
    }
    if (pass === 0) for (let v = 0; v < vertices; v++) starts[v + 1] += starts[v];
  }
  return { starts, items };
}

const refuseCrowding = (dim: Dim): SideFaults => ({
  crowded(side, twin, thirdCell) {
    const cells = [Math.floor(twin / (dim + 1)), thirdCell, Math.floor(side / (dim + 1))];
    throw new InputError(
      'non-manifold-mesh',
      `The mesh is not manifold: cells ${cells.join(', ')} all share one side.`,
    );
  },
});

/** The vertices of a side, in the order that makes its normal point out of a positive cell. */
export function sideVertices(dim: Dim, cells: Int32Array, side: number): number[] {
  const i = side % (dim + 1),
    base = side - i,
    sides = SIMPLEX_SIDES[dim];
  const vertices = [cells[base + sides[dim * i]], cells[base + sides[dim * i + 1]]];
  if (dim === 3) vertices.push(cells[base + sides[3 * i + 2]]);
  return vertices;
}

/** Numbers the sets of cells that are joined through their vertices, from 0 in the order of their first cells. */
export function connectedPieces(
  cells: Int32Array,
  width: number,
  vertices: number,
): { count: number; ofVertex: Int32Array } {
  const parents = new Int32Array(vertices).map((_, v) => v);
  const root = (v: number): number => {
    while (parents[v] !== v) v = parents[v] = parents[parents[v]];
    return v;
  };
  for (let at = 0; at < cells.length; at += width) {
    const first = root(cells[at]);
    for (let i = 1; i < width; i++) parents[root(cells[at + i])] = first;
  }
  const ofVertex = new Int32Array(vertices).fill(-1);
  let count = 0;
  for (let at = 0; at < cells.length; at++) {
    if (ofVertex[cells[at]] >= 0) continue;
    const top = root(cells[at]);
    if (ofVertex[top] < 0) ofVertex[top] = count++;
    ofVertex[cells[at]] = ofVertex[top];
  }
  return { count, ofVertex };
}

/** The sides that have no cell across them. */
export function openSides(neighbours: Int32Array): number[] {
  const open: number[] = [];
  for (let side = neighbours.indexOf(-1); side >= 0; side = neighbours.indexOf(-1, side + 1)) open.push(side);
  return open;
}

/** The first element that has all these vertices, or -1. `around` lists the elements of `nodes` at each vertex. */
export function elementHolding(around: VertexLists, nodes: Int32Array, width: number, vertices: Int32Array): number {
  const candidates = around.items.subarray(around.starts[vertices[0]], around.starts[vertices[0] + 1]);
  return candidates.find((e) => vertices.every((v) => nodes.subarray(width * e, width * e + width).includes(v))) ?? -1;
}

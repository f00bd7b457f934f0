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

/** The last index of a rising array whose entry is at most `value`. */
export function lastAtMost(rising: Int32Array, value: number): number {
  let low = 0;
  for (let high = rising.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

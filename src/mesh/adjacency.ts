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

/** The `neighbours` of a CheckedMesh. Refuses a side that more than two cells share. */
export function cellNeighbours(dim: Dim, cells: Int32Array, vertices: number): Int32Array {
  const width = dim + 1;
  const sides = SIMPLEX_SIDES[dim];
  const around = elementsAroundVertices(cells, width, vertices);
  const neighbours = new Int32Array(cells.length).fill(-1);
  // Sides are matched at their lowest vertex, in short chains hung on their highest one.
  const chainOf = new Int32Array(vertices);
  const chainOwner = new Int32Array(vertices).fill(-1);
  const chainSide: number[] = [],
    chainMiddle: number[] = [],
    chainNext: number[] = [];
  for (let v = 0; v < vertices; v++) {
    let entries = 0;
    for (let k = around.starts[v]; k < around.starts[v + 1]; k++) {
      const cell = around.items[k],
        base = cell * width;
      for (let i = 0; i < width; i++) {
        const a = cells[base + sides[dim * i]],
          b = cells[base + sides[dim * i + 1]],
          c = cells[base + sides[dim * i + dim - 1]];
        if (Math.min(a, b, c) !== v) continue;
        const high = Math.max(a, b, c),
          middle = dim === 3 ? a + b + c - v - high : v;
        const head = chainOwner[high] === v ? chainOf[high] : -1;
        let entry = head;
        while (entry >= 0 && chainMiddle[entry] !== middle) entry = chainNext[entry];
        if (entry < 0) {
          chainSide[entries] = base + i;
          chainMiddle[entries] = middle;
          chainNext[entries] = head;
          chainOwner[high] = v;
          chainOf[high] = entries++;
          continue;
        }
        const twin = chainSide[entry],
          other = (twin / width) | 0;
        if (neighbours[twin] >= 0) throw sharedTooOften([other, neighbours[twin], cell], new Set([v, middle, high]));
        neighbours[twin] = cell;
        neighbours[base + i] = other;
      }
    }
  }
  return neighbours;
}

function sharedTooOften(cells: number[], side: Set<number>): InputError {
  return new InputError(
    'non-manifold-mesh',
    `The mesh is not manifold: cells ${cells.join(', ')} all share the side with vertices ${[...side].join(', ')} (counting from 0).`,
  );
}

import { grown } from '../math/arrays.js';
import type { Simplices } from './draft.js';

export const NONE = -1;

/**
 * Simplices of one dimension that can be added, removed and listed round a vertex in constant time.
 * A corner is `4 * simplex + i`, whatever the width. The corners at a vertex form a doubly linked list.
 */
export class SimplexTable {
  readonly width: number;
  /** The vertex at each corner. NONE in unused slots, and in all slots of a removed simplex. */
  nodes: Int32Array;
  entity: Int32Array;
  /** The head of each vertex's list. */
  first: Int32Array;
  next: Int32Array;
  private previous: Int32Array;
  /** Simplices are numbered below this. */
  end = 0;
  count = 0;
  /** Removed simplices are chained through `entity`. */
  private firstFree = NONE;

  constructor(width: number, { nodes, entity }: Simplices, vertexCapacity: number) {
    const capacity = Math.ceil(1.25 * entity.length) + 64;
    this.width = width;
    this.nodes = new Int32Array(4 * capacity).fill(NONE);
    this.next = new Int32Array(4 * capacity);
    this.previous = new Int32Array(4 * capacity);
    this.entity = new Int32Array(capacity);
    this.first = new Int32Array(vertexCapacity).fill(NONE);
    for (let s = 0; s < entity.length; s++) this.add(nodes, width * s, entity[s]);
  }

  add(vertices: Int32Array, at: number, entity: number): number {
    let simplex = this.firstFree;
    if (simplex === NONE) {
      if (this.end === this.entity.length) this.grow();
      simplex = this.end++;
    } else this.firstFree = this.entity[simplex];
    const { nodes, first, next, previous, width } = this;
    for (let i = 0; i < width; i++) {
      const corner = 4 * simplex + i,
        v = vertices[at + i],
        head = first[v];
      nodes[corner] = v;
      next[corner] = head;
      previous[corner] = NONE;
      if (head !== NONE) previous[head] = corner;
      first[v] = corner;
    }
    this.entity[simplex] = entity;
    this.count++;
    return simplex;
  }

  remove(simplex: number): void {
    const { nodes, first, next, previous } = this;
    for (let corner = 4 * simplex, end = corner + this.width; corner < end; corner++) {
      const before = previous[corner],
        after = next[corner];
      if (before === NONE) first[nodes[corner]] = after;
      else next[before] = after;
      if (after !== NONE) previous[after] = before;
      nodes[corner] = NONE;
    }
    this.entity[simplex] = this.firstFree;
    this.firstFree = simplex;
    this.count--;
  }

  /** Whether the simplex of this corner also has vertex v at another corner. */
  joins(corner: number, v: number): boolean {
    const { nodes } = this;
    return nodes[corner ^ 1] === v || nodes[corner ^ 2] === v || nodes[corner ^ 3] === v;
  }

  /** The corner at a of some simplex with edge ab, or NONE. */
  findEdge(a: number, b: number): number {
    let corner = this.first[a];
    while (corner !== NONE && !this.joins(corner, b)) corner = this.next[corner];
    return corner;
  }

  /** The corner at a of some simplex with triangle abc, other than `except`, or NONE. */
  findTriangle(a: number, b: number, c: number, except: number = NONE): number {
    for (let corner = this.first[a]; corner !== NONE; corner = this.next[corner]) {
      if (this.joins(corner, b) && this.joins(corner, c) && corner >> 2 !== except) return corner;
    }
    return NONE;
  }

  growVertices(capacity: number): void {
    this.first = grown(this.first, capacity, NONE);
  }

  /** The live simplices under new vertex numbers, each listed at its lowest vertex so that neighbours lie close. */
  export(vertices: Int32Array, numbers: Int32Array): Simplices {
    const { width, first, next } = this;
    const nodes = new Int32Array(width * this.count),
      entity = new Int32Array(this.count);
    const listed = new Uint8Array(this.end);
    for (let k = 0, count = 0; k < vertices.length; k++) {
      for (let corner = first[vertices[k]]; corner !== NONE; corner = next[corner]) {
        const simplex = corner >> 2;
        if (listed[simplex]) continue;
        listed[simplex] = 1;
        for (let i = 0; i < width; i++) nodes[width * count + i] = numbers[this.nodes[4 * simplex + i]];
        entity[count++] = this.entity[simplex];
      }
    }
    return { nodes, entity };
  }

  private grow(): void {
    const capacity = 2 * this.entity.length;
    this.nodes = grown(this.nodes, 4 * capacity, NONE);
    this.next = grown(this.next, 4 * capacity);
    this.previous = grown(this.previous, 4 * capacity);
    this.entity = grown(this.entity, capacity);
  }
}

import { grown } from '../math/arrays.js';
import { CurvedBoundary } from './constraints/curved.js';
import { Twins } from './constraints/twins.js';
import { ALL_WORK, type Draft, ON_SEAM, pickVertices } from './draft.js';
import type { Problem } from './problem.js';
import { SampledPoints } from './sampled-points.js';
import { NONE, SimplexTable } from './simplex-table.js';

/** The mesh while it is being changed. The vertex arrays mean what they do in a Draft. */
export class WorkMesh extends SampledPoints {
  rank: Uint8Array;
  flags: Uint8Array;
  anchor: Int32Array;
  origin: Int32Array;
  /** Vertices are numbered below this. A removed vertex has no cells and no flags. */
  vertexEnd: number;
  vertexCount: number;
  /** By dimension from 1; the last is `cells`. */
  readonly tables: SimplexTable[];
  readonly cells: SimplexTable;
  /** The neighbours that `gatherRing` found. */
  ring = new Int32Array(64);
  /** Where each of those neighbours stands in `ring`. Other entries are stale. */
  private ringSlot: Int32Array;

  readonly curved?: CurvedBoundary;
  readonly twins?: Twins;

  private readonly freeVertices: number[] = [];

  constructor(problem: Problem, draft: Draft, scale: number) {
    const count = draft.rank.length,
      capacity = Math.ceil(1.25 * count) + 64;
    super(problem, draft, scale, capacity);
    this.rank = grown(draft.rank, capacity);
    this.flags = grown(draft.flags, capacity);
    this.anchor = grown(draft.anchor, capacity);
    this.origin = grown(draft.origin, capacity);
    this.ringSlot = new Int32Array(capacity);
    this.vertexEnd = this.vertexCount = count;
    this.tables = draft.simplices.map((simplices, k) => new SimplexTable(k + 2, simplices, capacity));
    this.cells = this.tables[draft.dim - 1];
    this.curved = problem.curved && new CurvedBoundary(this, problem.curved);
    this.twins = problem.periodic && new Twins(this, problem.periodic, draft.matches ?? []);
  }

  isAlive(v: number): boolean {
    return this.cells.first[v] !== NONE;
  }

  /** A new vertex at fraction `along` of the edge from a to b, not yet in any cell. */
  addVertex(a: number, b: number, along: number, rank: number): number {
    if (this.freeVertices.length === 0 && this.vertexEnd === this.rank.length) this.grow(2 * this.vertexEnd);
    const v = this.freeVertices.pop() ?? this.vertexEnd++;
    const { dim, points } = this;
    for (let k = 0; k < dim; k++)
      points[dim * v + k] = points[dim * a + k] + along * (points[dim * b + k] - points[dim * a + k]);
    this.rank[v] = rank;
    this.origin[v] = NONE;
    // The host of a boundary vertex could lie on either side of a slit's tip.
    this.host[v] = this.host[this.rank[a] >= this.rank[b] ? a : b];
    this.vertexCount++;
    if (rank < dim) this.curved?.anchorBetween(v, a, b);
    this.lookUp(v);
    return v;
  }

  removeVertex(v: number): void {
    this.flags[v] = 0;
    this.twins?.forget(v);
    this.freeVertices.push(v);
    this.vertexCount--;
  }

  clearWork(): void {
    for (let v = 0; v < this.vertexEnd; v++) this.flags[v] &= ~ALL_WORK;
  }

  /** Fills `ring` with the neighbours of v, and returns how many. */
  gatherRing(v: number): number {
    const { nodes, first, next } = this.cells;
    const { ringSlot } = this;
    // Round an inner vertex of a triangle mesh, each neighbour follows it in exactly one cell.
    const closed = this.dim === 2 && this.rank[v] === 2 && !(this.flags[v] & ON_SEAM);
    let size = 0,
      { ring } = this;
    for (let corner = first[v]; corner !== NONE; corner = next[corner]) {
      if (size + 3 > ring.length) ring = this.ring = grown(ring, 2 * size);
      if (closed) ring[size++] = nodes[(corner & 3) === 2 ? corner - 2 : corner + 1];
      for (let i = 1; i < 4 && !closed; i++) {
        const other = nodes[corner ^ i];
        if (other === NONE) continue;
        const slot = ringSlot[other];
        if (slot < size && ring[slot] === other) continue;
        ringSlot[other] = size;
        ring[size++] = other;
      }
    }
    return size;
  }

  /** The dimension of the lowest entity that holds the edge. */
  edgeRank(a: number, b: number): number {
    for (let rank = Math.max(1, this.rank[a], this.rank[b]); rank < this.dim; rank++) {
      if (this.tables[rank - 1].findEdge(a, b) !== NONE) return rank;
    }
    return this.dim;
  }

  isSeamEdge(a: number, b: number): boolean {
    return (this.flags[a] & this.flags[b] & ON_SEAM) !== 0;
  }

  /** The live vertices, renumbered breadth-first: sweeps then stream through memory, which is several times faster. */
  toDraft(): Draft {
    const { nodes, first, next } = this.cells;
    const vertices = new Int32Array(this.vertexCount),
      numbers = new Int32Array(this.vertexEnd).fill(NONE);
    for (let seed = 0, count = 0, done = 0; seed < this.vertexEnd; seed++) {
      if (numbers[seed] !== NONE || first[seed] === NONE) continue;
      vertices[(numbers[seed] = count++)] = seed;
      for (; done < count; done++) {
        for (let corner = first[vertices[done]]; corner !== NONE; corner = next[corner]) {
          for (let i = 1; i < 4; i++) {
            const v = nodes[corner ^ i];
            if (v !== NONE && numbers[v] === NONE) vertices[(numbers[v] = count++)] = v;
          }
        }
      }
    }
    const simplices = this.tables.map((table) => table.export(vertices, numbers));
    return { ...pickVertices(this, vertices), simplices, matches: this.twins?.export(numbers) };
  }

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.rank = grown(this.rank, capacity);
    this.flags = grown(this.flags, capacity);
    this.anchor = grown(this.anchor, capacity);
    this.origin = grown(this.origin, capacity);
    this.ringSlot = grown(this.ringSlot, capacity);
    for (const table of this.tables) table.growVertices(capacity);
  }
}

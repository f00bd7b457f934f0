import type { Cavity } from '../cavity.js';
import { ALL_WORK, OFF_SHAPE } from '../draft.js';
import { NONE } from '../simplex-table.js';

interface Before {
  point: Float64Array;
  host: number;
  anchor: number;
}

/** Several vertices moved as one change, each with its periodic copies, to be kept or undone together. */
export class Displacement {
  readonly moved = new Map<number, Before>();
  /** The cells at the moved vertices. */
  readonly cells = new Set<number>();

  private readonly cavity: Cavity;
  private readonly settled: number[] = [];

  constructor(cavity: Cavity) {
    this.cavity = cavity;
  }

  /** Moves v by `share` of `step`, and then onto its curved entity if `settle` is set. */
  add(v: number, step: Float64Array, share: number, settle: boolean): void {
    const { mesh } = this.cavity,
      { dim, points, twins, curved } = mesh;
    const copies = twins?.copiesOf(v) ?? [];
    const vertices = twins ? copies.map(({ a }) => a) : [v];
    for (const w of vertices) {
      this.moved.set(w, { point: points.slice(dim * w, dim * w + dim), host: mesh.host[w], anchor: mesh.anchor[w] });
      for (let corner = mesh.cells.first[w]; corner !== NONE; corner = mesh.cells.next[corner])
        this.cells.add(corner >> 2);
    }
    for (let k = 0; k < dim; k++) points[dim * v + k] += share * step[k];
    const onBoundary = mesh.rank[v] < dim;
    if (settle && onBoundary) curved?.settle(v);
    twins?.align(copies, vertices);
    for (const w of vertices) {
      if (w !== v) curved?.project(w);
      mesh.lookUp(w);
    }
    if (settle) this.settled.push(...vertices);
  }

  /** Leaves the cell's energy and distortion in the objective. */
  measure(cell: number): void {
    const { nodes } = this.cavity.mesh.cells;
    this.cavity.objective.measure(nodes[4 * cell], nodes[4 * cell + 1], nodes[4 * cell + 2], nodes[4 * cell + 3]);
  }

  keep(): void {
    const { objective, energy, distortion, mesh } = this.cavity;
    for (const cell of this.cells) {
      this.measure(cell);
      energy[cell] = objective.energy;
      distortion[cell] = objective.distortion;
      for (let i = 0; i <= mesh.dim; i++) mesh.flags[mesh.cells.nodes[4 * cell + i]] |= ALL_WORK;
    }
    for (const v of this.moved.keys()) mesh.origin[v] = NONE;
    for (const v of this.settled) mesh.flags[v] &= ~OFF_SHAPE;
  }

  undo(): void {
    const { mesh } = this.cavity;
    for (const [v, { point, host, anchor }] of this.moved) {
      mesh.points.set(point, mesh.dim * v);
      mesh.host[v] = host;
      mesh.anchor[v] = anchor;
      mesh.lookUp(v);
    }
  }
}

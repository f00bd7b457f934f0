import type { Cavity } from '../cavity.js';
import { lengthPenalty } from '../objective.js';
import { NONE } from '../simplex-table.js';

/** Edges with more cells round them than this are left alone: a good retriangulation is then too unlikely. */
const MAX_SHELL = 8;
const STRIDE = MAX_SHELL + 1;

/**
 * Removes an edge from a tetrahedral mesh: the polygon of vertices round it is triangulated in the best way, by dynamic
 * programming, and each triangle is joined to both ends. On a surface the two facets at the edge are flipped, and the
 * polygon on each side of the surface is closed by the new edge.
 */
export class EdgeRemoval {
  /** Set by `propose`: how the sum of the length penalties would change. */
  penaltyChange = 0.5;
  /** Taken off each edge's penalty, so that a change in the number of edges is judged fairly. */
  readonly typicalPenalty = 0.4;

  private readonly cavity: Cavity;
  /** Cell k of the shell is (a, b, from[k], to[k]). */
  private readonly from = new Int32Array(MAX_SHELL);
  private readonly to = new Int32Array(MAX_SHELL);
  private shellSize = 0;
  private readonly region = new Int32Array(MAX_SHELL);
  private readonly polygon = new Int32Array(STRIDE);
  /** At `STRIDE * i + j`: the best score of the polygon's stretch from i to j, and the apex that gives it. */
  private readonly score = new Float64Array(STRIDE * STRIDE);
  private readonly apex = new Int8Array(STRIDE * STRIDE);
  private a = 0;
  private b = 0;
  private limit = 1.5;
  private worstOnly = false;

  constructor(cavity: Cavity) {
    this.cavity = cavity;
  }

  /** Adds the best removal of edge ab to the cavity, or returns false. */
  propose(a: number, b: number, onSurface: boolean, worstOnly: boolean): boolean {
    const { mesh } = this.cavity;
    this.a = a;
    this.b = b;
    this.worstOnly = worstOnly;
    if (!this.gatherShell()) return false;
    this.penaltyChange = this.typicalPenalty - lengthPenalty(mesh.length4(a, b));
    if (!onSurface) return this.fill(this.from[0], this.from[0]);

    const edit = this.cavity.edits[1],
      { table } = edit,
      { nodes } = table;
    const start = edit.removedCount;
    for (let corner = table.first[a]; corner !== NONE; corner = table.next[corner])
      if (table.joins(corner, b)) edit.remove(corner >> 2);
    const one = edit.removed[start],
      two = edit.removed[start + 1];
    if (edit.removedCount !== start + 2 || table.entity[one] !== table.entity[two]) return false;
    const p = nodes[4 * one] + nodes[4 * one + 1] + nodes[4 * one + 2] - a - b;
    const q = nodes[4 * two] + nodes[4 * two + 1] + nodes[4 * two + 2] - a - b;
    if (mesh.cells.findEdge(p, q) !== NONE || mesh.isSeamEdge(p, q)) return false;
    edit.addWith(one, b, q);
    edit.addWith(two, a, p);
    this.penaltyChange += lengthPenalty(mesh.length4(p, q)) - this.typicalPenalty;
    return (this.cellFrom(p) === NONE || this.fill(p, q)) && (this.cellFrom(q) === NONE || this.fill(q, p));
  }

  private gatherShell(): boolean {
    const { cavity, from, to, b } = this;
    const { nodes, first, next, entity } = cavity.mesh.cells;
    let size = 0,
      worst = 1;
    for (let corner = first[this.a]; corner !== NONE; corner = next[corner]) {
      const u = nodes[corner ^ 1],
        v = nodes[corner ^ 2],
        w = nodes[corner ^ 3];
      if (u !== b && v !== b && w !== b) continue;
      if (size === MAX_SHELL) return false;
      from[size] = u === b ? v : v === b ? w : u;
      this.region[size] = entity[corner >> 2];
      to[size++] = u === b ? w : v === b ? u : v;
      cavity.cells.remove(corner >> 2);
      worst = Math.max(worst, cavity.distortion[corner >> 2]);
    }
    this.shellSize = size;
    this.limit = Math.min(this.worstOnly ? worst : Math.max(worst, cavity.objective.distortionLimit), Number.MAX_VALUE);
    return size > 1;
  }

  private cellFrom(v: number): number {
    for (let k = 0; k < this.shellSize; k++) if (this.from[k] === v) return k;
    return NONE;
  }

  /** Replaces the shell's cells from vertex `start` round to vertex `stop`. */
  private fill(start: number, stop: number): boolean {
    const { polygon } = this;
    const region = this.region[this.cellFrom(start)];
    let size = 0,
      v = start;
    do {
      const k = this.cellFrom(v);
      if (k === NONE || this.region[k] !== region) return false;
      polygon[size++] = v;
      v = this.to[k];
    } while (v !== stop);
    if (stop !== start) polygon[size++] = stop;
    if (size < 3) return false;
    this.apex.fill(0);
    this.solve(0, size - 1);
    if (this.score[size - 1] === Infinity) return false;
    this.emit(0, size - 1, region);
    return true;
  }

  /** Top-down, so that a triangle which is no good spares the work on both sides of it. */
  private solve(i: number, j: number): void {
    const { polygon, score, apex, a, b, limit, worstOnly } = this;
    const { objective, mesh } = this.cavity;
    const at = STRIDE * i + j;
    if (apex[at] !== 0) return;
    apex[at] = NONE;
    let best = j === i + 1 ? 0 : Infinity;
    for (let k = i + 1; k < j; k++) {
      objective.measure(a, polygon[i], polygon[k], polygon[j]);
      if (objective.distortion > limit) continue;
      const upper = worstOnly ? objective.distortion : objective.energy;
      objective.measure(b, polygon[i], polygon[j], polygon[k]);
      if (objective.distortion > limit) continue;
      let total = worstOnly ? Math.max(upper, objective.distortion) : upper + objective.energy;
      for (let side = 0; side < 2 && total < Infinity; side++) {
        const low = side === 0 ? i : k,
          high = side === 0 ? k : j;
        if (high === low + 1) continue;
        this.solve(low, high);
        if (worstOnly) total = Math.max(total, score[STRIDE * low + high]);
        else {
          const penalty = lengthPenalty(mesh.length4(polygon[low], polygon[high])) - this.typicalPenalty;
          total += score[STRIDE * low + high] + objective.lengthWeight * penalty;
        }
      }
      if (total < best) {
        best = total;
        apex[at] = k;
      }
    }
    score[at] = best;
  }

  private emit(i: number, j: number, region: number): void {
    const { polygon, cavity } = this;
    const k = this.apex[STRIDE * i + j];
    cavity.cells.add(this.a, polygon[i], polygon[k], polygon[j], region);
    cavity.cells.add(this.b, polygon[i], polygon[j], polygon[k], region);
    for (let side = 0; side < 2; side++) {
      const low = side === 0 ? i : k,
        high = side === 0 ? k : j;
      if (high === low + 1) continue;
      this.penaltyChange += lengthPenalty(cavity.mesh.length4(polygon[low], polygon[high])) - this.typicalPenalty;
      this.emit(low, high, region);
    }
  }
}

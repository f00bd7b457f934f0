import type { Cavity } from '../cavity.js';
import { lengthPenalty } from '../objective.js';
import { NONE } from '../simplex-table.js';
import { EdgeRemoval } from './edge-removal.js';

/** A swap must gain this share of the energy at stake, so that round-off cannot make it go back and forth. */
const LEAST_GAIN = 1e-6;

/** Changes which vertices are joined, wherever that lowers the objective. */
export class Swapper {
  /** When set, a swap is judged by its worst cell alone. */
  worstOnly = false;

  private readonly cavity: Cavity;
  private readonly removal: EdgeRemoval;

  constructor(cavity: Cavity) {
    this.cavity = cavity;
    this.removal = new EdgeRemoval(cavity);
  }

  swapEdge(a: number, b: number): boolean {
    const { cavity } = this,
      { mesh } = cavity;
    const rank = mesh.edgeRank(a, b);
    if (rank === 1 || mesh.isSeamEdge(a, b)) return false;
    cavity.clear();
    if (mesh.dim === 2) return this.flip(a, b);
    if (rank === 2) return this.swapOnSurface(a, b);
    return this.removal.propose(a, b, false, this.worstOnly) && this.commitIfBetter(this.removal.penaltyChange);
  }

  private swapOnSurface(a: number, b: number): boolean {
    const { cavity, removal } = this,
      { twins, curved } = cavity.mesh;
    let penaltyChange = 0;
    for (const copy of twins?.copiesOf(a, b) ?? [{ a, b }]) {
      if (!removal.propose(copy.a, copy.b, true, this.worstOnly)) return false;
      penaltyChange += removal.penaltyChange;
    }
    if (twins && cavity.overlaps()) return false;
    if (curved) {
      const before = curved.misfitOf(cavity.edits, 'removed'),
        after = curved.misfitOf(cavity.edits, 'added');
      if (after > Math.max(1, before)) return false;
      // Mending a facet that strays from the shape comes before the energy.
      if (before > 1 && after < 0.9 * before) penaltyChange = -Infinity;
    }
    return this.commitIfBetter(penaltyChange);
  }

  /** Replaces the two tetrahedra on the side opposite a corner with three round a new edge. */
  swapFace(corner: number): boolean {
    const { cavity } = this,
      { mesh } = cavity,
      { cells } = mesh,
      { nodes } = cells;
    const cell = corner >> 2,
      p = nodes[corner],
      a = nodes[corner ^ 1],
      b = nodes[corner ^ 2],
      c = nodes[corner ^ 3];
    const across = cells.findTriangle(a, b, c, cell);
    if (across === NONE || cells.entity[across >> 2] !== cells.entity[cell]) return false;
    if (mesh.tables[1].findTriangle(a, b, c) !== NONE || (mesh.isSeamEdge(a, b) && mesh.isSeamEdge(b, c))) return false;
    const q = nodes[across ^ 1] + nodes[across ^ 2] + nodes[across ^ 3] - b - c;
    cavity.clear();
    cavity.cells.remove(cell);
    cavity.cells.remove(across >> 2);
    cavity.cells.addWith(cell, a, q);
    cavity.cells.addWith(cell, b, q);
    cavity.cells.addWith(cell, c, q);
    return this.commitIfBetter(lengthPenalty(mesh.length4(p, q)) - this.removal.typicalPenalty);
  }

  private flip(a: number, b: number): boolean {
    const { cavity } = this,
      { mesh } = cavity,
      { cells } = mesh,
      { nodes } = cells;
    const one = cells.findEdge(a, b);
    if (one === NONE) return false;
    let two = cells.next[one];
    while (two !== NONE && !cells.joins(two, b)) two = cells.next[two];
    if (two === NONE || cells.entity[one >> 2] !== cells.entity[two >> 2]) return false;
    const p = nodes[one ^ 1] + nodes[one ^ 2] + nodes[one ^ 3] - b - NONE;
    const q = nodes[two ^ 1] + nodes[two ^ 2] + nodes[two ^ 3] - b - NONE;
    cavity.cells.remove(one >> 2);
    cavity.cells.remove(two >> 2);
    cavity.cells.addWith(one >> 2, a, q);
    cavity.cells.addWith(one >> 2, b, q);
    return this.commitIfBetter(lengthPenalty(mesh.length4(p, q)) - lengthPenalty(mesh.length4(a, b)));
  }

  private commitIfBetter(penaltyChange: number): boolean {
    const { cavity } = this,
      { objective } = cavity;
    if (this.worstOnly) {
      if (!cavity.assess(1, 0.99)) return false;
    } else {
      if (!cavity.assess(objective.distortionLimit, 1)) return false;
      const margin = LEAST_GAIN * Math.abs(objective.energy);
      if (!(cavity.energyChange + objective.lengthWeight * penaltyChange < -margin)) return false;
    }
    cavity.commit();
    return true;
  }
}

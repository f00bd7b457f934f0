import { grown } from '../math/arrays.js';
import { ALL_WORK, ON_RIM } from './draft.js';
import type { Objective } from './objective.js';
import { FROZEN } from './problem.js';
import { NONE, type SimplexTable } from './simplex-table.js';
import type { WorkMesh } from './work-mesh.js';

/** The simplices of one table that a change would remove and add. */
export class Edit {
  removed = new Int32Array(64);
  removedCount = 0;
  /** Four vertices for each new simplex, then its entity. */
  added = new Int32Array(5 * 64);
  addedCount = 0;
  readonly table: SimplexTable;

  constructor(table: SimplexTable) {
    this.table = table;
  }

  remove(simplex: number): void {
    if (this.removedCount === this.removed.length) this.removed = grown(this.removed, 2 * this.removedCount);
    this.removed[this.removedCount++] = simplex;
  }

  add(a: number, b: number, c: number, d: number, entity: number): void {
    const at = 5 * this.addedCount++;
    if (at === this.added.length) this.added = grown(this.added, 2 * at);
    const { added } = this;
    added[at] = a;
    added[at + 1] = b;
    added[at + 2] = c;
    added[at + 3] = d;
    added[at + 4] = entity;
  }

  /** Adds a copy of a simplex with v in place of `old`, which keeps its orientation and entity. */
  addWith(simplex: number, old: number, v: number): void {
    const { nodes, entity } = this.table;
    const a = nodes[4 * simplex],
      b = nodes[4 * simplex + 1],
      c = nodes[4 * simplex + 2],
      d = nodes[4 * simplex + 3];
    this.add(a === old ? v : a, b === old ? v : b, c === old ? v : c, d === old ? v : d, entity[simplex]);
  }
}

/**
 * A proposed change of connectivity. Every operator describes its change here; the cavity checks and measures it in
 * one way for all, and keeps each cell's energy and distortion current.
 */
export class Cavity {
  readonly mesh: WorkMesh;
  readonly objective: Objective;
  /** One for each of the mesh's tables. */
  readonly edits: Edit[];
  readonly cells: Edit;
  /** For each cell of the mesh. */
  energy: Float64Array;
  distortion: Float64Array;
  /** Set by `assess`. */
  energyChange = 0.5;

  /** Energy and distortion of each new cell. */
  private measured = new Float64Array(128);
  private readonly anyFrozen: boolean;

  constructor(mesh: WorkMesh, objective: Objective) {
    this.mesh = mesh;
    this.objective = objective;
    this.edits = mesh.tables.map((table) => new Edit(table));
    this.cells = this.edits[mesh.dim - 1];
    this.energy = new Float64Array(mesh.cells.entity.length);
    this.distortion = new Float64Array(mesh.cells.entity.length);
    this.anyFrozen = mesh.problem.traits.some((traits) => traits.some((trait) => trait & FROZEN));
    const { nodes, end } = mesh.cells;
    for (let cell = 0; cell < end; cell++) {
      if (nodes[4 * cell] === NONE) continue;
      objective.measure(nodes[4 * cell], nodes[4 * cell + 1], nodes[4 * cell + 2], nodes[4 * cell + 3]);
      this.energy[cell] = objective.energy;
      this.distortion[cell] = objective.distortion;
    }
  }

  clear(): void {
    const { edits } = this;
    for (let k = 0; k < edits.length; k++) edits[k].removedCount = edits[k].addedCount = 0;
  }

  /**
   * Whether the change leaves a valid mesh whose new cells have a distortion of at most `limit`, or at most `growth`
   * times the worst that they replace.
   */
  assess(limit: number, growth: number): boolean {
    const { objective, energy, distortion } = this;
    const { removed, removedCount, added, addedCount } = this.cells;
    if (addedCount === 0 || (this.anyFrozen && this.touchesFrozen())) return false;
    let change = 0,
      before = 1;
    for (let k = 0; k < removedCount; k++) {
      change -= energy[removed[k]];
      if (distortion[removed[k]] > before) before = distortion[removed[k]];
    }
    const allowed = Math.min(Math.max(limit, growth * before), Number.MAX_VALUE);
    const allowedAtRim = Math.max(before, objective.distortionLimit);
    if (2 * addedCount > this.measured.length) this.measured = new Float64Array(4 * addedCount);
    const { measured } = this;
    for (let k = 0; k < addedCount; k++) {
      objective.measure(added[5 * k], added[5 * k + 1], added[5 * k + 2], added[5 * k + 3]);
      if (objective.distortion > allowed || (objective.distortion > allowedAtRim && this.touchesRim(k))) return false;
      change += measured[2 * k] = objective.energy;
      measured[2 * k + 1] = objective.distortion;
    }
    this.energyChange = change;
    return true;
  }

  /** Whether two of the changes described, such as those on matching periodic sides, claim the same cell. */
  overlaps(): boolean {
    const { removed, removedCount } = this.cells;
    return new Set(removed.subarray(0, removedCount)).size < removedCount;
  }

  /** Whether the new facets and ridges follow curved boundaries closely enough, or no worse than the old. */
  followsShape(): boolean {
    const { curved } = this.mesh;
    if (curved === undefined) return true;
    const after = curved.misfitOf(this.edits, 'added');
    return after <= 1 || after <= curved.misfitOf(this.edits, 'removed');
  }

  /** Carries out a change that `assess` passed, and marks the vertices of the new cells for more work. */
  commit(): void {
    const { edits, measured } = this;
    const { flags, dim } = this.mesh;
    for (let rank = 1; rank <= dim; rank++) {
      const { table, removed, removedCount, added, addedCount } = edits[rank - 1];
      for (let k = 0; k < removedCount; k++) table.remove(removed[k]);
      for (let k = 0; k < addedCount; k++) {
        const simplex = table.add(added, 5 * k, added[5 * k + 4]);
        if (rank < dim) continue;
        if (simplex === this.energy.length) this.grow();
        this.energy[simplex] = measured[2 * k];
        this.distortion[simplex] = measured[2 * k + 1];
        for (let i = 0; i <= dim; i++) flags[added[5 * k + i]] |= ALL_WORK;
      }
    }
  }

  private touchesRim(newCell: number): boolean {
    const { flags, dim } = this.mesh,
      { added } = this.cells;
    for (let i = 0; i <= dim; i++) if (flags[added[5 * newCell + i]] & ON_RIM) return true;
    return false;
  }

  private touchesFrozen(): boolean {
    const { traits } = this.mesh.problem;
    for (let k = 0; k < this.edits.length; k++) {
      const { table, removed, removedCount } = this.edits[k];
      for (let i = 0; i < removedCount; i++) if (traits[k][table.entity[removed[i]]] & FROZEN) return true;
    }
    return false;
  }

  private grow(): void {
    this.energy = grown(this.energy, this.mesh.cells.entity.length);
    this.distortion = grown(this.distortion, this.mesh.cells.entity.length);
  }
}

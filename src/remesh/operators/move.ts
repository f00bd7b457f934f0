import { grown } from '../../math/arrays.js';
import type { Cavity } from '../cavity.js';
import { ALL_WORK, ON_SEAM } from '../draft.js';
import { lengthPenalty } from '../objective.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';
import { findDirections } from './directions.js';
import { moveConstrained } from './move-constrained.js';

const ATTEMPTS = 2;
const SHORTEN = 0.35;

/** Moves vertices within their entities, wherever that lowers the objective. */
export class Mover {
  private readonly cavity: Cavity;
  private readonly mesh: WorkMesh;
  private readonly directions = new Float64Array(9);
  private readonly step = new Float64Array(3);
  private readonly start = new Float64Array(3);
  private measured = new Float64Array(128);

  constructor(cavity: Cavity) {
    this.cavity = cavity;
    this.mesh = cavity.mesh;
  }

  move(v: number): boolean {
    const { mesh, cavity, step, start } = this;
    const { dim, points, flags } = mesh;
    if (mesh.rank[v] === 0 || flags[v] & ON_SEAM) return false;
    findDirections(mesh, v, this.directions);
    const { first, next } = mesh.cells;
    let energy = 0;
    for (let corner = first[v]; corner !== NONE; corner = next[corner]) energy += cavity.energy[corner >> 2];
    if (!cavity.objective.proposeStep(v, energy, this.directions, mesh.rank[v], step)) return false;
    if (mesh.rank[v] < dim && (mesh.twins?.has(v) || mesh.curved !== undefined)) {
      return moveConstrained(cavity, v, step, 1) || moveConstrained(cavity, v, step, SHORTEN);
    }
    const size = mesh.gatherRing(v);
    const penalty = this.penalty(v, size);
    const host = mesh.host[v];
    for (let k = 0; k < dim; k++) start[k] = points[dim * v + k];
    for (let attempt = 0, share = 1; attempt < ATTEMPTS; attempt++, share *= SHORTEN) {
      for (let k = 0; k < dim; k++) points[dim * v + k] = start[k] + share * step[k];
      mesh.lookUp(v);
      if (!this.keepIfBetter(v, this.penalty(v, size) - penalty)) continue;
      for (let k = 0; k < size; k++) flags[mesh.ring[k]] |= ALL_WORK;
      flags[v] |= ALL_WORK;
      mesh.origin[v] = NONE;
      return true;
    }
    for (let k = 0; k < dim; k++) points[dim * v + k] = start[k];
    mesh.host[v] = host;
    mesh.lookUp(v);
    return false;
  }

  private penalty(v: number, ringSize: number): number {
    const { mesh } = this;
    const { lengthWeight } = this.cavity.objective;
    let sum = 0;
    if (lengthWeight > 0) for (let k = 0; k < ringSize; k++) sum += lengthPenalty(mesh.length4(v, mesh.ring[k]));
    return lengthWeight * sum;
  }

  private keepIfBetter(v: number, penaltyChange: number): boolean {
    const { objective, energy, distortion } = this.cavity;
    const { nodes, first, next } = this.mesh.cells;
    let change = penaltyChange,
      before = objective.distortionLimit,
      after = 1,
      count = 0;
    for (let corner = first[v]; corner !== NONE; corner = next[corner]) {
      const cell = corner >> 2;
      objective.measure(nodes[4 * cell], nodes[4 * cell + 1], nodes[4 * cell + 2], nodes[4 * cell + 3]);
      if (objective.distortion === Infinity) return false;
      if (count === this.measured.length) this.measured = grown(this.measured, 2 * count);
      change += (this.measured[count++] = objective.energy) - energy[cell];
      this.measured[count++] = objective.distortion;
      if (objective.distortion > after) after = objective.distortion;
      if (distortion[cell] > before) before = distortion[cell];
    }
    if (!(change < 0) || after > before) return false;
    for (let corner = first[v], k = 0; corner !== NONE; corner = next[corner]) {
      energy[corner >> 2] = this.measured[k++];
      distortion[corner >> 2] = this.measured[k++];
    }
    return true;
  }
}

import { grown } from '../../math/arrays.js';
import type { Cavity } from '../cavity.js';
import { CHECK_LENGTHS, ON_SEAM, TRY_MOVE, TRY_SWAPS } from '../draft.js';
import { lengthPenalty, type Trial } from '../objective.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';
import { findDirections } from './directions.js';
import { moveConstrained } from './move-constrained.js';

const ATTEMPTS = 2;
const SHORTEN = 0.35;
/** The neighbours get another try only after a move that should gain this many times the least. */
const WAKES_NEIGHBOURS = 4;
/** The length penalty of an edge that is about to leave the range from 1/√2 to √2. */
const PENALTY_AT_RANGE = 2.2;

/** Moves vertices within their entities, wherever that lowers the objective. */
export class Mover {
  private readonly cavity: Cavity;
  private readonly mesh: WorkMesh;
  private readonly trial: Trial;
  private readonly start = new Float64Array(3);
  private measured = new Float64Array(128);
  /** Set by `measureEdges`: the weighted sum of the length penalties, and whether an edge is out of range. */
  private penalty = 0.5;
  private outOfRange = false;
  /** Set by `keepIfBetter`: whether a cell is now poor enough for a swap to be worth a try. */
  private poor = false;

  constructor(cavity: Cavity) {
    this.cavity = cavity;
    this.mesh = cavity.mesh;
    this.trial = {
      directions: new Float64Array(9),
      count: 0,
      ringSize: 0,
      energies: cavity.energy,
      step: new Float64Array(3),
      gain: 0.5,
    };
  }

  move(v: number): boolean {
    const { mesh, cavity, trial } = this;
    if (mesh.rank[v] === 0 || mesh.flags[v] & ON_SEAM) return false;
    findDirections(mesh, v, trial.directions);
    trial.count = mesh.rank[v];
    trial.ringSize = mesh.gatherRing(v);
    trial.energies = cavity.energy;
    cavity.objective.proposeStep(v, trial);
    if (!(trial.gain > cavity.objective.leastGain && trial.gain < Infinity)) return false;
    if (mesh.rank[v] < mesh.dim && (mesh.twins?.has(v) || mesh.curved !== undefined)) {
      return moveConstrained(cavity, v, trial.step, 1) || moveConstrained(cavity, v, trial.step, SHORTEN);
    }
    return this.takeStep(v);
  }

  private takeStep(v: number): boolean {
    const { mesh, start } = this,
      { step } = this.trial,
      { dim, points } = mesh;
    this.measureEdges(v);
    const { penalty } = this,
      host = mesh.host[v];
    for (let k = 0; k < dim; k++) start[k] = points[dim * v + k];
    for (let attempt = 0, share = 1; attempt < ATTEMPTS; attempt++, share *= SHORTEN) {
      for (let k = 0; k < dim; k++) points[dim * v + k] = start[k] + share * step[k];
      mesh.lookUp(v);
      this.measureEdges(v);
      this.penalty -= penalty;
      if (!this.keepIfBetter(v)) continue;
      this.markWork(v);
      mesh.origin[v] = NONE;
      return true;
    }
    for (let k = 0; k < dim; k++) points[dim * v + k] = start[k];
    mesh.host[v] = host;
    mesh.lookUp(v);
    return false;
  }

  private markWork(v: number): void {
    const { flags, ring } = this.mesh,
      { gain, ringSize } = this.trial;
    flags[v] |= (this.outOfRange ? CHECK_LENGTHS : 0) | (this.poor ? TRY_SWAPS : 0);
    if (gain < WAKES_NEIGHBOURS * this.cavity.objective.leastGain) return;
    const work = TRY_MOVE | (this.poor ? TRY_SWAPS : 0);
    flags[v] |= work;
    for (let k = 0; k < ringSize; k++) flags[ring[k]] |= work;
  }

  private measureEdges(v: number): void {
    const { mesh } = this,
      { ring } = mesh,
      { ringSize } = this.trial;
    let sum = 0,
      outOfRange = false;
    for (let k = 0; k < ringSize; k++) {
      const penalty = lengthPenalty(mesh.length4(v, ring[k]));
      if (penalty > PENALTY_AT_RANGE) outOfRange = true;
      sum += penalty;
    }
    this.penalty = this.cavity.objective.lengthWeight * sum;
    this.outOfRange = outOfRange;
  }

  /** `penalty` holds the change of the length penalties. */
  private keepIfBetter(v: number): boolean {
    const { objective, energy, distortion } = this.cavity;
    const { nodes, first, next } = this.mesh.cells;
    let change = this.penalty,
      before = objective.distortionLimit,
      after = 1,
      count = 0,
      { measured } = this;
    for (let corner = first[v]; corner !== NONE; corner = next[corner]) {
      const cell = corner >> 2;
      objective.measure(nodes[4 * cell], nodes[4 * cell + 1], nodes[4 * cell + 2], nodes[4 * cell + 3]);
      if (count === measured.length) measured = this.measured = grown(measured, 2 * count);
      change += (measured[count++] = objective.energy) - energy[cell];
      measured[count++] = objective.distortion;
      after = Math.max(after, objective.distortion);
      before = Math.max(before, distortion[cell]);
    }
    if (!(change < 0) || after > before || after === Infinity) return false;
    for (let corner = first[v], k = 0; corner !== NONE; corner = next[corner]) {
      energy[corner >> 2] = measured[k++];
      distortion[corner >> 2] = measured[k++];
    }
    this.poor = after > objective.swapAbove;
    return true;
  }
}

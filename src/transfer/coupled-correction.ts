// Conservative transfer of a coupled state, by flux correction (Löhner, Morgan, Peraire and Vahdati, 1987). The L2
// projection is accurate, and the local means of the source are physical. They differ by fluxes along the edges, which
// keep the integrals. As in the MOOD method (Clain, Diot and Loubère, 2011), the accurate values are tried first, and
// fluxes are added only round the vertices that fail.
import { cholesky, solveLower, solveUpper } from '../math/cholesky.js';
import { tensorIndex } from '../math/symmetric.js';
import { elementsAroundVertices } from '../mesh/adjacency.js';
import type { StateLimiter } from './coupled.js';
import { type Component, remainingDefects, ROOM_ROUND_OFFS } from './correction.js';
import { addMassProduct, cornerWeight, type Groups, type LumpedMesh, solveMassMatrix } from './lumped-mesh.js';

/** A failing vertex goes from the projection to the local mean in this many steps. */
const DIFFUSION_STEPS = 8;
/** Each try at restoring the integrals takes the vertices without room out of play. A few are usual. */
const RESTORING_TRIES = 30;
/** One round is enough unless regions share the vertices that have room. */
const RESTORING_ROUNDS = 9;
/** Makes the scaled matrix definite where components are tied by a linear relation. */
const REGULARISATION = 1e-10;

export class CoupledCorrection {
  /** The corrected state. */
  readonly values: Float64Array;
  /** False if the bounds left too little room for the integrals. */
  readonly conserved: boolean;

  private readonly mesh: LumpedMesh;
  private readonly components: Component[];
  private readonly limiter: StateLimiter;
  private readonly interpolant: Float64Array;
  private readonly width: number;

  /** `fixed` marks the entries of `interpolant` that must stay. */
  constructor(
    mesh: LumpedMesh,
    components: Component[],
    limiter: StateLimiter,
    interpolant: Float64Array,
    fixed: Uint8Array,
  ) {
    this.mesh = mesh;
    this.components = components;
    this.limiter = limiter;
    this.interpolant = interpolant;
    this.width = interpolant.length / mesh.masses.length;
    this.values = interpolant.slice();
    const free = Float64Array.from(mesh.masses, (mass, v) => +(mass > 0 && !fixed[this.width * v]));
    limiter.approach(this.values, this.project(free));
    this.conserved =
      (mesh.regions !== mesh.pieces && this.restoreIntegrals(mesh.regions, free)) ||
      this.restoreIntegrals(mesh.pieces, free);
    limiter.clamp(this.values);
  }

  private project(free: Float64Array): Float64Array {
    const { mesh, components, interpolant, width } = this,
      { corners, cells, cornerMasses, masses } = mesh;
    const changes = components.map(({ residuals }) => solveMassMatrix(mesh, residuals));
    // What the solver left is kept apart, so that full fluxes give the local means exactly.
    const leftovers = components.map(({ residuals }, k) => {
      const left = residuals.slice();
      addMassProduct(mesh, -1, changes[k], left);
      return left;
    });
    const projected = (v: number, k: number): number => interpolant[width * v + k] + changes[k][v];
    const { starts, items } = elementsAroundVertices(cells, corners, masses.length);
    const steps = new Uint8Array(masses.length),
      change = new Float64Array(width);
    const values = interpolant.slice(),
      pending = new Set(free.keys());
    for (const v of pending) {
      pending.delete(v);
      if (!free[v]) continue;
      for (let k = 0; k < components.length; k++) change[k] = changes[k][v] + leftovers[k][v] / masses[v];
      for (let n = starts[v]; n < starts[v + 1]; n++) {
        const weight = cornerMasses[items[n]] / ((corners + 1) * DIFFUSION_STEPS * masses[v]);
        for (let at = corners * items[n]; at < corners * (items[n] + 1); at++) {
          const flux = weight * Math.max(steps[v], steps[cells[at]]);
          for (let k = 0; k < components.length && flux > 0; k++)
            change[k] += flux * (projected(cells[at], k) - projected(v, k));
        }
      }
      for (let k = 0; k < components.length; k++) values[width * v + k] = interpolant[width * v + k] + change[k];
      if (steps[v] === DIFFUSION_STEPS || this.limiter.allowedShare(v, interpolant, change) === 1) continue;
      steps[v]++;
      pending.add(v);
      for (let n = mesh.around.starts[v]; n < mesh.around.starts[v + 1]; n++) pending.add(mesh.around.items[n]);
    }
    return values;
  }

  /**
   * Makes up what fixed vertices, borders between regions and radial weights leave. A region's own vertices are tried
   * first, and in every other round those on its border too. Returns whether that worked.
   */
  private restoreIntegrals(groups: Groups, free: Float64Array): boolean {
    const { mesh, values, width, limiter } = this;
    const volume = mesh.integralWeights.reduce((sum, weight) => sum + weight, 0);
    for (let round = 0; ; round++) {
      const defects = this.components.map((component, k) => {
        const change = component.interpolant.map((start, v) => values[width * v + k] - start);
        return remainingDefects(mesh, groups, component, change);
      });
      const lacks = (group: number): boolean =>
        defects.some(({ missing, roundOff }, k) => {
          const slack = round === 0 ? 0 : ROOM_ROUND_OFFS * roundOff[group] + volume * limiter.roundOff[k];
          return Math.abs(missing[group]) > slack;
        });
      const lacking = defects[0].exact.map((_, group) => +lacks(group));
      if (!lacking.includes(1)) return true;
      if (round === RESTORING_ROUNDS) return false;
      this.weightsByGroup(groups, lacking, free, round % 2 === 1).forEach((weights, group) => {
        const defect = Float64Array.from(defects, ({ exact }) => exact[group]);
        if (weights.size > 0) this.spreadDefect(weights, defect);
      });
    }
  }

  /** For each group that lacks something: the vertices that may move, and their weights in its integral. */
  private weightsByGroup(
    { count, ofCell, ofVertex }: Groups,
    lacking: Float64Array,
    free: Float64Array,
    withBorders: boolean,
  ): Map<number, number>[] {
    const { corners, cells } = this.mesh;
    const weights = Array.from({ length: count }, () => new Map<number, number>()),
      groupOfVertex = ofVertex.slice();
    cells.forEach((v, at) => {
      const cell = Math.floor(at / corners),
        group = ofCell[cell];
      if (!lacking[group] || !free[v]) return;
      if (withBorders && groupOfVertex[v] < 0) groupOfVertex[v] = group;
      if (groupOfVertex[v] === group)
        weights[group].set(v, (weights[group].get(v) ?? 0) + cornerWeight(this.mesh, cell, at));
    });
    return weights;
  }

  /**
   * Adds `defect` to the integral by the least change that moves each vertex only along the differences to its
   * neighbours. That keeps constant states and linear relations. Changes nothing unless all vertices have room.
   */
  private spreadDefect(weights: Map<number, number>, defect: Float64Array): void {
    const { values, width, limiter } = this,
      size = defect.length,
      vertices = [...weights.keys()];
    const mobility = new Float64Array(vertices.length).fill(1),
      changes = new Float64Array(size * vertices.length);
    for (let attempt = 0; attempt < RESTORING_TRIES; attempt++) {
      const multipliers = this.multipliersFor(weights, mobility, defect);
      let allowed = true;
      changes.fill(0);
      vertices.forEach((v, n) => {
        if (mobility[n] === 0) return;
        const change = changes.subarray(size * n, size * (n + 1));
        this.forDifferences(v, (difference) => {
          const along = mobility[n] * multipliers.reduce((sum, multiplier, k) => sum + multiplier * difference[k], 0);
          for (let k = 0; k < size; k++) change[k] += along * difference[k];
        });
        const share = limiter.allowedShare(v, values, change);
        if (share < 1) [mobility[n], allowed] = [(mobility[n] * share) / 2, false];
      });
      if (!allowed) continue;
      vertices.forEach((v, n) => defect.forEach((_, k) => (values[width * v + k] += changes[size * n + k])));
      return;
    }
  }

  /** The Lagrange multipliers of that least change, one for each component. */
  private multipliersFor(weights: Map<number, number>, mobility: Float64Array, defect: Float64Array): Float64Array {
    const size = defect.length,
      matrix = new Float64Array((size * (size + 1)) / 2);
    [...weights].forEach(([v, own], n) => {
      const weight = mobility[n] * own;
      if (weight === 0) return;
      this.forDifferences(v, (difference) => {
        for (let i = 0, at = 0; i < size; i++)
          for (let j = 0; j <= i; j++) matrix[at++] += weight * difference[i] * difference[j];
      });
    });
    const scales = defect.map((_, i) => (matrix[tensorIndex(i, i)] > 0 ? matrix[tensorIndex(i, i)] ** -0.5 : 0));
    for (let i = 0, at = 0; i < size; i++)
      for (let j = 0; j <= i; j++, at++) matrix[at] = i === j ? 1 + REGULARISATION : matrix[at] * scales[i] * scales[j];
    const solution = defect.map((amount, i) => amount * scales[i]),
      factor = new Float64Array(matrix.length);
    cholesky(size, matrix, 0, factor);
    solveLower(size, factor, solution);
    solveUpper(size, factor, solution);
    return solution.map((value, i) => value * scales[i]);
  }

  private forDifferences(v: number, visit: (difference: Float64Array) => void): void {
    const { values, width } = this,
      { starts, items } = this.mesh.around;
    const difference = new Float64Array(width);
    for (let n = starts[v]; n < starts[v + 1]; n++) {
      for (let k = 0; k < width; k++) {
        difference[k] = values[width * items[n] + k] - values[width * v + k];
        // Scaled up, the round-off in a constant component would pass for room to move.
        if (Math.abs(difference[k]) <= this.limiter.roundOff[k]) difference[k] = 0;
      }
      visit(difference);
    }
  }
}

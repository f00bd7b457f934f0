// Bounded Galerkin projection (Farrell, Piggott, Pain, Gorman and Wilson, 2009), written as a correction to one component
// of the linear interpolant: project in L2, hand what exceeds the bounds to the neighbours, then restore the integrals.
import { Sums } from '../mesh/sizes.js';
import { clamp } from './bounds.js';
import { addMassProduct, type Groups, type LumpedMesh } from './lumped-mesh.js';

/** Each step leaves less than 0.4 of the error, and the error to begin with is only that of interpolation. */
const SOLVER_STEPS = 8;
/** An excess travels at least one edge a sweep. What has found no room by then is spread over its region. */
const REDISTRIBUTION_SWEEPS = 12;
/** Regions that share vertices disturb each other's integrals, so they are restored in turn, up to this many times. */
const REGION_ROUNDS = 40;
/** An integral is right when it misses by less than this share of the integral of the field's size. */
const INTEGRAL_ROUND_OFF = 2e-15;
/** The room within the bounds is itself a sum, so it may fall short by this many round-offs and still be enough. */
const ROOM_ROUND_OFFS = 50;

export interface Component {
  /** The interpolant, and the range that each vertex must stay in. */
  interpolant: Float64Array;
  low: Float64Array;
  high: Float64Array;
  /** The integral of source less interpolant: against each vertex's hat function, and over each region. */
  residuals: Float64Array;
  regionDefects: Float64Array;
}

export class Correction {
  readonly change: Float64Array;
  /** False if the bounds left too little room for the integral. */
  readonly conserved: boolean;

  private readonly mesh: LumpedMesh;
  private readonly component: Component;

  constructor(mesh: LumpedMesh, component: Component) {
    this.mesh = mesh;
    this.component = component;
    this.change = new Float64Array(mesh.masses.length);
    this.project();
    this.redistribute();
    this.conserved = this.restoreIntegrals();
  }

  /**
   * Solves with the mass matrix by the heavy-ball method (Polyak, 1964). Its best parameters are known in advance: scaled
   * by the lumped masses, the matrix has its eigenvalues in [1 / (dim + 2), 1] on any mesh (Wathen, 1987).
   */
  private project(): void {
    const { mesh, change } = this,
      { masses } = mesh,
      { residuals } = this.component;
    const root = Math.sqrt(1 / (mesh.corners + 1));
    const stepSize = 4 / (1 + root) ** 2,
      momentum = ((1 - root) / (1 + root)) ** 2;
    const residual = new Float64Array(change.length),
      velocity = new Float64Array(change.length);
    for (let step = 0; step <= SOLVER_STEPS; step++) {
      residual.set(residuals);
      if (step > 0) addMassProduct(mesh, -1, change, residual);
      for (let v = 0; v < change.length; v++) {
        if (masses[v] === 0) continue;
        // The plain first step makes the total right, and no later one changes it.
        if (step === 0) change[v] = residual[v] / masses[v];
        else change[v] += velocity[v] = (stepSize * residual[v]) / masses[v] + momentum * velocity[v];
      }
    }
  }

  /** How far a vertex may still go up (`direction` 1) or down (-1). */
  private room(v: number, direction: number): number {
    const { interpolant, low, high } = this.component;
    return Math.max(0, direction * ((direction > 0 ? high[v] : low[v]) - interpolant[v] - this.change[v]));
  }

  /** Hands what lies beyond a vertex's bounds to its neighbours: first to those with room, then to all alike. */
  private redistribute(): void {
    const { change } = this,
      {
        masses,
        around: { starts, items },
      } = this.mesh,
      { interpolant, low, high } = this.component;
    for (let sweep = 0; sweep <= REDISTRIBUTION_SWEEPS; sweep++) {
      for (let v = 0; v < change.length; v++) {
        const allowed = clamp(change[v], low[v] - interpolant[v], high[v] - interpolant[v]);
        if (allowed === change[v]) continue;
        const direction = Math.sign(change[v] - allowed),
          excess = Math.abs(change[v] - allowed) * masses[v];
        change[v] = allowed;
        if (sweep === REDISTRIBUTION_SWEEPS) continue;
        let room = 0,
          mass = 0;
        for (let n = starts[v]; n < starts[v + 1]; n++) {
          room += masses[items[n]] * this.room(items[n], direction);
          mass += masses[items[n]];
        }
        const fill = excess < room ? excess / room : 1,
          rest = excess < room || mass === 0 ? 0 : (excess - room) / mass;
        for (let n = starts[v]; n < starts[v + 1]; n++)
          change[items[n]] += direction * (fill * this.room(items[n], direction) + rest);
      }
    }
  }

  /** A region's own vertices make up what it lacks. Only if they cannot are those on its border moved too. */
  private restoreIntegrals(): boolean {
    const { regions, pieces } = this.mesh,
      { regionDefects } = this.component;
    for (let round = 0; regions !== pieces && round < REGION_ROUNDS; round++) {
      if (this.spreadDefects(regions, regionDefects, false)) return true;
      this.spreadDefects(regions, regionDefects, true);
    }
    const pieceOfRegion = new Int32Array(regions.count),
      pieceDefects = new Float64Array(pieces.count);
    for (let cell = 0; cell < regions.ofCell.length; cell++) pieceOfRegion[regions.ofCell[cell]] = pieces.ofCell[cell];
    regionDefects.forEach((defect, region) => (pieceDefects[pieceOfRegion[region]] += defect));
    return this.spreadDefects(pieces, pieceDefects, false);
  }

  /** Moves all vertices of a group by the same fraction of their room. Returns whether there was enough for all groups. */
  private spreadDefects(groups: Groups, defects: Float64Array, withBorders: boolean): boolean {
    const { change } = this,
      { corners, cells, cornerMasses } = this.mesh,
      { ofCell, ofVertex } = groups;
    const { missing, roundOff } = this.remainingDefects(groups, defects);
    const rooms = new Float64Array(groups.count),
      groupOfVertex = withBorders ? ofVertex.slice() : ofVertex;
    for (let cell = 0; cell < cornerMasses.length; cell++) {
      const group = ofCell[cell];
      if (missing[group] === 0) continue;
      for (let at = corners * cell; at < corners * (cell + 1); at++) {
        if (withBorders && groupOfVertex[cells[at]] < 0) groupOfVertex[cells[at]] = group;
        if (groupOfVertex[cells[at]] === group)
          rooms[group] += cornerMasses[cell] * this.room(cells[at], Math.sign(missing[group]));
      }
    }
    for (let v = 0; v < change.length; v++) {
      const group = groupOfVertex[v];
      if (group >= 0 && rooms[group] > 0)
        change[v] += clamp(missing[group] / rooms[group], -1, 1) * this.room(v, Math.sign(missing[group]));
    }
    return missing.every((amount, group) => Math.abs(amount) <= rooms[group] + ROOM_ROUND_OFFS * roundOff[group]);
  }

  /** What each group's integral still lacks (0 if that is round-off), and how much round-off is. */
  private remainingDefects(
    { count, ofCell }: Groups,
    defects: Float64Array,
  ): { missing: Float64Array; roundOff: Float64Array } {
    const { change } = this,
      { corners, cells, cornerMasses } = this.mesh,
      { interpolant } = this.component;
    const gained = new Sums(count),
      roundOff = new Float64Array(count);
    for (let cell = 0; cell < cornerMasses.length; cell++) {
      let sum = 0,
        size = 0;
      for (let at = corners * cell; at < corners * (cell + 1); at++) {
        sum += change[cells[at]];
        size += Math.abs(interpolant[cells[at]]);
      }
      gained.add(ofCell[cell], cornerMasses[cell] * sum);
      roundOff[ofCell[cell]] += INTEGRAL_ROUND_OFF * cornerMasses[cell] * size;
    }
    const missing = defects.map((defect, group) =>
      Math.abs(defect - gained.get(group)) > roundOff[group] ? defect - gained.get(group) : 0,
    );
    return { missing, roundOff };
  }
}

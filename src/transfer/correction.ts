// The change to one component of a linear interpolant that makes it the L2 projection of the source, as nearly as its
// bounds allow, and gives it the source's integral.
import { Sums } from '../mesh/sizes.js';
import { clamp } from './bounds.js';
import { addMassProduct, type Groups, type LumpedMesh } from './lumped-mesh.js';

/** Each step leaves less than 0.4 of the error, and the error to begin with is only that of interpolation. */
const SOLVER_STEPS = 8;
const SPILL_SWEEPS = 12;
const REGION_ROUNDS = 40;
/** An integral is right when it misses by less than this share of the integral of the field's size. */
const SETTLED = 2e-15;

export interface Component {
  /** The interpolant, and the range that each vertex must stay in. */
  start: Float64Array;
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
    this.spill();
    this.conserved = this.restoreIntegrals();
  }

  /** Heavy-ball steps: the mass matrix over the lumped one has its eigenvalues in [1 / (dim + 2), 1] on any mesh. */
  private project(): void {
    const { mesh, change } = this,
      { masses } = mesh,
      { residuals } = this.component;
    const root = Math.sqrt(1 / (mesh.corners + 1));
    const stride = 4 / (1 + root) ** 2,
      momentum = ((1 - root) / (1 + root)) ** 2;
    const left = new Float64Array(change.length),
      last = new Float64Array(change.length);
    for (let step = 0; step <= SOLVER_STEPS; step++) {
      left.set(residuals);
      if (step > 0) addMassProduct(mesh, -1, change, left);
      for (let v = 0; v < change.length; v++) {
        if (masses[v] === 0) continue;
        // The plain first step makes the total right, and no later one changes it.
        if (step === 0) change[v] = left[v] / masses[v];
        else change[v] += last[v] = (stride * left[v]) / masses[v] + momentum * last[v];
      }
    }
  }

  /** How far a vertex may still go up (`direction` 1) or down (-1). */
  private room(v: number, direction: number): number {
    const { start, low, high } = this.component;
    return Math.max(0, direction * ((direction > 0 ? high[v] : low[v]) - start[v] - this.change[v]));
  }

  /** Hands what lies beyond a vertex's bounds to its neighbours: first to those with room, then to all alike. */
  private spill(): void {
    const { change } = this,
      {
        masses,
        around: { starts, items },
      } = this.mesh,
      { start, low, high } = this.component;
    for (let sweep = 0; sweep <= SPILL_SWEEPS; sweep++) {
      for (let v = 0; v < change.length; v++) {
        const allowed = clamp(change[v], low[v] - start[v], high[v] - start[v]);
        if (allowed === change[v]) continue;
        const direction = Math.sign(change[v] - allowed),
          excess = Math.abs(change[v] - allowed) * masses[v];
        change[v] = allowed;
        if (sweep === SPILL_SWEEPS) continue;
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
      if (this.settle(regions, regionDefects, false)) return true;
      this.settle(regions, regionDefects, true);
    }
    const pieceOfRegion = new Int32Array(regions.count),
      pieceDefects = new Float64Array(pieces.count);
    for (let cell = 0; cell < regions.ofCell.length; cell++) pieceOfRegion[regions.ofCell[cell]] = pieces.ofCell[cell];
    regionDefects.forEach((defect, region) => (pieceDefects[pieceOfRegion[region]] += defect));
    return this.settle(pieces, pieceDefects, false);
  }

  /** Moves the vertices of each group by one share of their room. Returns whether there was enough for all groups. */
  private settle(groups: Groups, defects: Float64Array, withBorders: boolean): boolean {
    const { change } = this,
      { corners, cells, shares } = this.mesh,
      { ofCell, ofVertex } = groups;
    const { missing, slack } = this.balance(groups, defects);
    const rooms = new Float64Array(groups.count),
      movers = withBorders ? ofVertex.slice() : ofVertex;
    for (let cell = 0; cell < shares.length; cell++) {
      const group = ofCell[cell];
      if (missing[group] === 0) continue;
      for (let at = corners * cell; at < corners * (cell + 1); at++) {
        if (withBorders && movers[cells[at]] < 0) movers[cells[at]] = group;
        if (movers[cells[at]] === group) rooms[group] += shares[cell] * this.room(cells[at], Math.sign(missing[group]));
      }
    }
    for (let v = 0; v < change.length; v++) {
      const group = movers[v];
      if (group >= 0 && rooms[group] > 0)
        change[v] += clamp(missing[group] / rooms[group], -1, 1) * this.room(v, Math.sign(missing[group]));
    }
    return missing.every((amount, group) => Math.abs(amount) <= rooms[group] + 50 * slack[group]);
  }

  /** What each group's integral still lacks (0 if that is round-off), and how much round-off is. */
  private balance({ count, ofCell }: Groups, defects: Float64Array): { missing: Float64Array; slack: Float64Array } {
    const { change } = this,
      { corners, cells, shares } = this.mesh,
      { start } = this.component;
    const gained = new Sums(count),
      slack = new Float64Array(count);
    for (let cell = 0; cell < shares.length; cell++) {
      let sum = 0,
        size = 0;
      for (let at = corners * cell; at < corners * (cell + 1); at++) {
        sum += change[cells[at]];
        size += Math.abs(start[cells[at]]);
      }
      gained.add(ofCell[cell], shares[cell] * sum);
      slack[ofCell[cell]] += SETTLED * shares[cell] * size;
    }
    const missing = defects.map((defect, group) =>
      Math.abs(defect - gained.get(group)) > slack[group] ? defect - gained.get(group) : 0,
    );
    return { missing, slack };
  }
}

// Bounded Galerkin projection (Farrell, Piggott, Pain, Gorman and Wilson, 2009), written as a correction to one component
// of the linear interpolant: project in L2, hand what exceeds the bounds to the neighbours, then restore the integrals.
import { Sums } from '../mesh/sizes.js';
import { clamp } from './bounds.js';
import { cornerWeight, type Groups, type LumpedMesh, solveMassMatrix } from './lumped-mesh.js';

/** An excess travels at least one edge a sweep. What has found no room by then is spread over its region. */
const REDISTRIBUTION_SWEEPS = 12;
/** Regions that share vertices disturb each other's integrals, so they are restored in turn, up to this many times. */
const REGION_ROUNDS = 40;
/** An integral is right when it misses by less than this share of the integral of the field's size. */
const INTEGRAL_ROUND_OFF = 2e-15;
/** The room within the bounds is itself a sum, so it may fall short by this many round-offs and still be enough. */
export const ROOM_ROUND_OFFS = 50;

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
    this.change = solveMassMatrix(mesh, component.residuals);
    this.redistribute();
    this.conserved = this.restoreIntegrals();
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
        integralWeights: masses,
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
    const { regions, pieces } = this.mesh;
    for (let round = 0; regions !== pieces && round < REGION_ROUNDS; round++) {
      if (this.spreadDefects(regions, false)) return true;
      this.spreadDefects(regions, true);
    }
    return this.spreadDefects(pieces, false);
  }

  /** Moves all vertices of a group by the same fraction of their room. Returns whether there was enough for all groups. */
  private spreadDefects(groups: Groups, withBorders: boolean): boolean {
    const { change, mesh } = this,
      { corners, cells } = mesh,
      { ofCell, ofVertex } = groups;
    const { missing, roundOff } = remainingDefects(mesh, groups, this.component, change);
    const rooms = new Float64Array(groups.count),
      groupOfVertex = withBorders ? ofVertex.slice() : ofVertex;
    for (let cell = 0; cell < ofCell.length; cell++) {
      const group = ofCell[cell];
      if (missing[group] === 0) continue;
      for (let at = corners * cell; at < corners * (cell + 1); at++) {
        if (withBorders && groupOfVertex[cells[at]] < 0) groupOfVertex[cells[at]] = group;
        if (groupOfVertex[cells[at]] === group)
          rooms[group] += cornerWeight(mesh, cell, at) * this.room(cells[at], Math.sign(missing[group]));
      }
    }
    for (let v = 0; v < change.length; v++) {
      const group = groupOfVertex[v];
      if (group >= 0 && rooms[group] > 0)
        change[v] += clamp(missing[group] / rooms[group], -1, 1) * this.room(v, Math.sign(missing[group]));
    }
    return missing.every((amount, group) => Math.abs(amount) <= rooms[group] + ROOM_ROUND_OFFS * roundOff[group]);
  }
}

/** For each group: what its integral lacks, how much of that may be round-off, and the lack again or 0 if all may be. */
export interface Defects {
  exact: Float64Array;
  roundOff: Float64Array;
  missing: Float64Array;
}

export function remainingDefects(
  mesh: LumpedMesh,
  { count, ofCell }: Groups,
  { interpolant, regionDefects }: Component,
  change: Float64Array,
): Defects {
  const { corners, cells, regions } = mesh;
  const lacking = new Sums(count),
    roundOff = new Float64Array(count),
    groupOfRegion = new Int32Array(regions.count);
  for (let cell = 0; cell < ofCell.length; cell++) {
    let gained = 0,
      size = 0;
    for (let at = corners * cell; at < corners * (cell + 1); at++) {
      const weight = cornerWeight(mesh, cell, at);
      gained += weight * change[cells[at]];
      size += weight * (Math.abs(interpolant[cells[at]]) + Math.abs(change[cells[at]]));
    }
    lacking.add(ofCell[cell], -gained);
    roundOff[ofCell[cell]] += INTEGRAL_ROUND_OFF * size;
    groupOfRegion[regions.ofCell[cell]] = ofCell[cell];
  }
  regionDefects.forEach((defect, region) => lacking.add(groupOfRegion[region], defect));
  const exact = roundOff.map((_, group) => lacking.get(group));
  return { exact, roundOff, missing: exact.map((amount, group) => (Math.abs(amount) > roundOff[group] ? amount : 0)) };
}

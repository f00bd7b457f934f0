import type { Fields } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { Sums } from '../mesh/sizes.js';
import { perThread, rangeOf, type Task } from '../runtime/tasks.js';
import { CellAverages, nearestOfRegion } from './cell-averages.js';
import { addOverlap, type CellResiduals, type Interpolated, noResiduals } from './cell-residuals.js';
import { cellAtCentre } from './crack-faces.js';
import { Intersector, type Overlap } from './intersector.js';
import type { Placement } from './placement.js';
import { addQuadraticOverlap } from './quadratic-residuals.js';

/** Fills `seeds` with the source cell at the centre of each target cell. */
export const seedTask: Task<{ placement: Placement; seeds: Int32Array }, void> = {
  name: 'seed',
  run({ placement, seeds }, job) {
    const [from, to] = rangeOf(job, seeds.length);
    for (let cell = from; cell < to; cell++) seeds[cell] = cellAtCentre(placement, cell);
  },
};

export interface OverlapJobs {
  placement: Placement;
  seeds: Int32Array;
  /** Whether cell fields take only from cells of their own tag. */
  byRegion: boolean;
  nodal: Interpolated[];
  /** Both in shared memory, if there are threads. */
  cellFields: Fields;
  averages: Fields;
  /** For an axisymmetric mesh: the radius of each source vertex. */
  radii?: Float64Array;
  firstRange: number;
}

const intersectorOf = perThread((placement: Placement) => new Intersector(placement));

/** Intersects one range of target cells with the source. `common` is the volume that they share with it. */
export const overlapTask: Task<OverlapJobs, { common: number; residuals: CellResiduals[] }> = {
  name: 'overlap',
  run({ placement, seeds, byRegion, nodal, cellFields, averages: results, radii, firstRange }, job) {
    const { source, target } = placement,
      [from, to] = rangeOf(firstRange + job, seeds.length);
    const averages = new CellAverages(cellFields, results),
      common = new Sums(1);
    const residuals = nodal.map((field) => noResiduals(field, target.dim + 1, to - from));
    let cell = from;
    const take = (sourceCell: number, volume: number, weight = volume): void => {
      if (volume <= 0 || (byRegion && source.cellTags[sourceCell] !== target.cellTags[cell])) return;
      averages.add(sourceCell, weight);
      common.add(0, volume);
    };
    const intersector = intersectorOf(placement);
    intersector.withMoments = nodal.length > 0 || radii !== undefined;
    const isQuadratic = nodal[0]?.sourceExcess !== undefined;
    intersector.visit = (overlap) => {
      take(overlap.sourceCell, overlap.volume, radii && integralOver(overlap, source.cells, radii));
      if (nodal.length > 0) addOverlap(placement, cell, overlap, nodal, residuals, cell - from);
      if (isQuadratic) addQuadraticOverlap(placement, cell, overlap, nodal, residuals, cell - from);
    };
    for (; cell < to; cell++) {
      const seed = seeds[cell];
      if (!isQuadratic && isUnchanged(placement, cell, seed))
        take(seed, cellVolume(source.dim, source.points, source.cells, seed));
      else intersector.intersect(cell, seed);
      if (averages.isEmpty) averages.add(byRegion ? nearestOfRegion(source, seed, target.cellTags[cell]) : seed, 1);
      averages.finish(cell);
    }
    return { common: common.get(0), residuals };
  },
};

/** The integral of a nodal field of a triangle mesh over an overlap. It is kept positive, as it serves as a weight. */
function integralOver({ sourceCell, sourceVolume, clipped }: Overlap, cells: Int32Array, values: Float64Array): number {
  let sum = 0;
  for (let a = 0; a < 3; a++)
    for (let b = 0; b < 3; b++) sum += clipped.moments[4 * a + b] * values[cells[3 * sourceCell + a]];
  return Math.max(sourceVolume * sum, Number.MIN_VALUE);
}

function isUnchanged({ source, target, sameVertex }: Placement, cell: number, seed: number): boolean {
  const corners = target.dim + 1;
  let shared = 0;
  for (let i = 0; i < corners; i++) {
    for (let a = 0; a < corners; a++)
      if (sameVertex[target.cells[corners * cell + i]] === source.cells[corners * seed + a]) shared++;
  }
  return shared === corners;
}

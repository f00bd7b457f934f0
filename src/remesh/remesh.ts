import { freezeGoodCells } from './good-cells.js';
import { fitByHalving } from './halving.js';
import { meetCount } from './count.js';
import { withoutCrossings } from './crossings.js';
import type { Remesher } from './remesher.js';
import { type ErrorGoal, lowerError } from './error/goals.js';
import { meetTolerances } from './error/tolerances.js';
import { partCount } from './parts/partition.js';

export interface Goals {
  /** The size of a mesh that fits the metric. */
  predictedVertices: number;
  predictedCells: number;
  /** If set, the metric is scaled a little until the mesh has this many. */
  targetVertices?: number;
  /** The least and the most that the metric may be multiplied by, to meet that count or a tolerance. */
  scales: [number, number];
  /** Whether cells that fit the metric are to stay as they are. */
  keepGoodCells?: boolean;
  error?: ErrorGoal;
}

/** The whole of remeshing, for triangles and tetrahedra alike. The result is left in the remesher. */
export function remesh(remesher: Remesher, goals: Goals): void {
  withoutCrossings(remesher, () => meetGoals(remesher, goals));
}

function meetGoals(
  remesher: Remesher,
  { predictedVertices, predictedCells, targetVertices, scales, keepGoodCells, error }: Goals,
): void {
  remesher.context.expectWork(partCount(remesher.arrays.cellDim, predictedCells));
  if (keepGoodCells) freezeGoodCells(remesher);
  if (targetVertices === undefined) fitByHalving(remesher, 1, predictedVertices);
  else meetCount(remesher, targetVertices, predictedVertices, scales);
  if (error?.tolerances.length) meetTolerances(remesher, error, scales);
  else if (error) lowerError(remesher, error, { kind: error.norm }, targetVertices);
}

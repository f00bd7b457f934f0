import type { Dataset } from '../mesh/mesh.js';
import { toMesh } from '../mesh/prepare.js';
import { remesh } from '../remesh/remesh.js';
import { startRemeshing, toSimplexMesh } from '../remesh/start.js';
import type { Context } from '../runtime/context.js';
import { carryFields, type CarryPlan } from './carry.js';
import { type BoundaryPlan, classify, frozenCellsOf } from './classify.js';
import { type GoalPlan, setGoals } from './goals.js';
import { joinLayers } from './layers/join.js';
import { keptLayers } from './layers/keep.js';
import { type LayerPlan, peelLayers } from './layers/peel.js';
import { carryMarks } from './marks.js';
import { type Report, review } from './report.js';

/** What to do, with one member for each step that has a choice. */
export interface AdaptPlan {
  layers: LayerPlan;
  boundary: BoundaryPlan;
  goal: GoalPlan;
  carry: CarryPlan;
}

export interface AdaptResult extends Dataset {
  /** Measuring costs a tenth of the run, so it waits until someone asks. */
  report: () => Report;
}

export function adapt(input: Dataset, plan: AdaptPlan, context: Context): AdaptResult {
  const peeled = peelLayers(input, plan.layers, frozenCellsOf(input.mesh, plan.boundary.frozenRegions), context);
  const { prepared } = peeled;
  const classified = classify(input.mesh, prepared, plan.boundary, peeled.frozenCells, context);
  const { metric, goals, error } = setGoals(prepared, classified, plan.goal, plan.boundary, context);

  const remesher = startRemeshing(classified, metric, context);
  remesh(remesher, goals);
  const layers = keptLayers(input.mesh, peeled, remesher.arrays);

  const simplices = toSimplexMesh(remesher.arrays, classified);
  const { projected, ...fields } = carryFields(prepared, classified, remesher.arrays, simplices, plan.carry, context);
  const joined = joinLayers({ mesh: toMesh(simplices, input.mesh), ...fields }, layers, input);
  const mesh = carryMarks(input.mesh, joined.mesh, remesher.arrays, classified);

  const run = { given: input.mesh, adapted: mesh, classified, remesher, simplices, error, projected };
  return { ...joined, mesh, report: review(run, plan.goal) };
}

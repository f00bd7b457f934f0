import type { Dataset } from '../mesh/mesh.js';
import { toMesh } from '../mesh/prepare.js';
import { remesh } from '../remesh/remesh.js';
import { startRemeshing } from '../remesh/start.js';
import type { Context } from '../runtime/context.js';
import { carryFields, type CarryPlan } from './carry.js';
import { checkResult } from './check.js';
import { type BoundaryPlan, classify, frozenCellsOf } from './classify.js';
import { type FlowPlan, steerByFlow } from './flow/flow.js';
import { type GoalPlan, setGoals } from './goals.js';
import { joinLayers } from './layers/join.js';
import { goalAbove, prepareWalls, remeshingAbove, restoreLayers } from './layers/layers.js';
import { type LayerPlan, peelLayers } from './layers/peel.js';
import { carryMarks } from './marks.js';
import { type Report, review } from './report.js';
import { carrySets } from './sets/carry.js';
import { holdSets } from './sets/hold.js';

/** What to do, with one member for each step that has a choice. */
export interface AdaptPlan {
  layers: LayerPlan;
  boundary: BoundaryPlan;
  goal: GoalPlan;
  carry: CarryPlan;
  flow?: FlowPlan;
}

export interface AdaptResult extends Dataset {
  /** Measuring costs a tenth of the run, so it waits until someone asks. */
  report: () => Report;
}

export function adapt(input: Dataset, plan: AdaptPlan, context: Context): AdaptResult {
  const peeled = peelLayers(input, plan.layers, frozenCellsOf(input.mesh, plan.boundary.frozenRegions), context);
  const { prepared } = peeled;
  const held = holdSets(input.mesh, prepared, plan.boundary, context);
  const classified = classify(input.mesh, prepared, held.boundary, peeled.frozenCells, context);
  const steering = steerByFlow(peeled, plan.flow, plan.goal, context);
  const room = prepareWalls(peeled, classified, plan.layers, steering, context);
  const goal = goalAbove(room, steering.goal, classified);
  const { metric, goals, error } = setGoals(
    steering.prepared,
    classified,
    goal,
    plan.boundary,
    context,
    room?.constraint,
  );

  const remesher = startRemeshing(classified, metric, context);
  if (room) remesher.arrays = room.top.remesher.arrays;
  remesh(remesher, remeshingAbove(room, goals));
  const layered = restoreLayers(peeled, room, remesher.arrays, classified);

  const { arrays, simplices, samples } = layered;
  const { projected, ...fields } = carryFields(prepared, classified, arrays, simplices, plan.carry, context, samples);
  const joined = joinLayers({ mesh: toMesh(simplices, input.mesh), ...fields }, layered.wholes, input);
  const marked = carryMarks(input.mesh, joined.mesh, arrays, classified);
  const mesh = carrySets(input.mesh, marked, held, arrays, classified, context);
  checkResult(mesh, classified, context);

  const run = {
    peeled,
    classified,
    room,
    remesher,
    layered,
    adapted: mesh,
    boundaries: steering.boundaries,
    error,
    projected,
  };
  return { ...joined, mesh, report: review(run, plan.goal, plan.layers) };
}

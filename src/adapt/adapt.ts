import type { Dataset } from '../mesh/mesh.js';
import { toMesh } from '../mesh/prepare.js';
import type { Context } from '../runtime/context.js';
import { carryFields, type CarryPlan } from './carry.js';
import { checkResult } from './check.js';
import { type BoundaryPlan, classify } from './classify.js';
import { type FlowPlan, steerByFlow } from './flow/flow.js';
import type { GoalPlan } from './goals.js';
import { joinLayers } from './layers/join.js';
import { countForWalls, prepareWalls, restoreLayers } from './layers/layers.js';
import { type LayerPlan, peelLayers } from './layers/peel.js';
import { carryMarks } from './marks.js';
import { raiseOrder } from './quadratic/raise-order.js';
import { type Report, review } from './report.js';
import { carrySets } from './sets/carry.js';
import { holdSets } from './sets/hold.js';
import { remeshVolume } from './volume.js';

/** What to do, with one member for each step that has a choice. */
export interface AdaptPlan {
  layers: LayerPlan;
  boundary: BoundaryPlan;
  goal: GoalPlan;
  carry: CarryPlan;
  flow?: FlowPlan;
}

export interface AdaptResult extends Dataset {
  /** Each vertex's number in the input, or -1 if it is new or has moved. */
  origin: Int32Array;
  /** Measuring costs a tenth of the run, so it waits until someone asks. */
  report: () => Report;
}

export function adapt(input: Dataset, plan: AdaptPlan, context: Context): AdaptResult {
  const given = input.mesh;
  const peeled = peelLayers(input, plan.layers, plan.boundary, context);
  const { prepared } = peeled;
  const held = holdSets(given, prepared, plan.boundary, context);
  const vertices = countForWalls(peeled, plan.layers, held.boundary.vertices);
  const classified = classify(given, prepared, { ...held.boundary, vertices }, peeled.frozenCells, context);
  const steering = steerByFlow(peeled, plan.flow, plan.goal, context);

  const room = prepareWalls(peeled, classified, plan.layers, steering, context);
  const { remesher, error } = remeshVolume(classified, steering, room, context);
  const layered = restoreLayers(peeled, room, remesher.arrays, classified);

  const { arrays, simplices, samples } = layered;
  const { projected, ...fields } = carryFields(prepared, classified, arrays, simplices, plan.carry, context, samples);
  const joined = joinLayers({ mesh: toMesh(simplices, given), ...fields }, layered.wholes, input);
  const mesh = carrySets(given, carryMarks(given, joined.mesh, arrays, classified), held, arrays, classified, context);

  checkResult(mesh, classified, context);
  const run = { plan, peeled, classified, steering, room, remesher, layered, mesh, error, projected };
  const raised = raiseOrder({ ...joined, mesh }, { prepared, classified, arrays, samples }, plan.carry, context);
  return { ...raised, origin: arrays.origin, report: review(run) };
}

import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import type { MetricSettings } from '../metric/settings.js';
import type { Goals } from '../remesh/remesh.js';
import type { Context } from '../runtime/context.js';
import type { BoundaryPlan } from './classify.js';
import { type ErrorPlan, type ErrorSettings, planError } from './error.js';
import { buildConstrainedMetric, scaleRange } from './metric.js';

export type GoalPlan = MetricSettings & ErrorSettings;

export interface AdaptGoals {
  /** Nodal, on the classified mesh. */
  metric: Float64Array;
  goals: Goals;
  error?: ErrorPlan;
}

/** The metric to fit, and the count or error to reach. The recovered derivatives are let go of here. */
export function setGoals(
  prepared: Prepared,
  classified: ClassifiedMesh,
  plan: GoalPlan,
  boundary: BoundaryPlan,
  context: Context,
): AdaptGoals {
  const { dim } = prepared.mesh;
  const field = buildConstrainedMetric(prepared, classified, plan, boundary.featureAngle, context);
  const { metric, predictedVertices, predictedCells, targetVertices } = field;
  const error = planError(dim, field, plan, context);
  const scales = scaleRange(dim, field, plan, context);
  return { metric, goals: { predictedVertices, predictedCells, targetVertices, scales, error: error?.goal }, error };
}

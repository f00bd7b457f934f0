import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import type { Constraint } from '../metric/scaling.js';
import type { MetricSettings } from '../metric/settings.js';
import type { Goals } from '../remesh/remesh.js';
import type { Context } from '../runtime/context.js';
import { type ErrorPlan, type ErrorSettings, planError } from './error.js';
import { buildConstrainedMetric, scaleRange } from './metric.js';

export type GoalPlan = MetricSettings & ErrorSettings & { keepGoodCells?: boolean };

export interface AdaptGoals {
  /** Nodal, on the classified mesh. */
  metric: Float64Array;
  goals: Goals;
  error?: ErrorPlan;
}

/**
 * The metric to fit, and the count or error to reach. `constraint` changes the metric before it is graded and counted.
 * The recovered derivatives are not kept.
 */
export function setGoals(
  prepared: Prepared,
  classified: ClassifiedMesh,
  plan: GoalPlan,
  context: Context,
  constraint?: Constraint,
): AdaptGoals {
  const { dim } = prepared.mesh;
  const { keepGoodCells } = plan;
  // The error stage would move good cells, and would take the vertices away from where a front is yet to come.
  const settings = keepGoodCells || plan.velocity !== undefined ? { ...plan, minimiseError: false } : plan;
  const field = buildConstrainedMetric(prepared, classified, settings, context, constraint);
  const { metric, predictedVertices, predictedCells, targetVertices } = field;
  // A field that is the same everywhere counts as a number.
  const minSize = (plan.minSize ?? plan.minSizeField) === undefined ? undefined : field.limits.minSize,
    maxSize = (plan.maxSize ?? plan.maxSizeField) === undefined ? undefined : field.limits.maxSize;
  const error = planError(dim, field, { ...plan, minSize, maxSize }, context);
  const scales = scaleRange(dim, field, plan, context);
  return {
    metric,
    goals: { predictedVertices, predictedCells, targetVertices, scales, keepGoodCells, error: error?.goal },
    error,
  };
}

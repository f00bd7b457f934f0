import type { Context } from '../runtime/context.js';
import type { CheckedMesh, Fields } from '../mesh/mesh.js';
import { predictCounts } from './count.js';
import { Domain } from './domain.js';
import type { ErrorField } from './error-field.js';
import { heldAt, intersectedFamily, type MetricFamily, scaledFamily, uniformFamily } from './family.js';
import {
  DEFAULT_GRADATION,
  fittedToDomain,
  limitsSizes,
  type MetricLimits,
  NO_LIMITS,
  withDefaultLimits,
} from './limits.js';
import { type Constraint, finishMetric, scaleToCount } from './scaling.js';
import { withCellFields } from '../recovery/cell-fields.js';
import { followsSolution, hasTolerance, type MetricSettings } from './settings.js';
import { withLocalBounds } from './size-bounds.js';
import { type MetricJob, solutionMetrics } from './solution.js';
import { type MeshFields, suppliedMetric } from './supplied.js';
import { COUNT_SLACK, isNear, refuseIfTooLarge, warnOfMissedTarget } from './target.js';

export interface MetricField {
  /** Nodal. */
  metric: Float64Array;
  predictedVertices: number;
  predictedCells: number;
  /** Set when a count is the goal and the metric meets it. */
  targetVertices?: number;
  /** Whether no solution is behind the metric. */
  supplied: boolean;
  /** The limits in force, defaults included. */
  limits: MetricLimits;
  /** Set for method `hessian`. */
  curvature?: ErrorField;
}

/** How closely the count is searched for, where the metric is the result. */
const COUNT_TOLERANCE = 0.005;

/** The metric that the settings ask for. `constrain` may be called several times, each on a fresh metric. */
export function buildMetric(
  prepared: MeshFields & { mesh: CheckedMesh },
  asked: MetricSettings,
  context: Context,
  constrain?: Constraint,
): MetricField {
  context.progress('metric', 0);
  const domain = new Domain(prepared.mesh, context);
  const settings = hasNothingToFollow(prepared, asked) ? { ...asked, keepSizes: true } : asked;
  const supplied = !followsSolution(settings);
  const limits = limitsOf(domain, settings, supplied);
  const job = { domain, fields: nodalFields(prepared, settings, context), input: prepared, settings, limits, context };
  const given = suppliedMetric(domain, prepared, settings);
  const { family, curvature } = familyOf(job, given && scaledFamily(domain, given, limits), supplied);
  const target = settings.vertices ?? (supplied || hasTolerance(settings) ? undefined : domain.usedVertices);
  const untouched = supplied && !constrain && !limitsSizes(limits) && limits.gradation === Infinity;
  const tolerance = settings.remeshed ? COUNT_SLACK.share : COUNT_TOLERANCE;
  const { metric, vertices, cells } =
    target !== undefined
      ? scaleToCount(domain, family, target, tolerance, limits, constrain)
      : untouched
        ? { metric: given!, ...predictCounts(domain, given!) }
        : finishMetric(domain, family, 0, limits, constrain);
  refuseIfTooLarge(cells, context);
  if (target !== undefined && !isNear(vertices, target)) warnOfMissedTarget(job, vertices, target, !!constrain);
  // A mesh that keeps its sizes keeps its count too, unless limits change them. Else the count would creep over cycles.
  const count = target ?? (settings.keepSizes ? domain.usedVertices : undefined);
  context.progress('metric', 1);
  return {
    metric: supplied && settings.remeshed ? fittedToDomain(domain, metric) : metric,
    predictedVertices: Math.round(vertices),
    predictedCells: Math.round(cells),
    targetVertices: count !== undefined && isNear(vertices, count) ? count : undefined,
    supplied,
    limits,
    curvature,
  };
}

/** Whether the input has no field, and no option speaks of one. */
function hasNothingToFollow({ fields, cellFields }: MeshFields, settings: MetricSettings): boolean {
  const { field, hessian, metric, size, method, norm } = settings;
  const silent = (field ?? hessian ?? metric ?? size ?? method ?? norm) === undefined && !hasTolerance(settings);
  return silent && fields.size === 0 && !cellFields?.size;
}

/** The fields that a solution is chosen from, and those that its options name. */
function nodalFields(prepared: MeshFields & { mesh: CheckedMesh }, settings: MetricSettings, context: Context): Fields {
  if (!followsSolution(settings)) return prepared.fields;
  return withCellFields(prepared, { ...settings, metric: settings.metric === undefined ? undefined : [] }, context);
}

function limitsOf(domain: Domain, settings: MetricSettings, supplied: boolean): MetricLimits {
  const { minSize, maxSize, maxAspect, localBounds = [] } = settings;
  const gradation = settings.gradation === 0 ? Infinity : settings.gradation;
  const general = supplied
    ? {
        minSize: minSize ?? NO_LIMITS.minSize,
        maxSize: maxSize ?? NO_LIMITS.maxSize,
        maxAspect: maxAspect ?? NO_LIMITS.maxAspect,
        gradation: gradation ?? (settings.metric === undefined ? DEFAULT_GRADATION : NO_LIMITS.gradation),
      }
    : withDefaultLimits(domain, { minSize, maxSize, maxAspect, gradation });
  return { ...general, ...withLocalBounds(general, localBounds, domain.vertices) };
}

function familyOf(
  job: MetricJob,
  given: MetricFamily | undefined,
  supplied: boolean,
): { family: MetricFamily; curvature?: ErrorField } {
  const { domain, settings, limits } = job;
  if (supplied) return { family: given! };
  const { families, curvature } = solutionMetrics(job);
  if (families.length === 0) {
    // Any mesh carries a flat field exactly: spread the count evenly, or meet the tolerance with the largest cells.
    const uniform = uniformFamily(domain, limits);
    families.push(hasTolerance(settings) ? heldAt(uniform, -Infinity) : uniform);
  }
  if (given) families.push(heldAt(given, 0));
  return { family: intersectedFamily(domain, families, limits), curvature };
}

import type { Context } from '../runtime/context.js';
import { predictCounts } from './count.js';
import { Domain } from './domain.js';
import type { ErrorField } from './error-field.js';
import { findJumps } from './jumps.js';
import {
  DEFAULT_GRADATION,
  fittedToDomain,
  limitsSizes,
  type MetricLimits,
  NO_LIMITS,
  withDefaultLimits,
} from './limits.js';
import { type Constraint, finishMetric, scaleToCount } from './scaling.js';
import { followsSolution, hasTolerance, type MetricSettings } from './settings.js';
import { withLocalBounds } from './size-bounds.js';
import { withSizeFields } from './size-fields.js';
import { familyOf, hasNothingToFollow, type MetricInput, nodalFields } from './sources.js';
import { suppliedMetric } from './supplied.js';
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
/** Curved walls raise the predicted count of a mesh that already follows them by up to this factor. */
const MOST_CREEP = 1.2;

/** The metric that the settings ask for. `constrain` may be called several times, each on a fresh metric. */
export function buildMetric(
  prepared: MetricInput,
  asked: MetricSettings,
  context: Context,
  constrain?: Constraint,
): MetricField {
  context.progress('metric', 0);
  const domain = new Domain(prepared.mesh, context);
  const settings = hasNothingToFollow(prepared, asked) ? { ...asked, keepSizes: true } : asked;
  const supplied = !followsSolution(settings);
  const limits = limitsOf(domain, prepared, settings, supplied);
  const job = { domain, fields: nodalFields(prepared, settings, context), input: prepared, settings, limits, context };
  const given = suppliedMetric(domain, prepared, settings);
  const target = settings.vertices ?? (supplied || hasTolerance(settings) ? undefined : domain.usedVertices);
  const { family, curvature } = familyOf(job, prepared, given, target);
  const tolerance = settings.remeshed ? COUNT_SLACK.share : COUNT_TOLERANCE;
  const { metric, vertices, cells } =
    target !== undefined
      ? scaleToCount(domain, family, target, tolerance, limits, constrain)
      : supplied && !settings.velocity && !constrain && isWithin(limits, domain, given!)
        ? { metric: given!, ...predictCounts(domain, given!) }
        : finishMetric(domain, family, 0, limits, constrain);
  refuseIfTooLarge(cells, context);
  if (target !== undefined && !isNear(vertices, target)) warnOfMissedTarget(job, vertices, target, !!constrain);
  const targetVertices =
    target === undefined ? ownCount(domain, settings, limits, vertices) : isNear(vertices, target) ? target : undefined;
  context.progress('metric', 1);
  return {
    metric: supplied && settings.remeshed ? fittedToDomain(domain, metric) : metric,
    predictedVertices: Math.round(vertices),
    predictedCells: Math.round(cells),
    targetVertices,
    supplied,
    limits,
    curvature,
  };
}

/** A mesh that keeps its sizes keeps its count too, unless limits or walls need more. Else it would creep over cycles. */
function ownCount(
  domain: Domain,
  { keepSizes }: MetricSettings,
  limits: MetricLimits,
  predicted: number,
): number | undefined {
  if (!keepSizes) return undefined;
  const count = domain.usedVertices;
  return isNear(predicted, count) || (!limitsSizes(limits) && predicted < MOST_CREEP * count) ? count : undefined;
}

/** Whether the limits leave a supplied metric alone, which then needs no copy. */
const isWithin = (limits: MetricLimits, domain: Domain, metric: Float64Array): boolean =>
  !limitsSizes(limits) && limits.gradation === Infinity && !(limits.gradesJumps && findJumps(domain, metric));

function limitsOf(domain: Domain, input: MetricInput, settings: MetricSettings, supplied: boolean): MetricLimits {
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
  const bounds = withLocalBounds(withSizeFields(general, domain, input, settings), localBounds, domain.vertices);
  const asksSizes = settings.metric !== undefined || bounds.maxSizes !== undefined;
  return { ...general, ...bounds, gradesJumps: settings.remeshed && asksSizes && gradation === undefined };
}

import type { Context } from '../runtime/context.js';
import { LimitError } from '../errors.js';
import type { CheckedMesh, Fields } from '../mesh/mesh.js';
import { predictCounts } from './count.js';
import { Domain } from './domain.js';
import { heldAt, intersectedFamily, type MetricFamily, scaledFamily, uniformFamily } from './family.js';
import { limitsSizes, type MetricLimits, NO_LIMITS, withDefaultLimits } from './limits.js';
import { type Constraint, type FinishedMetric, finishMetric, scaleToCount } from './scaling.js';
import { forJobs } from '../runtime/tasks.js';
import { withCellFields } from '../recovery/cell-fields.js';
import { resolveMetric } from './named-fields.js';
import { followsSolution, hasTolerance, type MetricSettings } from './settings.js';
import { withLocalBounds } from './size-bounds.js';
import { type Derivatives, type MetricJob, solutionMetrics } from './solution.js';

export interface MetricField {
  /** Nodal. */
  metric: Float64Array;
  predictedVertices: number;
  predictedCells: number;
  /** Set when a count is the goal and the metric meets it. */
  targetVertices?: number;
  /** Whether the metric is the caller's, with no solution behind it. */
  supplied: boolean;
  /** The limits in force, defaults included. */
  limits: MetricLimits;
  /** Set for method `hessian`. */
  curvature?: Derivatives;
}

/** How far the predicted count may be from the target, as a share of it and in vertices, and still meet it. */
const COUNT_SLACK = { share: 0.03, vertices: 2 };
/** How closely the count is searched for, where the metric is the result. */
const COUNT_TOLERANCE = 0.005;

/** The metric that the settings ask for. `constrain` may be called several times, each on a fresh metric. */
export function buildMetric(
  prepared: { mesh: CheckedMesh; fields: Fields; cellFields?: Fields },
  settings: MetricSettings,
  context: Context,
  constrain?: Constraint,
): MetricField {
  context.progress('metric', 0);
  const domain = new Domain(prepared.mesh, context);
  const supplied = !followsSolution(settings);
  const limits = limitsOf(domain, settings, supplied);
  const job = { domain, fields: withCellFields(prepared, settings, context), settings, limits, context };
  const given =
    settings.metric === undefined
      ? undefined
      : forJobs(context, resolveMetric(domain.dim, job.fields, settings.metric));
  const { family, curvature } = familyOf(job, given && scaledFamily(domain, given, limits), supplied);
  const target = settings.vertices ?? (supplied || hasTolerance(settings) ? undefined : domain.usedVertices);
  const untouched =
    supplied && target === undefined && !constrain && !limitsSizes(limits) && limits.gradation === Infinity;
  const result = untouched
    ? { metric: given!, ...predictCounts(domain, given!) }
    : target === undefined
      ? finishMetric(domain, family, 0, limits, constrain)
      : scaleToCount(
          domain,
          family,
          target,
          settings.rescaled ? COUNT_SLACK.share : COUNT_TOLERANCE,
          limits,
          constrain,
        );
  refuseIfTooLarge(result, context);
  const met = target !== undefined && meetsTarget(job, result, target, constrain !== undefined);
  context.progress('metric', 1);
  return {
    metric: result.metric,
    predictedVertices: Math.round(result.vertices),
    predictedCells: Math.round(result.cells),
    targetVertices: met ? target : undefined,
    supplied,
    limits,
    curvature,
  };
}

function limitsOf(domain: Domain, settings: MetricSettings, supplied: boolean): MetricLimits {
  const { minSize, maxSize, maxAspect, localBounds = [] } = settings;
  const gradation = settings.gradation === 0 ? Infinity : settings.gradation;
  const general = supplied
    ? {
        minSize: minSize ?? NO_LIMITS.minSize,
        maxSize: maxSize ?? NO_LIMITS.maxSize,
        maxAspect: maxAspect ?? NO_LIMITS.maxAspect,
        gradation: gradation ?? NO_LIMITS.gradation,
      }
    : withDefaultLimits(domain, { minSize, maxSize, maxAspect, gradation });
  return { ...general, ...withLocalBounds(general, localBounds, domain.vertices) };
}

function familyOf(
  job: MetricJob,
  given: MetricFamily | undefined,
  supplied: boolean,
): { family: MetricFamily; curvature?: Derivatives } {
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

function refuseIfTooLarge({ cells }: FinishedMetric, { limits }: Context): void {
  if (cells <= limits.maxOutputCells) return;
  const count = cells < 1e15 ? `about ${Math.round(cells)}` : 'more than 10^15';
  throw new LimitError(
    'output-too-large',
    `The metric asks for ${count} cells, and the limit is ${limits.maxOutputCells}. ` +
      'Ask for fewer vertices or a larger tolerance, set `minSize`, or raise the limit.',
  );
}

function meetsTarget(job: MetricJob, { vertices }: FinishedMetric, target: number, constrained: boolean): boolean {
  if (Math.abs(vertices - target) <= COUNT_SLACK.share * target + COUNT_SLACK.vertices) return true;
  const reason =
    vertices < target ? `\`minSize\` ${short(job.limits.minSize)} allows no more` : whyNoFewer(job, constrained);
  job.context.warn(
    'vertex-target-unreachable',
    `The target of ${target} vertices cannot be met: the metric gives about ${Math.round(vertices)}, since ${reason}.`,
  );
  return false;
}

function whyNoFewer({ settings, limits }: MetricJob, constrained: boolean): string {
  const causes = [
    limits.maxSize < Infinity && `\`maxSize\` ${short(limits.maxSize)}`,
    settings.metric !== undefined && followsSolution(settings) && 'the supplied metric',
    constrained && 'the boundary and the parts that are kept',
    constrained && limits.gradation < Infinity && `\`gradation\` ${limits.gradation} away from them`,
  ].filter((cause) => cause !== false);
  return `fewer are ruled out by ${causes.join(', or by ') || 'the shape of the domain'}`;
}

const short = (value: number): number => Number(value.toPrecision(4));

import { type Counts, predictCounts } from './count.js';
import type { Domain } from './domain.js';
import { complexityFor, emptyMetric, type MetricFamily } from './family.js';
import { gradate } from './gradation.js';
import { gradeJumps } from './jumps.js';
import { findLevel } from './level.js';
import { applyLimits, type MetricLimits } from './limits.js';
import { isNodal } from './size-bounds.js';

/** The first search leaves out gradation, which moves the count by more than this anyway. */
const ROUGH_SEARCH = { tolerance: 0.1, maxSteps: 12 };
/** Each step of the second search grades the whole metric. */
const MAX_GRADED_STEPS = 10;
/** Where limits flatten the count, the first search's slope and last miss would throw the second one far off. */
const LEAST_START_SLOPE = 0.3;
const LARGEST_START_CORRECTION = 0.3;

/** Changes a nodal metric in place, after the limits and before gradation. */
export type Constraint = (metric: Float64Array, limits: MetricLimits) => void;

export interface FinishedMetric extends Counts {
  metric: Float64Array;
}

/** The family's metric at one level, constrained and graded. */
export function finishMetric(
  domain: Domain,
  family: MetricFamily,
  level: number,
  limits: MetricLimits,
  constrain?: Constraint,
  metric = emptyMetric(domain),
): FinishedMetric {
  family.fill(level, metric);
  if (isNodal(limits)) applyLimits(domain.dim, metric, limits);
  const graded = limits.gradesJumps && gradeJumps(domain, metric);
  if (graded) applyLimits(domain.dim, metric, limits, graded);
  constrain?.(metric, limits);
  if (limits.gradation < Infinity) {
    // An intersection can be a little finer than either of its parts, and so pass a limit.
    applyLimits(domain.dim, metric, limits, gradate(domain.mesh, metric, limits.gradation, domain.around));
  }
  return { metric, ...predictCounts(domain, metric) };
}

/**
 * The share of the target that the field gets where the boundary or frozen parts take the rest, or more. Emptying the
 * inside to meet the count would ruin the solution, and the further the count is missed, the less there is to gain.
 */
export const fieldShare = (overshoot: number): number => Math.min(1 / 2, 1 / 10 + 2 * Math.max(0, overshoot));

/** The finished metric of the family that comes nearest to a number of vertices, or within a share `tolerance` of it. */
export function scaleToCount(
  domain: Domain,
  family: MetricFamily,
  vertices: number,
  tolerance: number,
  limits: MetricLimits,
  constrain?: Constraint,
): FinishedMetric {
  const { dim } = domain,
    metric = emptyMetric(domain);
  let result = { metric, vertices: 0, cells: 0 };
  const missWith = (gradation: number, constraint?: Constraint) => (level: number) => {
    result = finishMetric(domain, family, level, { ...limits, gradation }, constraint, metric);
    return Math.log(result.vertices / vertices);
  };
  const start = family.levelFor(complexityFor(domain, vertices));
  // Gradation is the costly part, so get near without it.
  const near = findLevel(missWith(Infinity), { start, slope: dim / 2, ...ROUGH_SEARCH });
  const miss = missWith(limits.gradation, constrain);
  const slope = Math.max(near.slope, LEAST_START_SLOPE);
  const correction = Math.log(result.vertices / vertices) / slope;
  const corrected = near.level - Math.max(-LARGEST_START_CORRECTION, Math.min(LARGEST_START_CORRECTION, correction));
  const search = { start: corrected, slope, tolerance: Math.log1p(tolerance), maxSteps: MAX_GRADED_STEPS };
  const { level, bracketed } = findLevel(miss, search);

  const guessFor = (share: number): number => Math.min(start, near.level) + (2 / dim) * Math.log(share);
  const levelFor = (share: number): number =>
    findLevel((at) => missWith(limits.gradation)(at) - Math.log(share), {
      start: guessFor(share),
      slope,
      ...ROUGH_SEARCH,
    }).level;
  if (constrain && level < guessFor(fieldShare(0))) {
    const least = levelFor(fieldShare(0)),
      overshoot = Math.expm1(miss(Math.max(level, least)));
    if (level < least) {
      if (overshoot > tolerance) miss(levelFor(fieldShare(overshoot)));
      return result;
    }
  }
  const isMet = Math.abs(Math.log(result.vertices / vertices)) <= search.tolerance;
  return bracketed && !isMet ? scaledToCount(domain, result, vertices, limits) : result;
}

/** Gradation makes the count jump a little from level to level. Where the target lies in such a jump, this closes it. */
function scaledToCount(domain: Domain, from: FinishedMetric, vertices: number, limits: MetricLimits): FinishedMetric {
  const { metric } = from,
    factor = (vertices / from.vertices) ** (2 / domain.dim);
  for (let k = 0; k < metric.length; k++) metric[k] *= factor;
  applyLimits(domain.dim, metric, limits);
  return { metric, ...predictCounts(domain, metric) };
}

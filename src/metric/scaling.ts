import { type Counts, predictCounts } from './count.js';
import type { Domain } from './domain.js';
import { complexityFor, emptyMetric, type MetricFamily } from './family.js';
import { gradate } from './gradation.js';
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
export type Constraint = (metric: Float64Array) => void;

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
  constrain?.(metric);
  if (limits.gradation < Infinity) {
    // An intersection can be a little finer than either of its parts, and so pass a limit.
    applyLimits(domain.dim, metric, limits, gradate(domain.mesh, metric, limits.gradation, domain.around));
  }
  return { metric, ...predictCounts(domain, metric) };
}

/** The finished metric of the family that comes nearest to a number of vertices, or within a share `tolerance` of it. */
export function scaleToCount(
  domain: Domain,
  family: MetricFamily,
  vertices: number,
  tolerance: number,
  limits: MetricLimits,
  constrain?: Constraint,
): FinishedMetric {
  const metric = emptyMetric(domain);
  let result = { metric, vertices: 0, cells: 0 };
  const missWith = (gradation: number, constraint?: Constraint) => (level: number) => {
    result = finishMetric(domain, family, level, { ...limits, gradation }, constraint, metric);
    return Math.log(result.vertices / vertices);
  };
  const start = family.levelFor(complexityFor(domain, vertices));
  // Gradation is the costly part, so get near without it.
  const near = findLevel(missWith(Infinity), { start, slope: domain.dim / 2, ...ROUGH_SEARCH });
  const miss = missWith(limits.gradation, constrain);
  const slope = Math.max(near.slope, LEAST_START_SLOPE);
  const correction = Math.log(result.vertices / vertices) / slope;
  const corrected = near.level - Math.max(-LARGEST_START_CORRECTION, Math.min(LARGEST_START_CORRECTION, correction));
  findLevel(miss, { start: corrected, slope, tolerance: Math.log1p(tolerance), maxSteps: MAX_GRADED_STEPS });
  return result;
}

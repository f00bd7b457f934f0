import { type Counts, predictCounts } from './count.js';
import type { Domain } from './domain.js';
import { complexityFor, emptyMetric, type MetricFamily } from './family.js';
import { gradate } from './gradation.js';
import { findLevel } from './level.js';
import { applyLimits, type MetricLimits } from './limits.js';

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
  const near = findLevel(missWith(Infinity), { start, slope: domain.dim / 2, tolerance: 0.1, maxSteps: 12 });
  const miss = missWith(limits.gradation, constrain);
  const slope = Math.max(near.slope, 0.3);
  const corrected = near.level - Math.max(-0.3, Math.min(0.3, Math.log(result.vertices / vertices) / slope));
  findLevel(miss, { start: corrected, slope, tolerance: Math.log1p(tolerance), maxSteps: 10 });
  return result;
}

import type { MetricLimits } from './limits.js';
import type { SolutionSettings } from './solution-settings.js';

/** What a metric is built from, and to what end. Members mean what the options of the same names do. */
export interface MetricSettings extends SolutionSettings, Partial<MetricLimits> {
  metric?: string | string[];
  vertices?: number;
  tolerance?: number;
  gradientTolerance?: number;
  /** The remesher scales the metric to the count, so a near one will do, and spares a round of gradation. */
  rescaled?: boolean;
}

export const hasTolerance = (settings: MetricSettings): boolean =>
  settings.tolerance !== undefined || settings.gradientTolerance !== undefined;

/** Whether a solution shapes the metric, in place of a supplied one or beside it. */
export const followsSolution = (settings: MetricSettings): boolean =>
  settings.metric === undefined ||
  settings.field !== undefined ||
  settings.hessian !== undefined ||
  hasTolerance(settings);

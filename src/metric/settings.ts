import type { PeriodicPair } from '../geometry/periodic.js';
import type { LocalBounds } from './size-bounds.js';
import type { SolutionSettings } from './solution-settings.js';

/** What a metric is built from, and to what end. Members mean what the options of the same names do. */
export interface MetricSettings extends SolutionSettings {
  metric?: string | string[];
  size?: number;
  keepSizes?: boolean;
  indicator?: string;
  velocity?: string;
  lookAhead?: number;
  vertices?: number;
  tolerance?: number;
  gradientTolerance?: number;
  minSize?: number;
  maxSize?: number;
  /** The names that those two options give in place of a number. */
  minSizeField?: string;
  maxSizeField?: string;
  maxAspect?: number;
  gradation?: number;
  /** They replace `minSize` and `maxSize` at some vertices. */
  localBounds?: LocalBounds[];
  /** The sides through which `velocity` carries a field back in. */
  periodicPairs?: PeriodicPair[];
  /** Set if the remesher follows. It scales the metric to the count, so a rough one will do. */
  remeshed?: boolean;
}

export const hasTolerance = (settings: MetricSettings): boolean =>
  settings.tolerance !== undefined || settings.gradientTolerance !== undefined;

/** Whether a solution or its error indicator shapes the metric, in place of a supplied one or beside it. */
export const followsSolution = (settings: MetricSettings): boolean =>
  ((settings.metric ?? settings.size) === undefined && !settings.keepSizes) ||
  settings.field !== undefined ||
  settings.hessian !== undefined ||
  settings.adjoint !== undefined ||
  settings.indicator !== undefined ||
  hasTolerance(settings);

import { cholesky } from '../math/cholesky.js';
import { Eigen, mapEigenvalues, tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Domain } from './domain.js';
import { isNodal, maxSizeAt, minSizeAt, type SizeBounds } from './size-bounds.js';

export interface MetricLimits extends SizeBounds {
  maxAspect: number;
  /** The most that sizes may grow from one cell to the next. Infinity turns gradation off. */
  gradation: number;
  /** Whether sizes are graded where they jump, so that the remesher does not pass over the small ones. */
  gradesJumps?: boolean;
}

export const NO_LIMITS: MetricLimits = { minSize: 0, maxSize: Infinity, maxAspect: Infinity, gradation: Infinity };

/** Enough for a turbulent wall layer. */
export const DEFAULT_MAX_ASPECT = 1e4;
/** Loose, since tighter gradation spends vertices where the error is low. */
export const DEFAULT_GRADATION = 3;
/** As a share of the domain's diameter. */
export const DEFAULT_MIN_SIZE = 1e-8;
/** Past this, the smaller eigenvalues of a turned metric are lost to rounding. */
export const LARGEST_ASPECT = 1e6;
/** An edge must be this many times the rounding error of its coordinates for a cell's shape to mean anything. */
const LEAST_EDGE_IN_ULPS = 1e3;

/** The given limits, with defaults that give way to them. */
export function withDefaultLimits({ diameter, largestCoordinate }: Domain, given: Partial<MetricLimits>): MetricLimits {
  const maxSize = given.maxSize ?? Math.max(diameter, given.minSize ?? 0);
  const representable = LEAST_EDGE_IN_ULPS * Number.EPSILON * largestCoordinate;
  return {
    minSize: given.minSize ?? Math.min(maxSize, Math.max(DEFAULT_MIN_SIZE * diameter, representable)),
    maxSize,
    maxAspect: Math.min(given.maxAspect ?? DEFAULT_MAX_ASPECT, LARGEST_ASPECT),
    gradation: given.gradation ?? DEFAULT_GRADATION,
  };
}

export const limitsSizes = (limits: MetricLimits): boolean =>
  limits.minSize > 0 || limits.maxSize < Infinity || limits.maxAspect < Infinity || isNodal(limits);

/**
 * Brings a metric's eigenvalues within the limits at a vertex, or within those that hold everywhere. Too long a
 * direction is shortened. True if any changed.
 */
export function limitEigenvalues(values: Float64Array, limits: MetricLimits, vertex?: number): boolean {
  const { maxAspect } = limits;
  const minSize = vertex === undefined ? limits.minSize : minSizeAt(limits, vertex),
    maxSize = vertex === undefined ? limits.maxSize : maxSizeAt(limits, vertex);
  const highest = 1 / (minSize * minSize);
  const largest = Math.min(highest, Math.max(values[0], values[1], values[values.length - 1]));
  const lowest = Math.max(1 / (maxSize * maxSize), largest / (maxAspect * maxAspect));
  let changed = false;
  for (let k = 0; k < values.length; k++) {
    if (values[k] >= lowest && values[k] <= highest) continue;
    values[k] = values[k] > highest ? highest : lowest;
    changed = true;
  }
  return changed;
}

/** Applies the size and aspect limits in place: at every vertex, or where `only` is set. */
export function applyLimits(dim: number, metric: Float64Array, limits: MetricLimits, only?: Uint8Array): void {
  if (!limitsSizes(limits)) return;
  const eigen = new Eigen(dim);
  for (let v = 0, at = 0; at < metric.length; v++, at += tensorWidth(dim)) {
    if (only?.[v] === 0) continue;
    eigen.decompose(metric, at);
    if (limitEigenvalues(eigen.values, limits, v)) eigen.compose(metric, at);
  }
}

/**
 * The metric with no size longer than the domain: itself, if it has none. No edge can be that long, so every cell would
 * be a sliver, and the remesher could not tell a better mesh from a worse one.
 */
export function fittedToDomain({ dim, diameter }: Domain, metric: Float64Array): Float64Array {
  const least = diameter ** -2,
    width = tensorWidth(dim),
    tensor = new Float64Array(width);
  for (let at = 0; at < metric.length; at += width) {
    for (let k = 0; k < width; k++) tensor[k] = metric[at + k];
    for (let i = 0; i < dim; i++) tensor[tensorIndex(i, i)] -= least;
    if (cholesky(dim, tensor, 0, tensor) === 0) return mapEigenvalues(dim, metric, (value) => Math.max(value, least));
  }
  return metric;
}

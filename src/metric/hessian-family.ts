// The metric of least Lp error is that of Chen, Sun and Xu, "Optimal anisotropic meshes for minimizing interpolation
// errors in Lp-norm" (2007), and of Loseille and Alauzet, "Continuous mesh framework" (2011).
import { Eigen, tensorWidth } from '../math/symmetric.js';
import { rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import type { Domain } from './domain.js';
import type { ErrorModel } from './error-model.js';
import type { MetricFamily } from './family.js';
import { findLevel } from './level.js';
import { limitEigenvalues, type MetricLimits } from './limits.js';
import { type HessianSource, type IdealShapes, idealShapes } from './shapes.js';

/** The error is met to half a percent, which a dozen secant steps always reach. */
const ERROR_SEARCH = { tolerance: 0.005, maxSteps: 12 };

/**
 * The metrics that give one scalar the least error for their size. At each vertex the metric is s times a shape. For
 * an integral norm, s gives every cell the same share of the error; for a pointwise one, the same error. Families of
 * one model trade error for vertices at the same rate when they are at the same level.
 */
export class HessianFamily implements MetricFamily {
  private readonly domain: Domain;
  private readonly model: ErrorModel;
  private readonly limits: MetricLimits;
  private readonly shapes: IdealShapes;
  /** The logarithm of the least eigenvalue that `maxSize` allows. */
  private readonly logLeast: number;

  constructor(domain: Domain, source: HessianSource, model: ErrorModel, limits: MetricLimits) {
    this.domain = domain;
    this.model = model;
    this.limits = limits;
    this.shapes = idealShapes(domain, source, model, limits.maxAspect);
    this.logLeast = -2 * Math.log(limits.maxSize);
  }

  levelFor(complexity: number): number {
    const { dim, vertices, vertexVolumes } = this.domain;
    let total = 0;
    for (let v = 0; v < vertices; v++) {
      let logDensity = (dim / 2) * logScaleAt(this.shapes, this.model, v, 0, -Infinity);
      for (let k = 0; k < dim; k++) logDensity += this.shapes.logValues[dim * v + k] / 2;
      total += vertexVolumes[v] * Math.exp(logDensity);
    }
    return (2 / dim) * Math.log(complexity / total);
  }

  fill(level: number, metric: Float64Array): void {
    const { shapes, model, limits, logLeast, domain } = this;
    domain.team.runTasks(fillTask, { shapes, model, limits, logLeast, level, metric }, rangeCount(domain.vertices));
  }

  /** The level at which ideal cells give these components, taken together, the error `tolerance`. */
  static levelForError(components: HessianFamily[], tolerance: number): number {
    const { model } = components[0];
    const logGoal = model.power * Math.log(tolerance);
    if (model.pointwise) return -logGoal / model.rate;
    const miss = (level: number, logLeast: number): number =>
      logGoal - Math.log(components.reduce((sum, component) => sum + component.errorIntegral(level, logLeast), 0));
    const start = -miss(0, -Infinity) / model.rate;
    const search = { start, slope: model.rate, ...ERROR_SEARCH };
    return findLevel((level) => miss(level, components[0].logLeast), search).level;
  }

  private errorIntegral(level: number, logLeast: number): number {
    const { dim, vertices, vertexVolumes } = this.domain;
    let total = 0;
    for (let v = 0; v < vertices; v++) {
      const logScale = Math.max(
        logScaleAt(this.shapes, this.model, v, level, logLeast),
        logLeast - this.shapes.logValues[dim * v],
      );
      total += vertexVolumes[v] * Math.exp(this.shapes.logConstants[v] - this.model.rate * logScale);
    }
    return total;
  }
}

interface FillJobs {
  shapes: IdealShapes;
  model: ErrorModel;
  limits: MetricLimits;
  logLeast: number;
  level: number;
  metric: Float64Array;
}

export const fillTask: Task<FillJobs, void> = {
  name: 'fill',
  run({ shapes, model, limits, logLeast, level, metric }, job) {
    const { dim, axes, logValues } = shapes,
      [from, to] = rangeOf(job, shapes.logConstants.length);
    const eigen = new Eigen(dim);
    for (let v = from; v < to; v++) {
      const logScale = logScaleAt(shapes, model, v, level, logLeast);
      for (let k = 0; k < dim; k++) eigen.values[k] = Math.exp(logScale + logValues[dim * v + k]);
      for (let k = 0; k < dim * dim; k++) eigen.vectors[k] = axes[dim * dim * v + k];
      limitEigenvalues(eigen.values, limits);
      eigen.compose(metric, tensorWidth(dim) * v);
    }
  },
};

/**
 * Solves s ** rate * density(s) = K * exp(level ...) for log s. Directions that `maxSize` cuts short count in the
 * density at that size; otherwise a field that is straight in one direction would draw far too many vertices.
 */
function logScaleAt(
  { dim, logValues, logConstants }: IdealShapes,
  { rate, pointwise }: ErrorModel,
  v: number,
  level: number,
  logLeast: number,
): number {
  if (pointwise) return level + logConstants[v] / rate;
  let budget = (rate + dim / 2) * level + logConstants[v];
  let least = Infinity;
  for (let free = 1; free <= dim; free++) {
    budget -= logValues[dim * v + free - 1] / 2;
    least = Math.min(least, (free < dim ? budget - ((dim - free) / 2) * logLeast : budget) / (rate + free / 2));
  }
  return least;
}

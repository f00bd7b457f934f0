import { cholesky, invertLower } from '../math/cholesky.js';
import { congruence } from '../math/congruence.js';
import { Eigen, tensorWidth } from '../math/symmetric.js';
import type { Domain } from './domain.js';
import { errorConstant, type ErrorModel, gradientShapeRatio } from './error-model.js';
import type { MetricFamily } from './family.js';
import { findLevel } from './level.js';
import { limitEigenvalues, type MetricLimits } from './limits.js';

export interface HessianSource {
  hessians: Float64Array;
  /** Multiplies the Hessians. */
  weight: number;
  /** The least eigenvalue, after weighting, that counts as curvature. */
  floor: number;
  diffusion?: Float64Array;
}

/**
 * The metrics that give one scalar the least error for their size. At each vertex the metric is s times a shape. For
 * an integral norm, s gives every cell the same share of the error; for a pointwise one, the same error. Families of
 * one model trade error for vertices at the same rate when they are at the same level.
 */
export class HessianFamily implements MetricFamily {
  private readonly domain: Domain;
  private readonly model: ErrorModel;
  private readonly limits: MetricLimits;
  /** The shape's eigenvectors, and the logarithms of its eigenvalues, largest first. */
  private readonly axes: Float64Array;
  private readonly logShapes: Float64Array;
  private readonly logConstants: Float64Array;
  /** The logarithm of the least eigenvalue that `maxSize` allows. */
  private readonly logLeast: number;

  constructor(domain: Domain, source: HessianSource, model: ErrorModel, limits: MetricLimits) {
    const { dim, vertices } = domain;
    this.domain = domain;
    this.model = model;
    this.limits = limits;
    this.axes = new Float64Array(dim * dim * vertices);
    this.logShapes = new Float64Array(dim * vertices);
    this.logConstants = new Float64Array(vertices);
    this.logLeast = -2 * Math.log(limits.maxSize);
    this.findShapes(source);
  }

  levelFor(complexity: number): number {
    const { dim, vertices, vertexVolumes } = this.domain;
    let total = 0;
    for (let v = 0; v < vertices; v++) {
      let logDensity = (dim / 2) * this.logScale(v, 0, -Infinity);
      for (let k = 0; k < dim; k++) logDensity += this.logShapes[dim * v + k] / 2;
      total += vertexVolumes[v] * Math.exp(logDensity);
    }
    return (2 / dim) * Math.log(complexity / total);
  }

  fill(level: number, metric: Float64Array): void {
    const { dim, vertices } = this.domain;
    const eigen = new Eigen(dim);
    for (let v = 0; v < vertices; v++) {
      const logScale = this.logScale(v, level, this.logLeast);
      for (let k = 0; k < dim; k++) eigen.values[k] = Math.exp(logScale + this.logShapes[dim * v + k]);
      for (let k = 0; k < dim * dim; k++) eigen.vectors[k] = this.axes[dim * dim * v + k];
      limitEigenvalues(eigen.values, this.limits);
      eigen.compose(metric, tensorWidth(dim) * v);
    }
  }

  /** The level at which ideal cells give these components, taken together, the error `tolerance`. */
  static levelForError(components: HessianFamily[], tolerance: number): number {
    const { model, domain } = components[0];
    const logGoal = model.power * Math.log(tolerance);
    if (model.pointwise) return -logGoal / model.rate;
    const miss = (level: number, logLeast: number): number =>
      logGoal - Math.log(components.reduce((sum, component) => sum + component.errorIntegral(level, logLeast), 0));
    const start = -miss(0, -Infinity) / model.rate;
    const search = { start, slope: model.rate, tolerance: 0.002 * domain.dim, maxSteps: 12 };
    return findLevel((level) => miss(level, components[0].logLeast), search).level;
  }

  private errorIntegral(level: number, logLeast: number): number {
    const { dim, vertices, vertexVolumes } = this.domain;
    let total = 0;
    for (let v = 0; v < vertices; v++) {
      const logScale = Math.max(this.logScale(v, level, logLeast), logLeast - this.logShapes[dim * v]);
      total += vertexVolumes[v] * Math.exp(this.logConstants[v] - this.model.rate * logScale);
    }
    return total;
  }

  /**
   * Solves s ** rate * density(s) = K * exp(level ...) for log s. Directions that `maxSize` cuts short count in the
   * density at that size; otherwise a field that is straight in one direction would draw far too many vertices.
   */
  private logScale(v: number, level: number, logLeast: number): number {
    const { rate, pointwise } = this.model;
    const { dim } = this.domain;
    if (pointwise) return level + this.logConstants[v] / rate;
    let budget = (rate + dim / 2) * level + this.logConstants[v];
    let least = Infinity;
    for (let free = 1; free <= dim; free++) {
      budget -= this.logShapes[dim * v + free - 1] / 2;
      least = Math.min(least, (free < dim ? budget - ((dim - free) / 2) * logLeast : budget) / (rate + free / 2));
    }
    return least;
  }

  private findShapes({ hessians, weight, floor, diffusion }: HessianSource): void {
    const { dim, vertices } = this.domain;
    const width = tensorWidth(dim);
    const eigen = new Eigen(dim);
    const [tensor, lower, inverse] = [width, width, dim * dim].map((length) => new Float64Array(length));
    for (let v = 0; v < vertices; v++) {
      for (let k = 0; k < width; k++) tensor[k] = weight * hessians[width * v + k];
      if (!diffusion) {
        eigen.decompose(tensor, 0);
        this.logConstants[v] = Math.log(this.shapeEigenvalues(eigen.values, floor));
      } else {
        // The energy norm is the H1 seminorm in the space where diffusion is the identity.
        cholesky(dim, diffusion, width * v, lower);
        for (let i = 0, at = 0; i < dim; i++)
          for (let j = 0; j < dim; j++) inverse[dim * i + j] = j <= i ? lower[at++] : 0;
        congruence(dim, inverse, true, tensor, 0, tensor, 0);
        eigen.decompose(tensor, 0);
        this.logConstants[v] = Math.log(this.shapeEigenvalues(eigen.values, floor * lower[0] * lower[width - 1]));
        eigen.compose(tensor, 0);
        invertLower(dim, lower, inverse);
        congruence(dim, inverse, true, tensor, 0, tensor, 0);
        eigen.decompose(tensor, 0);
      }
      this.storeShape(v, eigen);
    }
  }

  /** Turns the eigenvalues of H into those of the shape, and returns K. */
  private shapeEigenvalues(values: Float64Array, floor: number): number {
    const { model, limits } = this;
    const { dim } = this.domain;
    const largest = Math.max(floor, Math.abs(values[0]), Math.abs(values[1]), Math.abs(values[dim - 1]));
    const leastRatio = 1 / (limits.maxAspect * limits.maxAspect);
    let trace = 0,
      gradientSize = 0;
    for (let k = 0; k < dim; k++) {
      const size = Math.max(floor, Math.abs(values[k])),
        ratio = size / largest;
      const shape = largest * Math.max(leastRatio, model.ofGradient ? gradientShapeRatio(ratio) : ratio);
      trace += values[k] / Math.max(size, shape);
      gradientSize += (size * size) / shape;
      values[k] = shape;
    }
    return errorConstant(model, dim, trace) * (model.ofGradient ? gradientSize : 1);
  }

  private storeShape(v: number, { dim, values, vectors }: Eigen): void {
    const least = Math.max(values[0], values[1], values[dim - 1]) / (this.limits.maxAspect * this.limits.maxAspect);
    for (let k = 0; k < dim; k++) {
      let rank = 0;
      for (let j = 0; j < dim; j++) if (values[j] > values[k] || (values[j] === values[k] && j < k)) rank++;
      this.logShapes[dim * v + rank] = Math.log(Math.max(values[k], least));
      for (let i = 0; i < dim; i++) this.axes[dim * (dim * v + rank) + i] = vectors[dim * k + i];
    }
  }
}

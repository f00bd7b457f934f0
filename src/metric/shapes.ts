import { cholesky, expandLower, invertLower } from '../math/cholesky.js';
import { congruence } from '../math/congruence.js';
import { Eigen, tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Dim } from '../mesh/mesh.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import type { Domain } from './domain.js';
import { errorConstant, type ErrorModel, shapeRatio } from './error-model.js';
import { HessianVariation, type VertexGraph } from './variation.js';

/** A weight of 0 has no logarithm. With this one, only `maxSize` and the gradation bound the cells. */
const LEAST_FACTOR = 1e-100;

export interface HessianSource {
  hessians: Float64Array;
  /** Multiplies the Hessians. */
  weight: number;
  /** The least eigenvalue, after weighting, that counts as curvature. */
  floor: number;
  diffusion?: Float64Array;
  /** Nodal. Multiplies K. */
  factors?: Float64Array;
  /** The metric's eigenvalue ratios are those of |H| to this power: 0 is isotropic. Default 1. */
  stretch?: number;
}

/** At each vertex, the metric of the best cell up to a factor s, and the constant K of its error. */
export interface IdealShapes {
  dim: Dim;
  /** The metric's eigenvectors, and the logarithms of its eigenvalues, largest first. */
  axes: Float64Array;
  logValues: Float64Array;
  logConstants: Float64Array;
}

interface ShapeJobs {
  shapes: IdealShapes;
  source: HessianSource;
  model: ErrorModel;
  maxAspect: number;
  /** If the model counts the Hessian's variation. */
  graph?: VertexGraph;
}

export function idealShapes(domain: Domain, source: HessianSource, model: ErrorModel, maxAspect: number): IdealShapes {
  const { dim, vertices, team } = domain;
  const [axes, logValues, logConstants] = [dim * dim, dim, 1].map((width) =>
    jobArray(team, Float64Array, width * vertices),
  );
  const shapes = { dim, axes, logValues, logConstants },
    graph = model.variation > 0 ? { dim, points: domain.mesh.points, around: domain.around } : undefined;
  team.runTasks(shapeTask, { shapes, source, model, maxAspect, graph }, rangeCount(vertices));
  return shapes;
}

export const shapeTask: Task<ShapeJobs, void> = {
  name: 'shape',
  run(jobs, job) {
    const { shapes, source, graph } = jobs,
      [from, to] = rangeOf(job, shapes.logConstants.length);
    const finder = new ShapeFinder(jobs),
      variation = graph && new HessianVariation(graph, source.hessians);
    for (let v = from; v < to; v++) finder.find(v, source, variation);
  },
};

class ShapeFinder {
  private readonly shapes: IdealShapes;
  private readonly dim: Dim;
  private readonly model: ErrorModel;
  private readonly leastRatio: number;
  private readonly stretch: number;
  private readonly eigen: Eigen;
  private readonly hessian = new Float64Array(6);
  /** The signed curvature along each axis of `eigen`. */
  private readonly curvatures = new Float64Array(3);
  private readonly tensor = new Float64Array(6);
  private readonly lower = new Float64Array(6);
  private readonly frame = new Float64Array(9);

  constructor({ shapes, source, model, maxAspect }: ShapeJobs) {
    this.shapes = shapes;
    this.dim = shapes.dim;
    this.model = model;
    this.stretch = source.stretch ?? 1;
    this.leastRatio = 1 / (maxAspect * maxAspect);
    this.eigen = new Eigen(shapes.dim);
  }

  find(v: number, { hessians, weight, floor, diffusion, factors }: HessianSource, variation?: HessianVariation): void {
    const { dim, eigen, hessian, lower } = this;
    const width = tensorWidth(dim);
    for (let k = 0; k < width; k++) hessian[k] = weight * hessians[width * v + k];
    if (diffusion) this.enterIsotropicSpace(diffusion, width * v);
    eigen.decompose(hessian, 0);
    for (let k = 0; k < dim; k++) eigen.values[k] = Math.abs((this.curvatures[k] = eigen.values[k]));
    if (variation && !diffusion) {
      variation.measure(v);
      this.add(variation.tensor, weight * this.model.variation);
    }
    this.shapes.logConstants[v] = Math.log(this.shape(diffusion ? floor * lower[0] * lower[width - 1] : floor));
    if (factors) this.shapes.logConstants[v] += Math.log(Math.max(factors[v], LEAST_FACTOR));
    if (diffusion) this.leaveIsotropicSpace();
    this.store(v);
  }

  /** The energy norm is the H1 seminorm in the space where diffusion is the identity: that of the F map. */
  private enterIsotropicSpace(diffusion: Float64Array, at: number): void {
    const { dim, hessian, lower, frame } = this;
    cholesky(dim, diffusion, at, lower);
    expandLower(dim, lower, frame);
    congruence(dim, frame, true, hessian, 0, hessian, 0);
  }

  private leaveIsotropicSpace(): void {
    const { dim, eigen, tensor, frame } = this;
    eigen.compose(tensor, 0);
    invertLower(dim, this.lower, frame);
    congruence(dim, frame, true, tensor, 0, tensor, 0);
    eigen.decompose(tensor, 0);
  }

  private add(extra: Float64Array, factor: number): void {
    const { dim, eigen, tensor } = this;
    eigen.compose(tensor, 0);
    for (let k = 0; k < tensorWidth(dim); k++) tensor[k] += factor * extra[k];
    eigen.decompose(tensor, 0);
    congruence(dim, eigen.vectors, false, this.hessian, 0, tensor, 0);
    for (let k = 0; k < dim; k++) this.curvatures[k] = tensor[tensorIndex(k, k)];
  }

  /** Turns the eigenvalues of |H| into those of the metric, and returns K. */
  private shape(floor: number): number {
    const { dim, model } = this;
    const { values } = this.eigen;
    const largest = Math.max(floor, values[0], values[1], values[dim - 1]);
    let trace = 0,
      gradientSize = 0;
    for (let k = 0; k < dim; k++) {
      const size = Math.max(floor, values[k]),
        ratio = size / largest;
      values[k] = largest * Math.max(this.leastRatio, shapeRatio(ratio, this.stretch));
      trace += this.curvatures[k] / Math.max(size, values[k]);
      gradientSize += (size * size) / values[k];
    }
    return errorConstant(model, dim, trace) * (model.ofGradient ? gradientSize : 1);
  }

  private store(v: number): void {
    const { dim, values, vectors } = this.eigen;
    const least = this.leastRatio * Math.max(values[0], values[1], values[dim - 1]);
    for (let k = 0; k < dim; k++) {
      let rank = 0;
      for (let j = 0; j < dim; j++) if (values[j] > values[k] || (values[j] === values[k] && j < k)) rank++;
      this.shapes.logValues[dim * v + rank] = Math.log(Math.max(values[k], least));
      for (let i = 0; i < dim; i++) this.shapes.axes[dim * (dim * v + rank) + i] = vectors[dim * k + i];
    }
  }
}

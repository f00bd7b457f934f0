import { grown } from '../math/arrays.js';
import { exponentiate } from '../math/exponential.js';
import { determinant, tensorWidth } from '../math/symmetric.js';
import type { Dim } from '../mesh/mesh.js';
import { Walker } from '../mesh/walk.js';
import { PullBack } from './constraints/pull-back.js';
import type { Draft } from './draft.js';
import { carryGradients, type ErrorSource } from './error/cell-error.js';
import type { Problem } from './problem.js';

export type Samples = Pick<SampledPoints, 'dim' | 'points' | 'metric' | 'density' | 'curvature'>;

/** Points, each with the problem's tensors at its place in the input mesh. */
export class SampledPoints {
  readonly dim: Dim;
  readonly problem: Problem;
  points: Float64Array;
  host: Int32Array;
  metric: Float64Array;
  /** √det of the metric: metric volume for each unit of volume. */
  density: Float64Array;
  /** Rows of the problem's `error.curvature`; empty without one. */
  curvature: Float64Array;

  private readonly walker: Walker;
  private readonly pullBack?: PullBack;
  private readonly logScale: number;
  private readonly curvatureWidth: number;

  /** The metric is the problem's times `scale`. */
  constructor(
    problem: Problem,
    { points, host }: Pick<Draft, 'points' | 'host'>,
    scale: number,
    capacity: number = host.length,
  ) {
    const { dim } = problem.background;
    this.dim = dim;
    this.problem = problem;
    this.points = grown(points, dim * capacity);
    this.host = grown(host, capacity);
    this.metric = new Float64Array(tensorWidth(dim) * capacity);
    this.density = new Float64Array(capacity);
    this.curvatureWidth = problem.error?.width ?? 0;
    this.curvature = new Float64Array(this.curvatureWidth * capacity);
    this.walker = new Walker(problem.background);
    this.pullBack = problem.curved && new PullBack(problem.background, problem.curved);
    this.logScale = Math.log(scale);
    for (let v = 0; v < host.length; v++) this.lookUp(v);
  }

  /** Finds the point in the input mesh and takes its tensors from there, the metric log-Euclidean. */
  lookUp(v: number): void {
    const { dim, metric, logScale, problem } = this;
    const width = tensorWidth(dim),
      at = width * v;
    if (this.pullBack === undefined) this.host[v] = this.walker.locate(this.points, dim * v, this.host[v]);
    else this.locateNearWalls(v, this.pullBack, problem.curved!.walls.wallOf);
    this.interpolate(problem.logMetric, metric, width, v);
    metric[at] += logScale;
    metric[at + 2] += logScale;
    if (dim === 3) metric[at + 5] += logScale;
    exponentiate(dim, metric, at);
    this.density[v] = Math.sqrt(Math.abs(determinant(dim, metric, at)));
    if (problem.error !== undefined) this.lookUpCurvature(v, problem.error);
  }

  private locateNearWalls(v: number, pullBack: PullBack, wallOf: Int32Array): void {
    const { dim, points, host, walker } = this;
    if (wallOf[host[v]] < 0) host[v] = walker.locate(points, dim * v, host[v]);
    if (wallOf[host[v]] < 0) return;
    pullBack.find(points, dim * v, wallOf[host[v]]);
    host[v] = walker.locate(pullBack.point, 0, host[v]);
  }

  /** Half a Taylor step from each corner makes the gradient exact for a cubic. */
  private lookUpCurvature(v: number, { curvature, width, components, hasGradients }: ErrorSource): void {
    const { dim, points } = this,
      { cells, points: corners } = this.problem.background;
    this.interpolate(curvature, this.curvature, width, v);
    for (let i = 0; hasGradients && i <= dim; i++) {
      const corner = cells[(dim + 1) * this.host[v] + i],
        half = this.walker.weights[i] / 2;
      const x = points[dim * v] - corners[dim * corner],
        y = points[dim * v + 1] - corners[dim * corner + 1];
      const z = dim === 3 ? points[3 * v + 2] - corners[3 * corner + 2] : 0;
      carryGradients(
        dim,
        components,
        curvature,
        width * corner,
        this.curvature,
        width * v,
        half * x,
        half * y,
        half * z,
      );
    }
  }

  /** The fourth power of the geometric mean of the edge's lengths in the metrics at its ends: no root is needed. */
  length4(a: number, b: number): number {
    // Apart, each is small enough to be inlined; a call would box its result.
    return this.dim === 2 ? planeLength4(this.points, this.metric, a, b) : solidLength4(this.points, this.metric, a, b);
  }

  protected grow(capacity: number): void {
    this.points = grown(this.points, this.dim * capacity);
    this.host = grown(this.host, capacity);
    this.metric = grown(this.metric, tensorWidth(this.dim) * capacity);
    this.density = grown(this.density, capacity);
    this.curvature = grown(this.curvature, this.curvatureWidth * capacity);
  }

  private interpolate(from: Float64Array, to: Float64Array, width: number, v: number): void {
    const { dim } = this,
      { weights } = this.walker,
      { cells } = this.problem.background;
    const base = (dim + 1) * this.host[v];
    const a = width * cells[base],
      b = width * cells[base + 1],
      c = width * cells[base + 2],
      d = width * cells[base + dim];
    const wa = weights[0],
      wb = weights[1],
      wc = weights[2],
      wd = dim === 3 ? weights[3] : 0;
    for (let k = 0; k < width; k++)
      to[width * v + k] = wa * from[a + k] + wb * from[b + k] + wc * from[c + k] + wd * from[d + k];
  }
}

function planeLength4(points: Float64Array, m: Float64Array, a: number, b: number): number {
  const x = points[2 * b] - points[2 * a],
    y = points[2 * b + 1] - points[2 * a + 1],
    p = 3 * a,
    q = 3 * b;
  return (
    (x * (m[p] * x + 2 * m[p + 1] * y) + m[p + 2] * y * y) * (x * (m[q] * x + 2 * m[q + 1] * y) + m[q + 2] * y * y)
  );
}

function solidLength4(points: Float64Array, m: Float64Array, a: number, b: number): number {
  const x = points[3 * b] - points[3 * a],
    y = points[3 * b + 1] - points[3 * a + 1],
    z = points[3 * b + 2] - points[3 * a + 2];
  return solidForm(m, 6 * a, x, y, z) * solidForm(m, 6 * b, x, y, z);
}

function solidForm(m: Float64Array, p: number, x: number, y: number, z: number): number {
  return x * (m[p] * x + 2 * (m[p + 1] * y + m[p + 3] * z)) + y * (m[p + 2] * y + 2 * m[p + 4] * z) + m[p + 5] * z * z;
}

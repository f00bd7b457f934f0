import { Eigen, tensorWidth } from '../../math/symmetric.js';
import { CellShape } from '../distortion.js';
import { distortionAt, lengthPenalty, type Objective } from '../objective.js';
import { NONE } from '../simplex-table.js';
import { T } from '../tune.js';
import type { WorkMesh } from '../work-mesh.js';
import { CellError, type ErrorSource } from './cell-error.js';
import { WEIGHT_COLUMN } from './source.js';

const QUALITY_FLOOR = T('efloor', 0.4);
const SHAPE_WEIGHT = T('esw', 0.02);
const LENGTH_WEIGHT = T('elw', 0.002);
/** In metric lengths. */
const PROBE = T('probe', 0.05);
const LONGEST_STEP = T('estep', 0.3);
const LEAST_GAIN = T('egain', 0.005);
const OVERSHOOT = T('eover', 1.3);
const LOOK = T('look', 0);
const LP = T('lp', 3);

/**
 * The interpolation error itself, with a usual cell's near 1. A little of the shape and length penalties is added,
 * which decides where the error is too small to.
 */
export class ErrorObjective implements Objective {
  energy = 0.5;
  distortion = 1.5;
  /** Set by `measure`: the weighted error, before any power is taken. */
  error = 0.5;
  readonly lengthWeight = LENGTH_WEIGHT;
  readonly distortionLimit: number;
  readonly swapAbove = T('eswap', 1.05);

  private readonly mesh: WorkMesh;
  private readonly shape: CellShape;
  private readonly cellError: CellError;
  private readonly rowWidth: number;
  private readonly pointwise: boolean;
  private readonly eigen: Eigen;
  private readonly start = new Float64Array(3);
  private ballEnergy = 0.5;

  constructor(mesh: WorkMesh, source: ErrorSource) {
    this.mesh = mesh;
    this.shape = new CellShape(mesh);
    this.cellError = new CellError(mesh, source);
    this.rowWidth = source.width;
    this.pointwise = source.norm === 'Linf';
    this.eigen = new Eigen(mesh.dim);
    this.distortionLimit = distortionAt(mesh.dim, QUALITY_FLOOR);
  }

  measure(a: number, b: number, c: number, d: number): void {
    const { shape, cellError, rowWidth } = this;
    const { dim, curvature } = this.mesh;
    const column = rowWidth + WEIGHT_COLUMN;
    let weight = curvature[rowWidth * a + column] + curvature[rowWidth * b + column] + curvature[rowWidth * c + column];
    if (dim === 2) {
      shape.triangle(a, b, c);
      cellError.triangle(a, b, c);
    } else {
      shape.tetrahedron(a, b, c, d);
      cellError.tetrahedron(a, b, c, d, shape.jacobian / 6);
      weight += curvature[rowWidth * d + column];
    }
    let energy = (this.error = (cellError.value * weight) / (dim + 1));
    // A high power stands in for the largest error, which has no slope to follow.
    if (this.pointwise) {
      for (let k = 0; k < LP; k++) energy *= energy;
      energy /= 4;
    }
    this.distortion = shape.distortion;
    this.energy = energy + SHAPE_WEIGHT * shape.distortion * shape.distortion;
  }

  /** A parabola through three samples along each direction. */
  proposeStep(v: number, energy: number, directions: Float64Array, count: number, step: Float64Array): boolean {
    const { mesh, start } = this;
    const { dim, points } = mesh;
    this.makeOrthonormal(v, directions, count);
    for (let k = 0; k < dim; k++) start[k] = points[dim * v + k];
    step[0] = step[1] = step[2] = 0;
    let gain = 0;
    for (let i = 0; i < 3 * count; i += 3) {
      this.probe(v, directions, i, PROBE);
      const ahead = this.ballEnergy;
      this.probe(v, directions, i, -PROBE);
      const slope = (ahead - this.ballEnergy) / 2,
        bend = ahead + this.ballEnergy - 2 * energy;
      if (!(Math.abs(slope) < Infinity)) continue;
      const probes = Math.min(LONGEST_STEP / PROBE, bend > 0 ? (OVERSHOOT * Math.abs(slope)) / bend : Infinity);
      gain += (probes * Math.abs(slope)) / 2;
      for (let k = 0; k < dim; k++) step[k] -= Math.sign(slope) * probes * PROBE * directions[i + k];
    }
    for (let k = 0; k < dim; k++) points[dim * v + k] = start[k];
    if (LOOK) mesh.lookUp(v);
    return gain > LEAST_GAIN * Math.min(energy, 2 * dim * dim);
  }

  private probe(v: number, directions: Float64Array, at: number, distance: number): void {
    const { mesh } = this,
      { dim, points } = mesh;
    const { nodes, first, next } = mesh.cells;
    for (let k = 0; k < dim; k++) points[dim * v + k] = this.start[k] + distance * directions[at + k];
    if (LOOK) mesh.lookUp(v);
    let sum = 0;
    for (let corner = first[v]; corner !== NONE; corner = next[corner]) {
      const base = corner & ~3;
      this.measure(nodes[base], nodes[base + 1], nodes[base + 2], nodes[base + 3]);
      sum += this.energy;
    }
    this.ballEnergy = sum;
  }

  /** In the metric at v, and along its axes where v is free: the error is often stiff along just one of them. */
  private makeOrthonormal(v: number, directions: Float64Array, count: number): void {
    const { eigen } = this,
      { dim, metric } = this.mesh;
    eigen.decompose(metric, tensorWidth(dim) * v);
    const { values, vectors } = eigen;
    if (count === dim) {
      for (let i = 0; i < dim; i++)
        for (let k = 0; k < dim; k++) directions[3 * i + k] = vectors[dim * i + k] / Math.sqrt(values[i]);
      return;
    }
    for (let i = 0; i < 3 * count; i += 3) {
      const share = i > 0 ? this.product(directions, 0, i) : 0;
      for (let k = 0; k < dim; k++) directions[i + k] -= share * directions[k];
      const length = Math.sqrt(this.product(directions, i, i));
      for (let k = 0; k < dim; k++) directions[i + k] /= length;
    }
  }

  private product(directions: Float64Array, i: number, j: number): number {
    const { dim, values, vectors } = this.eigen;
    let sum = 0;
    for (let axis = 0; axis < dim; axis++) {
      let one = 0,
        other = 0;
      for (let k = 0; k < dim; k++) {
        one += vectors[dim * axis + k] * directions[i + k];
        other += vectors[dim * axis + k] * directions[j + k];
      }
      sum += values[axis] * one * other;
    }
    return sum;
  }
}

import { Eigen, tensorWidth } from '../../math/symmetric.js';
import { ERROR_MODELS, type Objective as ErrorKind } from '../../metric/error-model.js';
import { CellShape } from '../distortion.js';
import { distortionAt, type Objective, type Trial } from '../objective.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';
import { carryGradients, CellError, type ErrorSource } from './cell-error.js';
import { type GivenLimits, PhysicalLimits } from './physical-limits.js';
import { WEIGHT_COLUMN } from './source.js';

/** Against a usual cell's error of 1. */
const SHAPE_WEIGHT = 0.02;
const LENGTH_WEIGHT = 0.002;
/** In metric lengths. */
const PROBE = 0.05;
const LONGEST_STEP = 0.3;
/** As a share of the energy round the vertex. */
const LEAST_GAIN = 0.007;
const SWAP_BELOW = { 2: 0.95, 3: 0.9 };
const OVERSHOOT = 1.3;

export interface ErrorMeasure {
  kind: ErrorKind;
  /** The tolerance, if any. */
  limit?: number;
}

export interface Restraints {
  qualityFloor: number;
  /** From 0 to 1: how far a regular shape in the metric counts against the error. */
  conditioning: number;
  /** The one in force, given or not. */
  minSize: number;
  given?: GivenLimits;
}

export interface ErrorAim extends Restraints {
  /** One norm, or pointwise errors of which the largest against its limit counts. */
  measures: ErrorMeasure[];
}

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
  readonly leastGain = LEAST_GAIN;
  readonly distortionLimit: number;
  readonly swapAbove: number;

  private readonly mesh: WorkMesh;
  private readonly shape: CellShape;
  private readonly cellErrors: CellError[];
  private readonly factors: Float64Array;
  private readonly limits?: PhysicalLimits;
  private readonly shapeWeight: number;
  private readonly rowWidth: number;
  private readonly components: number;
  private readonly pointwise: boolean;
  private readonly eigen: Eigen;
  private readonly start = new Float64Array(3);
  private ballEnergy = 0.5;

  constructor(mesh: WorkMesh, source: ErrorSource, { measures, qualityFloor, conditioning, given }: ErrorAim) {
    this.mesh = mesh;
    this.shape = new CellShape(mesh);
    this.cellErrors = measures.map(({ kind }) => new CellError(mesh, source, kind, 1));
    this.factors = Float64Array.from(measures, ({ limit = 1 }) => 1 / limit);
    this.shapeWeight = SHAPE_WEIGHT + conditioning * conditioning;
    this.components = source.components;
    this.limits = given && new PhysicalLimits(mesh, given);
    this.rowWidth = source.width;
    this.pointwise = ERROR_MODELS[measures[0].kind].pointwise;
    this.eigen = new Eigen(mesh.dim);
    this.swapAbove = distortionAt(mesh.dim, SWAP_BELOW[mesh.dim]);
    this.distortionLimit = distortionAt(mesh.dim, qualityFloor);
  }

  measure(a: number, b: number, c: number, d: number): void {
    const { shape, cellErrors, rowWidth } = this;
    const { dim, curvature } = this.mesh;
    const column = rowWidth + WEIGHT_COLUMN;
    let weight = curvature[rowWidth * a + column] + curvature[rowWidth * b + column] + curvature[rowWidth * c + column];
    if (dim === 2) shape.triangle(a, b, c);
    else {
      shape.tetrahedron(a, b, c, d);
      weight += curvature[rowWidth * d + column];
    }
    let error = 0;
    for (let k = 0; k < cellErrors.length; k++) {
      cellErrors[k].measure(a, b, c, d);
      error = Math.max(error, cellErrors[k].value * this.factors[k]);
    }
    let energy = (this.error = (error * weight) / (dim + 1));
    if (this.limits !== undefined) {
      this.limits.measure(a, b, c, d, shape.jacobian);
      // In proportion too, or a large error would simply pay for passing a limit.
      energy += this.limits.penalty * (1 + energy);
    }
    // The eighth power stands in for the largest error, which has no slope to follow.
    if (this.pointwise) {
      const square = energy * energy,
        fourth = square * square;
      energy = (fourth * fourth) / 4;
    }
    this.distortion = shape.distortion;
    this.energy = energy + this.shapeWeight * shape.distortion * shape.distortion;
  }

  /** A parabola through three samples along each direction. */
  proposeStep(v: number, trial: Trial): void {
    const { directions, count, step, energies } = trial;
    const { mesh, start } = this;
    const { dim, points } = mesh;
    this.makeOrthonormal(v, directions, count);
    for (let k = 0; k < dim; k++) start[k] = points[dim * v + k];
    step[0] = step[1] = step[2] = 0;
    let gain = 0,
      energy = 0;
    for (let corner = mesh.cells.first[v]; corner !== NONE; corner = mesh.cells.next[corner])
      energy += energies[corner >> 2];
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
    this.displace(v, directions, 0, 0);
    // Where the error is far below the usual, the small terms that are left still deserve their moves.
    trial.gain = gain / Math.min(energy, 2 * dim * dim);
  }

  private probe(v: number, directions: Float64Array, at: number, distance: number): void {
    const { nodes, first, next } = this.mesh.cells;
    this.displace(v, directions, at, distance);
    let sum = 0;
    for (let corner = first[v]; corner !== NONE; corner = next[corner]) {
      const base = corner & ~3;
      this.measure(nodes[base], nodes[base + 1], nodes[base + 2], nodes[base + 3]);
      sum += this.energy;
    }
    this.ballEnergy = sum;
  }

  /** Moves v to a point near its start, with its gradients, while its Hessians are held still. */
  private displace(v: number, directions: Float64Array, at: number, distance: number): void {
    const { start, rowWidth } = this,
      { dim, points, curvature } = this.mesh;
    const x = points[dim * v],
      y = points[dim * v + 1],
      z = points[dim * v + dim - 1];
    for (let k = 0; k < dim; k++) points[dim * v + k] = start[k] + distance * directions[at + k];
    carryGradients(
      dim,
      this.components,
      curvature,
      rowWidth * v,
      curvature,
      rowWidth * v,
      points[dim * v] - x,
      points[dim * v + 1] - y,
      points[dim * v + dim - 1] - z,
    );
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

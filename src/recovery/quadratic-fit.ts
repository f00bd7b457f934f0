import { cholesky, invertLower, solveLower, solveUpper } from '../math/cholesky.js';
import { congruence } from '../math/congruence.js';
import { determinant, Eigen, tensorWidth } from '../math/symmetric.js';
import { MAX_STENCIL, type Stencil } from './stencil.js';

/** Keeps the weight of a nearly coincident vertex finite. The stencil's radius is about 1. */
const NEAR = 1e-7;
/** Curvature below this many roundings of the data is taken to be rounding. */
const ROUNDINGS = 8;
/** Tikhonov's penalty on curvature: just enough to decide what the stencil leaves open. */
const RIDGE = 1e-9;
/** A stencil whose spread is conditioned worse than this lies in a line or a plane, to rounding. */
const FLAT = 1e-15;

/**
 * A least-squares quadratic over a stencil. It works in the frame in which the stencil is round, so that stretching
 * and scaling change nothing. `factor` once, then `solve` for each component.
 *
 * The terms are the gradient, the Hessian, and for a smoothing fit a constant. An interpolating fit passes through the
 * centre's value and favours near vertices; a smoothing fit trusts all vertices alike.
 */
export class QuadraticFit {
  readonly terms: number;
  /** Of the last `solve`, in the round frame. */
  readonly coefficients: Float64Array;
  /** Of the last `residualVariance`, at each vertex of the stencil. */
  readonly residuals = new Float64Array(MAX_STENCIL);

  private readonly dim: number;
  private readonly points: Float64Array;
  private readonly stencil: Pick<Stencil, 'vertices' | 'size'>;
  private readonly smoothing: boolean;
  /** Term t at stencil vertex k, times the root of its weight, is at `MAX_STENCIL * t + k`. */
  private readonly basis: Float64Array;
  private readonly rootWeights = new Float64Array(MAX_STENCIL);
  private readonly data = new Float64Array(MAX_STENCIL);
  private readonly normal: Float64Array;
  private readonly lower: Float64Array;
  private readonly toRound = new Float64Array(9);
  private readonly offset = new Float64Array(3);
  private readonly eigen: Eigen;
  private conditioning = 1;

  constructor(dim: number, points: Float64Array, stencil: Pick<Stencil, 'vertices' | 'size'>, smoothing: boolean) {
    this.dim = dim;
    this.points = points;
    this.stencil = stencil;
    this.smoothing = smoothing;
    this.terms = dim + tensorWidth(dim) + (smoothing ? 1 : 0);
    this.coefficients = new Float64Array(this.terms);
    this.basis = new Float64Array(MAX_STENCIL * this.terms);
    this.normal = new Float64Array((this.terms * (this.terms + 1)) / 2);
    this.lower = new Float64Array(this.normal.length);
    this.eigen = new Eigen(dim);
  }

  /** Prepares for the stencil as it stands. Returns how well that fixes a quadratic, from 0 (not at all) to 1. */
  factor(): number {
    const { dim, terms, normal } = this;
    this.loadOffsets();
    this.multiplyColumns(dim);
    for (let k = 0; k < tensorWidth(dim); k++) normal[k] /= this.stencil.size;
    if (cholesky(dim, normal, 0, this.lower) < FLAT) {
      normal.fill(0);
      return 0;
    }
    invertLower(dim, this.lower, this.toRound);
    if (dim === 2) this.loadPlaneBasis();
    else this.loadSpaceBasis();
    this.multiplyColumns(terms);
    return (this.conditioning = cholesky(terms, normal, 0, this.lower));
  }

  /** After an interpolating `factor`: the squared distance to the stencil's vertex k in the round frame. */
  squaredDistance(k: number): number {
    return 1 / this.rootWeights[k];
  }

  /** After a poor `factor`: settles for the least curvature that fits. False if not even a gradient is fixed. */
  regularise(): boolean {
    const { dim, terms, normal } = this;
    const ridge = RIDGE * (normal[0] + normal[2]);
    for (let t = dim; t < terms; t++) normal[(t * (t + 3)) / 2] += ridge;
    this.conditioning = RIDGE;
    return cholesky(terms, normal, 0, this.lower) > 0;
  }

  solve(values: Float64Array, width: number, component: number): void {
    const { terms, basis, data, rootWeights, coefficients } = this;
    const { vertices, size } = this.stencil;
    const centre = values[width * vertices[0] + component];
    for (let k = 0; k < size; k++) data[k] = rootWeights[k] * (values[width * vertices[k] + component] - centre);
    for (let t = 0; t < terms; t++) {
      let sum = 0;
      for (let k = 0, column = MAX_STENCIL * t; k < size; k++) sum += basis[column + k] * data[k];
      coefficients[t] = sum;
    }
    solveLower(terms, this.lower, coefficients);
    solveUpper(terms, this.lower, coefficients);
  }

  /** The variance of the data about the last smoothing fit. */
  residualVariance(): number {
    const { terms, basis, data, coefficients } = this;
    const { size } = this.stencil;
    let squares = 0;
    for (let k = 0; k < size; k++) {
      let residual = data[k];
      for (let t = 0; t < terms; t++) residual -= basis[MAX_STENCIL * t + k] * coefficients[t];
      this.residuals[k] = residual;
      squares += residual * residual;
    }
    return squares / (size - terms);
  }

  /** The size of the last fit's Hessian in the round frame. */
  curvature(): number {
    let squares = 0;
    for (let k = 0; k < tensorWidth(this.dim); k++) squares += this.coefficients[this.dim + k] ** 2;
    return Math.sqrt(squares);
  }

  /** How uncertain the data of the last fit are: by their own rounding, by that of their places, and by the solve's. */
  rounding(value: number): number {
    const { dim, coefficients, points } = this;
    const centre = this.stencil.vertices[0];
    const amplification = 1 / Math.sqrt(this.conditioning);
    let magnitude = Math.abs(value);
    for (let axis = 0; axis < dim; axis++) {
      magnitude += Math.abs(this.slope(axis) * points[dim * centre + axis]);
      magnitude += Math.abs(coefficients[axis]) * amplification;
    }
    return Number.EPSILON * magnitude * amplification;
  }

  /** How far the last smoothing fit, at a point, lies above the centre's datum. */
  changeAt(coordinates: Float64Array, at: number): number {
    const { dim, coefficients, points, toRound, offset } = this;
    const centre = dim * this.stencil.vertices[0];
    let change = coefficients[this.terms - 1];
    for (let i = 0, term = dim; i < dim; i++) {
      offset[i] = 0;
      for (let j = 0; j <= i; j++) offset[i] += toRound[dim * i + j] * (coordinates[at + j] - points[centre + j]);
      change += coefficients[i] * offset[i];
      for (let j = 0; j <= i; j++) change += (j === i ? 0.5 : 1) * coefficients[term++] * offset[i] * offset[j];
    }
    return change;
  }

  /** Writes the last fit's derivatives at the centre, whose value is `value`. */
  write(value: number, gradients: Float64Array, hessians: Float64Array): void {
    const { dim, coefficients } = this;
    const centre = this.stencil.vertices[0];
    for (let axis = 0; axis < dim; axis++) gradients[dim * centre + axis] = this.slope(axis);
    const at = tensorWidth(dim) * centre;
    for (let k = 0; k < tensorWidth(dim); k++) hessians[at + k] = coefficients[dim + k];
    this.dropBelow(ROUNDINGS * this.rounding(value), hessians, at);
    congruence(dim, this.toRound, true, hessians, at, hessians, at);
  }

  private slope(axis: number): number {
    const { dim, toRound, coefficients } = this;
    let slope = 0;
    for (let i = axis; i < dim; i++) slope += toRound[dim * i + axis] * coefficients[i];
    return slope;
  }

  private dropBelow(floor: number, tensors: Float64Array, at: number): void {
    const { dim, eigen } = this;
    let norm = 0;
    for (let k = 0; k < tensorWidth(dim); k++) norm += Math.abs(tensors[at + k]);
    if (Math.abs(determinant(dim, tensors, at)) > floor * (dim === 2 ? norm : norm * norm)) return;
    eigen.decompose(tensors, at);
    for (let k = 0; k < dim; k++) if (Math.abs(eigen.values[k]) <= floor) eigen.values[k] = 0;
    eigen.compose(tensors, at);
  }

  private loadOffsets(): void {
    const { dim, points, basis } = this;
    const { vertices, size } = this.stencil;
    for (let axis = 0; axis < dim; axis++) {
      const origin = points[dim * vertices[0] + axis];
      for (let k = 0; k < size; k++) basis[MAX_STENCIL * axis + k] = points[dim * vertices[k] + axis] - origin;
    }
  }

  /** Sets `normal` to the products of the first columns of `basis`. */
  private multiplyColumns(columns: number): void {
    const { basis, normal } = this;
    const { size } = this.stencil;
    for (let i = 0, at = 0; i < columns; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let a = MAX_STENCIL * i, b = MAX_STENCIL * j, end = a + size; a < end;) sum += basis[a++] * basis[b++];
        normal[at++] = sum;
      }
    }
  }

  private loadPlaneBasis(): void {
    const { basis, toRound, smoothing } = this;
    for (let k = 0; k < this.stencil.size; k++) {
      const x = toRound[0] * basis[k],
        y = toRound[2] * basis[k] + toRound[3] * basis[MAX_STENCIL + k];
      const weight = (this.rootWeights[k] = smoothing ? 1 : 1 / (NEAR + x * x + y * y));
      basis[k] = weight * x;
      basis[MAX_STENCIL + k] = weight * y;
      basis[2 * MAX_STENCIL + k] = 0.5 * weight * x * x;
      basis[3 * MAX_STENCIL + k] = weight * x * y;
      basis[4 * MAX_STENCIL + k] = 0.5 * weight * y * y;
      if (smoothing) basis[5 * MAX_STENCIL + k] = 1;
    }
  }

  private loadSpaceBasis(): void {
    const { basis, toRound, smoothing } = this;
    for (let k = 0; k < this.stencil.size; k++) {
      const x = toRound[0] * basis[k],
        y = toRound[3] * basis[k] + toRound[4] * basis[MAX_STENCIL + k],
        z = toRound[6] * basis[k] + toRound[7] * basis[MAX_STENCIL + k] + toRound[8] * basis[2 * MAX_STENCIL + k];
      const weight = (this.rootWeights[k] = smoothing ? 1 : 1 / (NEAR + x * x + y * y + z * z));
      basis[k] = weight * x;
      basis[MAX_STENCIL + k] = weight * y;
      basis[2 * MAX_STENCIL + k] = weight * z;
      basis[3 * MAX_STENCIL + k] = 0.5 * weight * x * x;
      basis[4 * MAX_STENCIL + k] = weight * x * y;
      basis[5 * MAX_STENCIL + k] = 0.5 * weight * y * y;
      basis[6 * MAX_STENCIL + k] = weight * x * z;
      basis[7 * MAX_STENCIL + k] = weight * y * z;
      basis[8 * MAX_STENCIL + k] = 0.5 * weight * z * z;
      if (smoothing) basis[9 * MAX_STENCIL + k] = 1;
    }
  }
}

import { cholesky, solveLower, solveUpper } from '../../math/cholesky.js';
import { Eigen } from '../../math/symmetric.js';
import { addScaled, cross, dot, normalise, setScaled } from '../../math/vectors.js';

/** Two slopes, three curvatures, four cubic terms, and the three products with the height. */
const TERMS = 12;
/** The slope falls by orders of magnitude in each round, so few fits take this many. */
const MOST_ROUNDS = 8;
const SETTLED_SLOPE = 1e-5;
/**
 * What the points leave open, the curvatures keep from the round before, and the other terms leave at 0. The cubic terms
 * are damped most: a quadric describes a coarse leading edge five times better than they do.
 */
const DAMPING = Float64Array.of(1e-12, 1e-12, 1e-6, 1e-6, 1e-6, 1e-4, 1e-4, 1e-4, 1e-4, 1e-6, 1e-6, 1e-6);

export const MOST_FIT_POINTS = 64;

/**
 * An osculating jet (Cazals and Pouget, 2005): fits a height z over the tangent plane at a vertex to the points round
 * it, and turns the plane until the slope is 0.
 * The height is a cubic in x and y plus multiples of xz, yz and z², which makes it exact for every quadric. The multiple
 * of z² starts from the one that spheres and cylinders have.
 */
export class JetFit {
  /** In: the points relative to the vertex, and how much each counts. */
  readonly offsets = new Float64Array(3 * MOST_FIT_POINTS);
  readonly weights = new Float64Array(MOST_FIT_POINTS);
  /** Two tangents and the normal. In: a guess at the normal. */
  readonly axes = new Float64Array(9);
  /** Out: the curvature as a tensor in space. */
  readonly curvature = new Float64Array(6);
  /** The distance over which the surface turns most: the least unit of length of the fit. */
  private reach = 0;
  /** The unit along each tangent. It is longer where the points spread further, as they do along a wing's span. */
  private readonly units = new Float64Array(2);
  private readonly spread = new Float64Array(3);
  private readonly eigen = new Eigen(2);
  private readonly row = new Float64Array(TERMS);
  private readonly matrix = new Float64Array((TERMS * (TERMS + 1)) / 2);
  private readonly factor = new Float64Array(this.matrix.length);
  private readonly solution = new Float64Array(TERMS);

  /** False if the points fix no surface. */
  fit(count: number): boolean {
    const { axes, solution } = this;
    this.curvature.fill(0);
    const reach = (this.reach = this.findReach(count));
    if (!(reach > 0)) return false;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.alignAxes(count);
      this.assemble(count);
      if (cholesky(TERMS, this.matrix, 0, this.factor) === 0) return false;
      solveLower(TERMS, this.factor, solution);
      solveUpper(TERMS, this.factor, solution);
      this.keepCurvature();
      const slopeX = solution[0] / this.units[0],
        slopeY = solution[1] / this.units[1];
      addScaled(axes, 6, -slopeX, axes, 0);
      addScaled(axes, 6, -slopeY, axes, 3);
      normalise(axes, 6);
      if (round > 0 && Math.abs(slopeX) + Math.abs(slopeY) < SETTLED_SLOPE) break;
    }
    return true;
  }

  /** Stretched facets may lie along the bend or across it, so their length or width alone would not do. */
  private findReach(count: number): number {
    const { axes, offsets } = this;
    let sum = 0,
      total = 0;
    for (let at = 0; at < 3 * count; at += 3) {
      const squared = dot(offsets, at, offsets, at),
        weight = (dot(offsets, at, axes, 6) ** 2 / squared) ** 2;
      sum += weight * Math.log(squared);
      total += weight;
    }
    return Math.exp(sum / total / 2);
  }

  /** Lays the tangents along the points' principal axes, which keeps the equations sound on stretched facets. */
  private alignAxes(count: number): void {
    const { axes, offsets, spread, eigen } = this;
    axes.fill(0, 0, 3);
    axes[Math.abs(axes[6]) < 0.6 ? 0 : 1] = 1;
    cross(axes, 6, axes, 0, axes, 3);
    normalise(axes, 3);
    cross(axes, 3, axes, 6, axes, 0);
    spread.fill(0);
    for (let at = 0; at < 3 * count; at += 3) {
      const x = dot(offsets, at, axes, 0),
        y = dot(offsets, at, axes, 3);
      spread[0] += x * x;
      spread[1] += x * y;
      spread[2] += y * y;
    }
    eigen.decompose(spread, 0);
    setScaled(axes, 0, eigen.vectors[0], axes, 0);
    addScaled(axes, 0, eigen.vectors[1], axes, 3);
    cross(axes, 6, axes, 0, axes, 3);
    for (let i = 0; i < 2; i++) {
      let sum = 0,
        total = 0;
      for (let k = 0; k < count; k++) {
        sum += this.weights[k] * dot(offsets, 3 * k, axes, 3 * i) ** 2;
        total += this.weights[k];
      }
      this.units[i] = Math.max(this.reach, Math.sqrt((2 * sum) / total));
    }
  }

  private assemble(count: number): void {
    const { axes, offsets, reach, row, matrix, solution } = this;
    const [unitX, unitY] = this.units;
    const xx = this.curvatureBetween(0, 0),
      xy = this.curvatureBetween(0, 3),
      yy = this.curvatureBetween(3, 3);
    const total = xx * xx + 2 * xy * xy + yy * yy;
    // The share of each curvature term in k: the square of the last round's tensor, scaled to a trace of 1.
    const scale = total > 0 ? 1 / total : 0;
    const shareXX = (scale * (xx * xx + xy * xy)) / (unitX * unitX),
      shareXY = (scale * xy * (xx + yy)) / (unitX * unitY),
      shareYY = (scale * (yy * yy + xy * xy)) / (unitY * unitY);
    matrix.fill(0);
    solution.fill(0);
    for (let k = 0; k < count; k++) {
      const x = dot(offsets, 3 * k, axes, 0) / unitX,
        y = dot(offsets, 3 * k, axes, 3) / unitY,
        z = dot(offsets, 3 * k, axes, 6);
      row[0] = x;
      row[1] = y;
      row[2] = (x * x + shareXX * z * z) / 2;
      row[3] = x * y + shareXY * z * z;
      row[4] = (y * y + shareYY * z * z) / 2;
      row[5] = x * x * x;
      row[6] = x * x * y;
      row[7] = x * y * y;
      row[8] = y * y * y;
      row[9] = (x * z) / reach;
      row[10] = (y * z) / reach;
      row[11] = (z / reach) ** 2;
      const weight = this.weights[k] / (x * x + y * y);
      for (let i = 0, at = 0; i < TERMS; i++) {
        const weighted = weight * row[i];
        solution[i] += weighted * z;
        for (let j = 0; j <= i; j++) matrix[at++] += weighted * row[j];
      }
    }
    for (let i = 0; i < TERMS; i++)
      matrix[(i * (i + 3)) / 2] += DAMPING[i] + (i < 2 ? 0 : 1e-10 * matrix[(i * (i + 3)) / 2]);
    solution[2] += DAMPING[2] * xx * unitX * unitX;
    solution[3] += DAMPING[3] * xy * unitX * unitY;
    solution[4] += DAMPING[4] * yy * unitY * unitY;
  }

  private curvatureBetween(u: number, v: number): number {
    const { axes, curvature } = this;
    let sum = 0;
    for (let i = 0, at = 0; i < 3; i++) {
      for (let j = 0; j < i; j++) sum += curvature[at++] * (axes[u + i] * axes[v + j] + axes[u + j] * axes[v + i]);
      sum += curvature[at++] * axes[u + i] * axes[v + i];
    }
    return sum;
  }

  private keepCurvature(): void {
    const { axes, curvature, solution } = this;
    const [unitX, unitY] = this.units;
    const xx = solution[2] / (unitX * unitX),
      xy = solution[3] / (unitX * unitY),
      yy = solution[4] / (unitY * unitY);
    for (let i = 0, at = 0; i < 3; i++) {
      for (let j = 0; j <= i; j++) {
        curvature[at++] = axes[i] * (xx * axes[j] + xy * axes[3 + j]) + axes[3 + i] * (xy * axes[j] + yy * axes[3 + j]);
      }
    }
  }
}

import { tensorWidth } from '../../math/symmetric.js';
import type { Dim } from '../../mesh/mesh.js';
import { tetrahedronVolume, triangleArea } from '../../mesh/simplex.js';
import type { Objective } from '../../metric/error-model.js';
import {
  tetrahedronEnergySquared,
  tetrahedronL2Squared,
  tetrahedronMaxError,
  triangleEnergySquared,
  triangleL2Squared,
  triangleMaxError,
} from '../../scoring/quadratic-error.js';
import { largestGradientError } from './gradient-error.js';

/** What the error of a cell is computed from, as plain data. */
export interface ErrorSource {
  components: number;
  hasGradients: boolean;
  /** Numbers in a row. */
  width: number;
  /** A row for each input vertex: each component's Hessian and gradient, the diffusion tensor if any, and two more. */
  curvature: Float64Array;
}

export interface CurvedPoints {
  dim: Dim;
  points: Float64Array;
  curvature: Float64Array;
}

export const componentWidth = (dim: number): number => tensorWidth(dim) + dim;

/**
 * An edge's bend is the mean of the second derivatives at its ends, moved by this much toward the change of slope
 * between them. 1 is exact for a cubic and 1.25 for a quintic, but magnifies more of the recovery's error.
 */
const SLOPE_SHARE = 1.15;
/** Doubt is this share of the squared disagreements along an edge. Without gradients, all of the ends' counts. */
const DOUBT_SHARE = 0.1;
/** How much of the root of the doubt is added to a cell's largest error. */
const POINTWISE_DOUBT = 0.4;
const UNIT_BENDS = new Float64Array(6).fill(1);
/** ∫|e| has no short closed form. Over √(V ∫e²), it is 0.97 on a bowl and about 0.8 on a saddle. */
const L1_OVER_L2 = 0.9;

/** The interpolation error of one cell: that of the quadratic which bends along each edge as the field does. */
export class CellError {
  /**
   * Set by `measure`. For L2, H1 and energy, the squared errors of the components, summed. For L1, the error; for
   * Linf and gradient, the largest.
   */
  value = 0.5;

  private readonly at: CurvedPoints;
  private readonly source: Omit<ErrorSource, 'curvature'>;
  private readonly pointwise: boolean;
  private readonly ofGradient: boolean;
  private readonly rooted: boolean;
  private readonly hasDiffusion: boolean;
  private readonly slopeShare: number;
  private readonly spreadWeight: number;
  private readonly caution: number;
  /** ½ aᵀHa for each edge vector a. */
  private readonly d = new Float64Array(6);
  private readonly diffusion = Float64Array.of(1, 0, 1, 0, 0, 1);
  /** The sum over the edges of the square of how far off their bends could be. */
  private doubt = 0.5;

  /** `caution` times the doubt is added to the error: 0 for an estimate, 1 to keep an optimiser from trusting luck. */
  constructor(at: CurvedPoints, source: Omit<ErrorSource, 'curvature'>, objective: Objective, caution: number) {
    this.at = at;
    this.source = source;
    this.pointwise = objective === 'Linf' || objective === 'gradient';
    this.ofGradient = objective === 'H1' || objective === 'energy' || objective === 'gradient';
    this.rooted = objective === 'L1';
    this.hasDiffusion = objective === 'energy';
    this.slopeShare = source.hasGradients ? SLOPE_SHARE : 0;
    this.spreadWeight = source.hasGradients ? DOUBT_SHARE : 1;
    this.caution = caution;
  }

  /** `e` is ignored in 2D. */
  measure(a: number, b: number, c: number, e: number): void {
    const { dim, points } = this.at,
      flat = dim === 2;
    const volume = Math.abs(flat ? triangleArea(points, a, b, c) : tetrahedronVolume(points, a, b, c, e));
    if (this.hasDiffusion) this.averageDiffusion(a, b, c, flat ? c : e);
    const stride = flat ? 5 : 9;
    let total = 0;
    for (let offset = 0; offset < stride * this.source.components; offset += stride) {
      this.doubt = 0;
      if (flat) {
        this.bend2(0, b, c, offset);
        this.bend2(1, c, a, offset);
        this.bend2(2, a, b, offset);
      } else {
        this.bend3(0, a, b, offset);
        this.bend3(1, a, c, offset);
        this.bend3(2, a, e, offset);
        this.bend3(3, b, c, offset);
        this.bend3(4, b, e, offset);
        this.bend3(5, c, e, offset);
      }
      const { d } = this,
        doubt = this.caution * this.doubt;
      if (this.ofGradient) total = this.withGradientError(total, a, b, c, e);
      else if (this.pointwise)
        total = Math.max(
          total,
          (flat ? triangleMaxError(d) : tetrahedronMaxError(d)) + Math.sqrt(doubt) * POINTWISE_DOUBT,
        );
      else
        total += flat
          ? triangleL2Squared(d, volume) + (volume * doubt) / 180
          : tetrahedronL2Squared(d, volume) + (volume * doubt) / 420;
    }
    this.value = this.rooted ? L1_OVER_L2 * Math.sqrt(total * volume) : total;
  }

  /** Doubt always counts here: a large angle magnifies it, also where the bends that are known happen to cancel. */
  private withGradientError(total: number, a: number, b: number, c: number, e: number): number {
    const { d, doubt, diffusion } = this,
      { dim, points } = this.at;
    if (this.pointwise) {
      const ofDoubt = Math.sqrt(doubt) * largestGradientError(dim, UNIT_BENDS, points, a, b, c, e);
      return Math.max(total, largestGradientError(dim, d, points, a, b, c, e) + ofDoubt);
    }
    return dim === 2
      ? total +
          triangleEnergySquared(d, points, a, b, c, diffusion, 0) +
          doubt * triangleEnergySquared(UNIT_BENDS, points, a, b, c, diffusion, 0)
      : total +
          tetrahedronEnergySquared(d, points, a, b, c, e, diffusion, 0) +
          doubt * tetrahedronEnergySquared(UNIT_BENDS, points, a, b, c, e, diffusion, 0);
  }

  private bend2(edge: number, a: number, b: number, offset: number): void {
    const { points, curvature: h } = this.at;
    const p = this.source.width * a + offset,
      q = this.source.width * b + offset;
    const x = points[2 * b] - points[2 * a],
      y = points[2 * b + 1] - points[2 * a + 1];
    const xx = x * x,
      xy = 2 * x * y,
      yy = y * y;
    const atA = h[p] * xx + h[p + 1] * xy + h[p + 2] * yy,
      atB = h[q] * xx + h[q + 1] * xy + h[q + 2] * yy;
    this.setBend(edge, atA, atB, (h[q + 3] - h[p + 3]) * x + (h[q + 4] - h[p + 4]) * y);
  }

  private bend3(edge: number, a: number, b: number, offset: number): void {
    const { points, curvature: h } = this.at;
    const p = this.source.width * a + offset,
      q = this.source.width * b + offset;
    const x = points[3 * b] - points[3 * a],
      y = points[3 * b + 1] - points[3 * a + 1],
      z = points[3 * b + 2] - points[3 * a + 2];
    const xx = x * x,
      xy = 2 * x * y,
      yy = y * y,
      xz = 2 * x * z,
      yz = 2 * y * z,
      zz = z * z;
    const atA = h[p] * xx + h[p + 1] * xy + h[p + 2] * yy + h[p + 3] * xz + h[p + 4] * yz + h[p + 5] * zz;
    const atB = h[q] * xx + h[q + 1] * xy + h[q + 2] * yy + h[q + 3] * xz + h[q + 4] * yz + h[q + 5] * zz;
    this.setBend(edge, atA, atB, (h[q + 6] - h[p + 6]) * x + (h[q + 7] - h[p + 7]) * y + (h[q + 8] - h[p + 8]) * z);
  }

  /** From the second derivative along the edge at each end, and the change of the first between them. */
  private setBend(edge: number, atA: number, atB: number, slopeChange: number): void {
    const ofEnds = (atA + atB) / 4,
      spread = (atA - atB) / 4;
    const gap = this.slopeShare * (slopeChange / 2 - ofEnds);
    this.d[edge] = ofEnds + gap;
    this.doubt += this.spreadWeight * spread * spread + DOUBT_SHARE * gap * gap;
  }

  private averageDiffusion(a: number, b: number, c: number, e: number): void {
    const { dim, curvature: h } = this.at,
      { width, components } = this.source;
    for (let k = 0, at = componentWidth(dim) * components; k < tensorWidth(dim); k++, at++) {
      this.diffusion[k] =
        (h[width * a + at] + h[width * b + at] + h[width * c + at] + (dim - 2) * h[width * e + at]) / (dim + 1);
    }
  }
}

/** Adds H δ to each gradient in the row at `to[at]`, with H from the row at `from[start]` and δ = (x, y, z). */
export function carryGradients(
  dim: number,
  components: number,
  from: Float64Array,
  start: number,
  to: Float64Array,
  at: number,
  x: number,
  y: number,
  z: number,
): void {
  const width = componentWidth(dim);
  for (let k = 0, h = start, g = at + width - dim; k < components; k++, h += width, g += width) {
    to[g] += from[h] * x + from[h + 1] * y;
    to[g + 1] += from[h + 1] * x + from[h + 2] * y;
    if (dim === 2) continue;
    to[g] += from[h + 3] * z;
    to[g + 1] += from[h + 4] * z;
    to[g + 2] += from[h + 3] * x + from[h + 4] * y + from[h + 5] * z;
  }
}

import { T } from '../tune.js';
const CU = T('cu', 1);
import { tensorWidth } from '../../math/symmetric.js';
import type { Dim } from '../../mesh/mesh.js';
import type { Norm } from '../../metric/error-model.js';
import {
  tetrahedronEnergySquared,
  tetrahedronL2Squared,
  tetrahedronMaxError,
  triangleEnergySquared,
  triangleL2Squared,
  triangleMaxError,
} from '../../scoring/quadratic-error.js';

/** What the error of a cell is computed from, as plain data. */
export interface ErrorSource {
  norm: Norm;
  components: number;
  hasDiffusion: boolean;
  /** Numbers in a row. */
  width: number;
  /** A row for each input vertex: each component's Hessian, the diffusion tensor if any, and a weight. */
  curvature: Float64Array;
}

export interface CurvedPoints {
  dim: Dim;
  points: Float64Array;
  curvature: Float64Array;
}

/**
 * The interpolation error of one cell. The field is taken as the quadratic that bends along each edge as the mean of
 * the Hessians at its ends does, which is right for a cubic too, at the edge's middle.
 */
export class CellError {
  /** Summed over the components: the squared error for L2, H1 and energy, else the error. For Linf, the largest. */
  value = 0.5;

  private readonly at: CurvedPoints;
  private readonly source: ErrorSource;
  private readonly d = new Float64Array(6);
  private readonly diffusion = Float64Array.of(1, 0, 1, 0, 0, 1);
  private readonly ofGradient: boolean;
  private readonly pointwise: boolean;
  private readonly rooted: boolean;

  constructor(at: CurvedPoints, source: ErrorSource, norm: Norm = source.norm) {
    this.at = at;
    this.source = source;
    this.ofGradient = norm === 'H1' || norm === 'energy';
    this.pointwise = norm === 'Linf';
    this.rooted = norm === 'L1';
    if (norm === 'H1') this.source = { ...source, hasDiffusion: false };
  }

  triangle(a: number, b: number, c: number): void {
    const { d, source } = this,
      { width } = source;
    const { points, curvature: h } = this.at;
    const x1 = points[2 * a] - points[2 * c],
      y1 = points[2 * a + 1] - points[2 * c + 1];
    const x2 = points[2 * b] - points[2 * a],
      y2 = points[2 * b + 1] - points[2 * a + 1];
    const x0 = x1 + x2,
      y0 = y1 + y2,
      area = Math.abs(x1 * y2 - y1 * x2) / 2;
    if (source.hasDiffusion) this.averageDiffusion(a, b, c, c);
    let total = 0;
    for (let k = 0; k < 3 * source.components; k += 3) {
      const p = width * a + k,
        q = width * b + k,
        r = width * c + k;
      d[0] = ((h[q] + h[r]) * x0 * x0 + 2 * (h[q + 1] + h[r + 1]) * x0 * y0 + (h[q + 2] + h[r + 2]) * y0 * y0) / 4;
      d[1] = ((h[r] + h[p]) * x1 * x1 + 2 * (h[r + 1] + h[p + 1]) * x1 * y1 + (h[r + 2] + h[p + 2]) * y1 * y1) / 4;
      d[2] = ((h[p] + h[q]) * x2 * x2 + 2 * (h[p + 1] + h[q + 1]) * x2 * y2 + (h[p + 2] + h[q + 2]) * y2 * y2) / 4;
      if (this.pointwise) total = Math.max(total, triangleMaxError(d));
      else if (this.ofGradient) total += triangleEnergySquared(d, points, a, b, c, this.diffusion, 0);
      else total += triangleL2Squared(d, area);
      if (CU > 0 && !this.ofGradient) {
        const e0 =
          ((h[q] - h[r]) * x0 * x0 + 2 * (h[q + 1] - h[r + 1]) * x0 * y0 + (h[q + 2] - h[r + 2]) * y0 * y0) / 4;
        const e1 =
          ((h[r] - h[p]) * x1 * x1 + 2 * (h[r + 1] - h[p + 1]) * x1 * y1 + (h[r + 2] - h[p + 2]) * y1 * y1) / 4;
        const e2 =
          ((h[p] - h[q]) * x2 * x2 + 2 * (h[p + 1] - h[q + 1]) * x2 * y2 + (h[p + 2] - h[q + 2]) * y2 * y2) / 4;
        total += this.pointwise
          ? (CU * Math.sqrt(e0 * e0 + e1 * e1 + e2 * e2)) / 4
          : ((CU * area) / 180) * (e0 * e0 + e1 * e1 + e2 * e2);
      }
    }
    this.value = this.rooted ? L1_OVER_L2 * Math.sqrt(total * area) : total;
  }

  tetrahedron(a: number, b: number, c: number, e: number, volume: number): void {
    const { d, source } = this;
    if (source.hasDiffusion) this.averageDiffusion(a, b, c, e);
    let total = 0;
    for (let k = 0; k < 6 * source.components; k += 6) {
      this.bend(0, a, b, k);
      this.bend(1, a, c, k);
      this.bend(2, a, e, k);
      this.bend(3, b, c, k);
      this.bend(4, b, e, k);
      this.bend(5, c, e, k);
      if (this.pointwise) total = Math.max(total, tetrahedronMaxError(d));
      else if (this.ofGradient) total += tetrahedronEnergySquared(d, this.at.points, a, b, c, e, this.diffusion, 0);
      else total += tetrahedronL2Squared(d, volume);
    }
    this.value = this.rooted ? L1_OVER_L2 * Math.sqrt(total * Math.abs(volume)) : total;
  }

  private bend(edge: number, a: number, b: number, offset: number): void {
    const { points, curvature: h } = this.at;
    const p = this.source.width * a + offset,
      q = this.source.width * b + offset;
    const x = points[3 * b] - points[3 * a],
      y = points[3 * b + 1] - points[3 * a + 1],
      z = points[3 * b + 2] - points[3 * a + 2];
    this.d[edge] =
      (x * ((h[p] + h[q]) * x + 2 * ((h[p + 1] + h[q + 1]) * y + (h[p + 3] + h[q + 3]) * z)) +
        y * ((h[p + 2] + h[q + 2]) * y + 2 * (h[p + 4] + h[q + 4]) * z) +
        (h[p + 5] + h[q + 5]) * z * z) /
      4;
  }

  private averageDiffusion(a: number, b: number, c: number, e: number): void {
    const { dim, curvature: h } = this.at,
      { width, components } = this.source;
    const size = tensorWidth(dim),
      last = dim - 2;
    for (let k = 0, at = size * components; k < size; k++, at++) {
      this.diffusion[k] =
        (h[width * a + at] + h[width * b + at] + h[width * c + at] + last * h[width * e + at]) / (dim + 1);
    }
  }
}

/** ∫|e| has no short closed form. Over √(V ∫e²), it is 0.97 on a bowl and about 0.8 on a saddle. */
const L1_OVER_L2 = 0.9;

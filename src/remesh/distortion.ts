import { UNIT_SIMPLEX_VOLUME } from '../mesh/simplex.js';
import type { Samples } from './sampled-points.js';

const TRIANGLE_SCALE = (2 * UNIT_SIMPLEX_VOLUME[2]) / 3;
const TETRAHEDRON_SCALE = (6 * UNIT_SIMPLEX_VOLUME[3]) / 6 ** 1.5;
/** Above this, the sign of a cell's volume is checked against round-off. */
const SUSPECT = 1e3;
const ROUND_OFF = 1e-14;

/** The shape of one cell in the metric of its densest vertex, which is how the field measures mean ratio. */
export class CellShape {
  distortion = 1.5;
  /** dim! times the signed volume. */
  jacobian = 0.5;

  private readonly mesh: Samples;

  constructor(mesh: Samples) {
    this.mesh = mesh;
  }

  triangle(a: number, b: number, c: number): void {
    const { points, metric, density } = this.mesh;
    let top = density[b] > density[a] ? b : a;
    if (density[c] > density[top]) top = c;
    const x = points[2 * a],
      y = points[2 * a + 1];
    const bx = points[2 * b] - x,
      by = points[2 * b + 1] - y,
      cx = points[2 * c] - x,
      cy = points[2 * c + 1] - y;
    const ex = cx - bx,
      ey = cy - by;
    const jacobian = bx * cy - by * cx;
    const squares =
      metric[3 * top] * (bx * bx + cx * cx + ex * ex) +
      metric[3 * top + 1] * 2 * (bx * by + cx * cy + ex * ey) +
      metric[3 * top + 2] * (by * by + cy * cy + ey * ey);
    const distortion = (TRIANGLE_SCALE * squares) / (jacobian * density[top]);
    this.jacobian = jacobian;
    this.distortion =
      distortion > 0.5 && (distortion < SUSPECT || this.isSurelyPositive(a, b, c, c)) ? distortion : Infinity;
  }

  tetrahedron(a: number, b: number, c: number, d: number): void {
    const { points, metric, density } = this.mesh;
    const left = density[b] > density[a] ? b : a,
      right = density[d] > density[c] ? d : c;
    const top = density[right] > density[left] ? right : left;
    const x = points[3 * a],
      y = points[3 * a + 1],
      z = points[3 * a + 2];
    const bx = points[3 * b] - x,
      by = points[3 * b + 1] - y,
      bz = points[3 * b + 2] - z;
    const cx = points[3 * c] - x,
      cy = points[3 * c + 1] - y,
      cz = points[3 * c + 2] - z;
    const dx = points[3 * d] - x,
      dy = points[3 * d + 1] - y,
      dz = points[3 * d + 2] - z;
    const jacobian = bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + bz * (cx * dy - cy * dx);
    // Over the six edges, Σ e eᵀ = 4 Σ p pᵀ - s sᵀ for the three vectors p from a and their sum s.
    const sx = bx + cx + dx,
      sy = by + cy + dy,
      sz = bz + cz + dz,
      m = 6 * top;
    const squares =
      metric[m] * (4 * (bx * bx + cx * cx + dx * dx) - sx * sx) +
      metric[m + 2] * (4 * (by * by + cy * cy + dy * dy) - sy * sy) +
      metric[m + 5] * (4 * (bz * bz + cz * cz + dz * dz) - sz * sz) +
      2 *
        (metric[m + 1] * (4 * (bx * by + cx * cy + dx * dy) - sx * sy) +
          metric[m + 3] * (4 * (bx * bz + cx * cz + dx * dz) - sx * sz) +
          metric[m + 4] * (4 * (by * bz + cy * cz + dy * dz) - sy * sz));
    const distortion = (TETRAHEDRON_SCALE * squares * Math.sqrt(squares)) / (jacobian * density[top]);
    this.jacobian = jacobian;
    this.distortion =
      distortion > 0.5 && (distortion < SUSPECT || this.isSurelyPositive(a, b, c, d)) ? distortion : Infinity;
  }

  /** Whether the volume stands clear of round-off, in whatever order another program multiplies it out. */
  private isSurelyPositive(a: number, b: number, c: number, d: number): boolean {
    const { dim, points } = this.mesh;
    let box = 1;
    for (let k = 0; k < dim; k++) {
      const pa = points[dim * a + k],
        pb = points[dim * b + k],
        pc = points[dim * c + k],
        pd = points[dim * d + k];
      box *= Math.max(pa, pb, pc, pd) - Math.min(pa, pb, pc, pd);
    }
    return this.jacobian > ROUND_OFF * box;
  }
}

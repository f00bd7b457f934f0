import type { SimplexMesh } from './mesh.js';
import { SIMPLEX_SIDES } from './simplex.js';

/** The nearest point to a given one on the sides of a cell. */
export class NearestOnSides {
  /** The barycentric coordinates of the nearest point found since `start`. */
  readonly weights = new Float64Array(4);
  squaredDistance = Infinity;

  private readonly mesh: Pick<SimplexMesh, 'dim' | 'points' | 'cells'>;
  /** The cell's corners as seen from the point, three numbers each. */
  private readonly corners = new Float64Array(12);

  constructor({ dim, points, cells }: Pick<SimplexMesh, 'dim' | 'points' | 'cells'>) {
    this.mesh = { dim, points, cells };
  }

  start(cell: number, coordinates: Float64Array, at: number): void {
    const { dim, points, cells } = this.mesh;
    for (let i = 0; i <= dim; i++) {
      for (let axis = 0; axis < dim; axis++) {
        this.corners[3 * i + axis] = points[dim * cells[(dim + 1) * cell + i] + axis] - coordinates[at + axis];
      }
    }
    this.squaredDistance = Infinity;
  }

  /** Tries the side opposite the cell's vertex i. */
  trySide(i: number): void {
    const { dim } = this.mesh,
      sides = SIMPLEX_SIDES[dim];
    if (dim === 2) this.tryEdge(sides[2 * i], sides[2 * i + 1]);
    else this.tryTriangle(sides[3 * i], sides[3 * i + 1], sides[3 * i + 2]);
  }

  private tryEdge(a: number, b: number): void {
    const p = this.corners;
    const x = p[3 * b] - p[3 * a],
      y = p[3 * b + 1] - p[3 * a + 1],
      z = p[3 * b + 2] - p[3 * a + 2];
    const along = -(p[3 * a] * x + p[3 * a + 1] * y + p[3 * a + 2] * z) / (x * x + y * y + z * z);
    const t = along > 0 ? Math.min(along, 1) : 0;
    this.offer(a, b, b, 1 - t, t, 0);
  }

  private tryTriangle(a: number, b: number, c: number): void {
    const p = this.corners;
    const ax = p[3 * a],
      ay = p[3 * a + 1],
      az = p[3 * a + 2];
    const ux = p[3 * b] - ax,
      uy = p[3 * b + 1] - ay,
      uz = p[3 * b + 2] - az;
    const vx = p[3 * c] - ax,
      vy = p[3 * c + 1] - ay,
      vz = p[3 * c + 2] - az;
    const nx = uy * vz - uz * vy,
      ny = uz * vx - ux * vz,
      nz = ux * vy - uy * vx;
    const qx = ny * az - nz * ay,
      qy = nz * ax - nx * az,
      qz = nx * ay - ny * ax;
    const norm = nx * nx + ny * ny + nz * nz;
    const wb = -(qx * vx + qy * vy + qz * vz) / norm,
      wc = (qx * ux + qy * uy + qz * uz) / norm,
      wa = 1 - wb - wc;
    if (wa >= 0 && wb >= 0 && wc >= 0) return this.offer(a, b, c, wa, wb, wc);
    if (!(wa >= 0)) this.tryEdge(b, c);
    if (!(wb >= 0)) this.tryEdge(c, a);
    if (!(wc >= 0)) this.tryEdge(a, b);
  }

  private offer(a: number, b: number, c: number, wa: number, wb: number, wc: number): void {
    const { corners: p, weights } = this;
    let sum = 0;
    for (let i = 0; i < 3; i++) sum += (wa * p[3 * a + i] + wb * p[3 * b + i] + wc * p[3 * c + i]) ** 2;
    if (sum >= this.squaredDistance) return;
    this.squaredDistance = sum;
    weights[0] = weights[1] = weights[2] = weights[3] = 0;
    weights[a] = wa;
    weights[b] = wb;
    weights[c] += wc;
  }
}

import type { SimplexMesh } from './mesh.js';

/** The barycentric coordinates of points in the cells of a mesh. */
export class Barycentric {
  /** Set by `weigh`. Some are negative for a point outside the cell. */
  readonly weights = new Float64Array(4);

  private readonly dim: number;
  private readonly points: Float64Array;
  private readonly cells: Int32Array;

  constructor({ dim, points, cells }: Pick<SimplexMesh, 'dim' | 'points' | 'cells'>) {
    this.dim = dim;
    this.points = points;
    this.cells = cells;
  }

  weigh(cell: number, coordinates: Float64Array, at: number): void {
    const { points, cells, weights } = this;
    if (this.dim === 2) {
      const a = 2 * cells[3 * cell],
        b = 2 * cells[3 * cell + 1],
        c = 2 * cells[3 * cell + 2];
      const x = coordinates[at],
        y = coordinates[at + 1];
      const ax = points[a] - x,
        ay = points[a + 1] - y,
        bx = points[b] - x,
        by = points[b + 1] - y;
      const cx = points[c] - x,
        cy = points[c + 1] - y;
      const wa = bx * cy - by * cx,
        wb = cx * ay - cy * ax,
        wc = ax * by - ay * bx;
      const total = wa + wb + wc;
      weights[0] = wa / total;
      weights[1] = wb / total;
      weights[2] = wc / total;
      return;
    }
    const a = 3 * cells[4 * cell],
      b = 3 * cells[4 * cell + 1],
      c = 3 * cells[4 * cell + 2],
      d = 3 * cells[4 * cell + 3];
    const x = coordinates[at],
      y = coordinates[at + 1],
      z = coordinates[at + 2];
    const ax = points[a] - x,
      ay = points[a + 1] - y,
      az = points[a + 2] - z;
    const bx = points[b] - x,
      by = points[b + 1] - y,
      bz = points[b + 2] - z;
    const cx = points[c] - x,
      cy = points[c + 1] - y,
      cz = points[c + 2] - z;
    const dx = points[d] - x,
      dy = points[d + 1] - y,
      dz = points[d + 2] - z;
    const cdx = cy * dz - cz * dy,
      cdy = cz * dx - cx * dz,
      cdz = cx * dy - cy * dx;
    const abx = ay * bz - az * by,
      aby = az * bx - ax * bz,
      abz = ax * by - ay * bx;
    const wa = bx * cdx + by * cdy + bz * cdz,
      wb = -(ax * cdx + ay * cdy + az * cdz);
    const wc = dx * abx + dy * aby + dz * abz,
      wd = -(cx * abx + cy * aby + cz * abz);
    const total = wa + wb + wc + wd;
    weights[0] = wa / total;
    weights[1] = wb / total;
    weights[2] = wc / total;
    weights[3] = wd / total;
  }
}

import type { CheckedMesh } from './mesh.js';

/** Barycentric coordinates above this count as inside; it absorbs round-off on thin cells. */
const INSIDE = -1e-9;
const MAX_STEPS = 400;
const MAX_FLOOD = 200;

/** Finds points by walking from cell to cell, so it never crosses a slit or a gap. */
export class Walker {
  /** Barycentric coordinates of the last point in the cell returned, clamped into the cell. */
  readonly weights = new Float64Array(4);
  /** Whether the last point lay in the cell returned, rather than merely nearest to it. */
  inside = false;

  private readonly dim: number;
  private readonly points: Float64Array;
  private readonly cells: Int32Array;
  private readonly neighbours: Int32Array;
  private readonly flooded = new Int32Array(MAX_FLOOD + 4);

  constructor(mesh: Pick<CheckedMesh, 'dim' | 'points' | 'cells' | 'neighbours'>) {
    this.dim = mesh.dim;
    this.points = mesh.points;
    this.cells = mesh.cells;
    this.neighbours = mesh.neighbours;
  }

  /** The cell that holds the point at `coordinates[at]`, or else the best one near the end of a walk from `start`. */
  locate(coordinates: Float64Array, at: number, start: number): number {
    const { weights, neighbours } = this;
    const width = this.dim + 1;
    let cell = start;
    for (let step = 0, previous = -1; step < MAX_STEPS; step++) {
      this.weigh(cell, coordinates, at);
      let exit = -1,
        lowest = INSIDE,
        outside = false;
      for (let i = 0; i < width; i++) {
        if (weights[i] >= INSIDE) continue;
        outside = true;
        const across = neighbours[width * cell + i];
        if (weights[i] < lowest && across >= 0 && across !== previous) {
          lowest = weights[i];
          exit = across;
        }
      }
      if (!outside) {
        this.inside = true;
        return cell;
      }
      if (exit < 0) break;
      previous = cell;
      cell = exit;
    }
    return this.flood(coordinates, at, cell);
  }

  /** Sets `weights` to the point's barycentric coordinates in a cell, not clamped. */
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

  /** A walk can end at a concave boundary or in a loop; the cells round that place are then tried in turn. */
  private flood(coordinates: Float64Array, at: number, start: number): number {
    const { weights, flooded, neighbours } = this;
    const width = this.dim + 1;
    let best = start,
      bestMargin = -Infinity;
    flooded[0] = start;
    for (let next = 0, count = 1; next < count && bestMargin < INSIDE; next++) {
      const cell = flooded[next];
      this.weigh(cell, coordinates, at);
      const margin = Math.min(weights[0], weights[1], weights[2], weights[width - 1]);
      if (margin > bestMargin) {
        best = cell;
        bestMargin = margin;
      }
      // Just beyond a boundary side and within all others: no other cell is nearer.
      if (next === 0 && margin > -1e-3) break;
      for (let i = 0; i < width && count < MAX_FLOOD; i++) {
        const across = neighbours[width * cell + i];
        if (across >= 0 && flooded.lastIndexOf(across, count - 1) < 0) flooded[count++] = across;
      }
    }
    this.inside = bestMargin >= INSIDE;
    this.weigh(best, coordinates, at);
    let total = 0;
    for (let i = 0; i < width; i++) total += weights[i] = weights[i] > 0 ? weights[i] : 0;
    for (let i = 0; i < width; i++) weights[i] = total > 0 && total < Infinity ? weights[i] / total : 1 / width;
    return best;
  }
}

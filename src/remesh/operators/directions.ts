import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';

const normal = new Float64Array(3);

/** Writes `rank` vectors that span the entity at v, 3 numbers each. Those of an axis-aligned entity have exact zeros. */
export function findDirections(mesh: WorkMesh, v: number, directions: Float64Array): void {
  const { dim, points } = mesh;
  const rank = mesh.rank[v];
  for (let k = 0; k < 9; k++) directions[k] = rank === dim && k % 4 === 0 ? 1 : 0;
  if (rank === dim) return;
  const { nodes, first, next } = mesh.tables[rank - 1];
  if (rank === 1) {
    const a = nodes[first[v] ^ 1],
      b = nodes[next[first[v]] ^ 1];
    for (let k = 0; k < dim; k++) directions[k] = points[dim * b + k] - points[dim * a + k];
    return;
  }
  let nx = 0,
    ny = 0,
    nz = 0;
  for (let corner = first[v]; corner !== NONE; corner = next[corner]) {
    const base = corner & ~3,
      a = 3 * nodes[base],
      b = 3 * nodes[base + 1],
      c = 3 * nodes[base + 2];
    const bx = points[b] - points[a],
      by = points[b + 1] - points[a + 1],
      bz = points[b + 2] - points[a + 2];
    const cx = points[c] - points[a],
      cy = points[c + 1] - points[a + 1],
      cz = points[c + 2] - points[a + 2];
    const x = by * cz - bz * cy,
      y = bz * cx - bx * cz,
      z = bx * cy - by * cx;
    // Users list facets in either orientation.
    const sign = x * nx + y * ny + z * nz < 0 ? -1 : 1;
    nx += sign * x;
    ny += sign * y;
    nz += sign * z;
  }
  normal[0] = nx;
  normal[1] = ny;
  normal[2] = nz;
  const steepest = Math.abs(nx) > Math.max(Math.abs(ny), Math.abs(nz)) ? 0 : Math.abs(ny) > Math.abs(nz) ? 1 : 2;
  for (let k = 0; k < 2; k++) {
    const axis = (steepest + 1 + k) % 3;
    directions[3 * k + axis] = 1;
    directions[3 * k + steepest] = -normal[axis] / normal[steepest];
  }
}

import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';

/**
 * Whether merging a and b keeps the topology: whatever is joined to both must be joined to their edge. Positive cells
 * prove as much where the boundary is flat; a curved one could close a small hole or fold a sheet onto itself.
 */
export function linkConditionHolds(mesh: WorkMesh, a: number, b: number): boolean {
  for (const table of mesh.tables) {
    const { first, next, nodes } = table;
    for (let corner = first[a]; corner !== NONE; corner = next[corner]) {
      if (table.joins(corner, b)) continue;
      for (let i = 1; i < 4; i++) {
        const x = nodes[corner ^ i],
          y = nodes[corner ^ ((i % 3) + 1)];
        if (x === NONE || table.findEdge(b, x) === NONE) continue;
        if (table.findTriangle(a, b, x) === NONE) return false;
        if (y === NONE) continue;
        const shared = table.findTriangle(b, x, y);
        if (shared === NONE || table.joins(shared, a)) continue;
        const other = table.findTriangle(b, x, y, shared >> 2);
        if (other === NONE || !table.joins(other, a)) return false;
      }
    }
  }
  return true;
}

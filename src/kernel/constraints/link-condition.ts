import { findEdge, findTriangle, NO_CORNER, NO_SIMPLEX } from '../mesh/simplex';
import { NO_VERTEX, Vertex } from '../mesh/vertex';
import { problem } from '../problem';

/**
 * Whether merging a and b keeps the topology: whatever is joined to both must be joined to their edge (Dey,
 * Edelsbrunner, Guha and Nekhayev, "Topology preserving edge contraction", 1999). Positive cells do not prove it
 * on the boundary: a collapse could close a small hole in a curved wall, or make one facet of the two faces of a crack.
 * Where all walls are flat, only the latter can happen, and the cells need no look.
 */
export function linkConditionHolds(a: Vertex, b: Vertex): bool {
  for (let dim = 1; dim <= DIM - i32(!problem.curved); dim++) {
    const corners = a.corners(dim);
    for (let k = 0; k < corners.count; k++) {
      const corner = corners.items[k];
      if (corner.simplex.has(b)) continue;
      for (let i = 1; i < 4; i++) {
        const x = corner.other(i),
          y = corner.other((i % 3) + 1);
        if (x === NO_VERTEX || findEdge(dim, b, x) === NO_SIMPLEX) continue;
        if (findTriangle(dim, a, b, x) === NO_CORNER) return false;
        if (y === NO_VERTEX) continue;
        const shared = findTriangle(dim, b, x, y);
        if (shared === NO_CORNER || shared.simplex.has(a)) continue;
        const other = findTriangle(dim, b, x, y, shared.simplex);
        if (other === NO_CORNER || !other.simplex.has(a)) return false;
      }
    }
  }
  return true;
}

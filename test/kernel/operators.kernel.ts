// The kernel, with its operators laid open.
import { NO_VERTEX } from '../../src/kernel/mesh/vertex';
import { gatherRing, mesh, ring } from '../../src/kernel/mesh/work-mesh';
import { collapseEdge } from '../../src/kernel/operators/collapse';
import { move } from '../../src/kernel/operators/move';
import { splitEdge } from '../../src/kernel/operators/split';
import { swapEdge, swapFace } from '../../src/kernel/operators/swap';

export * from '../../src/kernel/index';
export { renumber } from '../../src/kernel/mesh/order';
export { useShapeObjective } from '../../src/kernel/objective/objective';

/** The three shares, from 0 to 1, pick a vertex, a neighbour and a place between them. */
export function operate(operator: i32, vertex: f64, neighbour: f64, along: f64): bool {
  const a = mesh.vertices.at(i32(vertex * mesh.vertices.end));
  if (a.count === 0) return false;
  const pick = i32(neighbour * gatherRing(a)),
    b = ring.items[pick];
  if (operator === 0) return splitEdge(a, b, 0.2 + 0.6 * along, 1e6, 1) !== NO_VERTEX;
  if (operator === 1) return collapseEdge(a, b, Infinity, 1e6, 1) !== NO_VERTEX;
  if (operator === 2) return swapEdge(a, b, along < 0.3);
  return operator === 3 ? move(a) : swapFace(a.items[0], false);
}

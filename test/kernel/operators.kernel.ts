// The kernel, with its operators laid open.
import { Doubles } from '../../src/kernel/base/memory';
import { NO_VERTEX } from '../../src/kernel/mesh/vertex';
import { addSimplex, gatherRing, mesh, removeSimplex, ring } from '../../src/kernel/mesh/work-mesh';
import { collapseEdge } from '../../src/kernel/operators/collapse';
import { displace, keepDisplacement } from '../../src/kernel/operators/displacement';
import { move } from '../../src/kernel/operators/move';
import { snapAll } from '../../src/kernel/operators/snap';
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
  if (operator === 3) return move(a);
  snapAll();
  return DIM === 2 || swapFace(a.items[0], false);
}

const step = changetype<Doubles>(memory.data(3 * 8));

/** Moves a vertex of the imported mesh away from the z axis, by this share of its distance, unless that is refused. */
export function pushOutward(number: i32, share: f64): bool {
  let v = mesh.vertices.at(0);
  while (v.number !== number) v = mesh.vertices.at(v.index + 1);
  step[0] = v.x;
  step[1] = v.y;
  displace(v, step, share, false);
  return keepDisplacement();
}

/** Does something wrong, for the checks to find. */
export function misbehave(fault: i32): void {
  const cell = mesh.cells.at(0);
  if (fault === 0) cell.a.point[1000] = 0;
  if (fault === 1) cell.a.point[0] = NaN;
  if (fault === 2) removeSimplex(DIM - 1, mesh.simplices[DIM - 1].at(0));
  if (fault === 3) addSimplex(DIM, v128.load(changetype<usize>(cell)), cell.entity);
}

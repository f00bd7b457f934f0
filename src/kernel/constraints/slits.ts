// A point on a slit lies in the input cells of both faces, and a walk stays on the face that it starts from. So the
// walk to a new vertex must start on the right one.
import { Doubles } from '../base/memory';
import { inputCell } from '../input/background';
import { locate, weights } from '../input/locate';
import { findEdge } from '../mesh/simplex';
import { Vertex } from '../mesh/vertex';

const centre = changetype<Doubles>(memory.data(3 * 8));

/** The input cell from which to walk to a new vertex of this `classDim` on edge ab. */
export function startCellBetween(a: Vertex, b: Vertex, classDim: i32): i32 {
  const inner = a.classDim >= b.classDim ? a : b;
  if (i32(inner.classDim) === classDim) return inner.backgroundCell;
  // Either end could be a slit's tip, with its cell on the other face. The centre of a cell at the edge is on neither.
  const cell = findEdge(DIM, a, b);
  for (let k = 0; k < DIM; k++) {
    centre[k] = 0;
    for (let i = 0; i <= DIM; i++) centre[k] += cell.vertices[i].point[k] / (DIM + 1);
  }
  const found = locate(centre, inputCell(a.backgroundCell));
  const isInside = min(min(weights[0], weights[1]), min(weights[2], weights[DIM])) !== 0;
  return isInside ? found.number : locate(centre, inputCell(b.backgroundCell)).number;
}

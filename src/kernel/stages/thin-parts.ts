// Where the domain is far thinner than the metric asks, as in a ligament beside a hole, cells reach from wall to wall and
// are flat. No single change mends one, but halving them all and then swapping does.
import { List, LIST_BYTES } from '../base/list';
import { fourthPower } from '../base/numbers';
import { EDGE_COUNT, edgeEnd, edgeStart, Simplex } from '../mesh/simplex';
import { length4, NO_VERTEX, Vertex } from '../mesh/vertex';
import { edgeClassDim, mesh } from '../mesh/work-mesh';
import { distortionAt } from '../objective/distortion';
import { splitEdge } from '../operators/split';
import { ON_FROZEN, ON_SEAM } from '../shared';
import { MAX_THIN_ROUNDS, THIN_BUDGET, THIN_MIN_LENGTH, THIN_QUALITY, THIN_SPLIT_GROWTH } from '../tuning';
import { improve } from './improve';

/** The ends of the edges to split, in turn. */
const ends = changetype<List<Vertex>>(memory.data(LIST_BYTES));

/** A domain that is thin all over would need more than the budget, and is left as the metric asks. */
export function refineThinParts(): void {
  let budget = i32(THIN_BUDGET * mesh.vertices.count);
  for (let round = 0; round < MAX_THIN_ROUNDS; round++) {
    ends.count = 0;
    for (let index = 0; index < mesh.cells.end; index++) {
      const cell = mesh.cells.at(index);
      if (cell.distortion > distortionAt(THIN_QUALITY) && cell.isAlive && spansWalls(cell)) listLongestWallEdge(cell);
    }
    if (ends.count === 0 || ends.count / 2 > budget) return;
    for (let k = 0; k < ends.count; k += 2) {
      const a = ends.items[k],
        b = ends.items[k + 1];
      if (edgeClassDim(a, b) < DIM) budget -= i32(splitEdge(a, b, 0.5, 1, THIN_SPLIT_GROWTH) !== NO_VERTEX);
    }
    if (improve() > 0) improve();
  }
}

function spansWalls(cell: Simplex): bool {
  for (let i = 0; i <= DIM; i++)
    if (i32(cell.vertices[i].classDim) === DIM || cell.vertices[i].has(ON_SEAM | ON_FROZEN)) return false;
  return true;
}

function listLongestWallEdge(cell: Simplex): void {
  let longest = fourthPower(THIN_MIN_LENGTH),
    found = -1;
  for (let edge = 0; edge < EDGE_COUNT; edge++) {
    const length = length4(edgeStart(cell, edge), edgeEnd(cell, edge));
    if (!(length > longest) || edgeClassDim(edgeStart(cell, edge), edgeEnd(cell, edge)) === DIM) continue;
    longest = length;
    found = edge;
  }
  if (found < 0) return;
  ends.push(edgeStart(cell, found));
  ends.push(edgeEnd(cell, found));
}

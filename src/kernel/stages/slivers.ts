import { EDGE_COUNT, edgeEnd, edgeStart, Simplex } from '../mesh/simplex';
import { length4, NO_VERTEX } from '../mesh/vertex';
import { mesh } from '../mesh/work-mesh';
import { distortionAt } from '../objective/distortion';
import { collapseEdge } from '../operators/collapse';
import { splitEdge } from '../operators/split';
import { swapEdge, swapFace } from '../operators/swap';
import { SLIVER_MAX_LENGTH, SLIVER_SPLIT_SHARE, WANTED_QUALITY } from '../tuning';

/**
 * The other stages lower a sum, which can leave a few poor cells. Here each of those tries every operator, judged by
 * the worst cell alone, and edge lengths give way. Returns how many were mended.
 */
export function removeSlivers(): i32 {
  let mended = 0;
  for (let index = 0, end = mesh.cells.end; index < end; index++) {
    const cell = mesh.cells.at(index);
    if (cell.distortion > distortionAt(WANTED_QUALITY) && cell.isAlive && mend(cell)) mended++;
  }
  return mended;
}

function mend(cell: Simplex): bool {
  for (let edge = 0; edge < EDGE_COUNT; edge++)
    if (swapEdge(edgeStart(cell, edge), edgeEnd(cell, edge), true)) return true;
  for (let i = 0; DIM === 3 && i < 4; i++) if (swapFace(cell.corner(i), true)) return true;
  for (let edge = 0; edge < EDGE_COUNT; edge++) {
    const a = edgeStart(cell, edge),
      b = edgeEnd(cell, edge);
    if (length4(a, b) < 1 && collapseEdge(a, b, SLIVER_MAX_LENGTH, 1, SLIVER_SPLIT_SHARE) !== NO_VERTEX) return true;
  }
  for (let edge = 0; edge < EDGE_COUNT; edge++) {
    const a = edgeStart(cell, edge),
      b = edgeEnd(cell, edge);
    if (length4(a, b) > 1 && splitEdge(a, b, 0.5, 1, SLIVER_SPLIT_SHARE) !== NO_VERTEX) return true;
  }
  return false;
}

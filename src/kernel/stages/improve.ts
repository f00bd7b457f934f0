import { List, LIST_BYTES } from '../base/list';
import { Row } from '../base/memory';
import { larger, smaller } from '../base/numbers';
import { NO_CORNER } from '../mesh/simplex';
import { length4, Vertex } from '../mesh/vertex';
import { mesh, newMark, noteOthers } from '../mesh/work-mesh';
import { objective } from '../objective/objective';
import { move } from '../operators/move';
import { swapEdge, swapFace } from '../operators/swap';
import { TRY_MOVE, TRY_SWAPS } from '../shared';
import { SHORT_BESIDE_LONGEST } from '../tuning';

const candidates = changetype<List<Vertex>>(memory.data(LIST_BYTES));

/** One sweep of swaps and moves over the marked vertices. Returns how many succeeded. */
export function improve(): i32 {
  const vertices = mesh.vertices;
  let changes = 0;
  for (let index = 0; index < vertices.end; index++) {
    const v = vertices.at(index);
    if (!v.has(TRY_SWAPS)) continue;
    v.clear(TRY_SWAPS);
    changes += swapRound(v);
  }
  for (let index = 0; index < vertices.end; index++) {
    const v = vertices.at(index);
    if (!v.has(TRY_MOVE)) continue;
    v.clear(TRY_MOVE);
    changes += i32(move(v));
  }
  return changes;
}

/** Tries the edges from a in its poor cells, and the side opposite a in the worst. */
function swapRound(a: Vertex): i32 {
  if (candidates.capacity <= 3 * a.count) candidates.reserve(3 * a.count + 1);
  const ends = candidates.items,
    mark = newMark();
  let count = 0,
    worst = NO_CORNER;
  for (let k = 0; k < a.count; k++) {
    const corner = a.items[k],
      distortion = corner.simplex.distortion;
    if (distortion <= objective.swapAbove) continue;
    if (worst === NO_CORNER || distortion > worst.simplex.distortion) worst = corner;
    count = noteOthers(ends, count, corner, mark);
  }
  if (worst === NO_CORNER) return 0;
  const tryAll = objective.isError || worst.simplex.distortion > objective.distortionLimit;
  const shortest = tryAll ? -Infinity : shortestToSwap(a, ends, count);
  // A later vertex that is marked will try the edge in its turn.
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const b = ends[k];
    ends[kept] = b;
    kept += 1 ^ (i32(b.index > a.index) & i32(b.has(TRY_SWAPS)));
  }
  let swaps = DIM === 3 ? i32(swapFace(worst, false)) : 0;
  for (let k = 0; k < kept; k++)
    if (tryAll || length4(a, ends[k]) > shortest) swaps += i32(swapEdge(a, ends[k], false));
  return swaps;
}

function shortestToSwap(a: Vertex, ends: Row<Vertex>, count: i32): f64 {
  let shortest = 0.0;
  for (let k = 0; k < count && shortest < 1; k++)
    shortest = larger(shortest, SHORT_BESIDE_LONGEST * length4(a, ends[k]));
  return smaller(1, shortest);
}

import { fourthPower } from '../base/numbers';
import { followsShape } from '../constraints/curved';
import { cavityFolds } from '../constraints/folds';
import { linkConditionHolds } from '../constraints/link-condition';
import { PeriodicCopies, COPIES_BYTES } from '../constraints/periodic';
import { assess, clearCavity, commit, editOf, overlaps } from '../mesh/cavity';
import { areJoined } from '../mesh/simplex';
import { length4, NO_VERTEX, Vertex } from '../mesh/vertex';
import { addVertex, edgeClassDim, gatherRing, removeVertex, ring } from '../mesh/work-mesh';
import { problem } from '../problem';
import { ON_SEAM } from '../shared';
import { COLLAPSE_LENGTHENING } from '../tuning';

/** What a collapse may leave behind. Edges that were longer before may stay as long. */
@unmanaged
class Limits {
  /** As for `assess`. */
  distortion: f64;
  growth: f64;
  length4: f64;
}

const limits = changetype<Limits>(memory.data(offsetof<Limits>()));
const copies = changetype<PeriodicCopies>(memory.data(COPIES_BYTES));

/**
 * Merges the ends of edge ab, at its middle if both may move and else at one end, and returns the vertex that is left,
 * or NO_VERTEX. A vertex is only ever merged along its own entity. No new edge may be longer than `longest`.
 */
export function collapseEdge(a: Vertex, b: Vertex, longest: f64, limit: f64, growth: f64): Vertex {
  limits.distortion = limit;
  limits.growth = growth;
  limits.length4 = fourthPower(longest);
  const classDim = edgeClassDim(a, b);
  const aMayGo = i32(a.classDim) === classDim && !a.has(ON_SEAM),
    bMayGo = i32(b.classDim) === classDim && !b.has(ON_SEAM);
  if (classDim < DIM && (problem.transformCount > 0 || problem.curved)) {
    if (aMayGo && mergeConstrained(a, b)) return b;
    return bMayGo && mergeConstrained(b, a) ? a : NO_VERTEX;
  }
  if (aMayGo && bMayGo) {
    const middle = addVertex(a, b, 0.5, classDim);
    if (merge(a, b, middle)) return middle;
    removeVertex(middle);
  }
  if (aMayGo && merge(a, b, b)) return b;
  return bMayGo && merge(b, a, a) ? a : NO_VERTEX;
}

/** Replaces a and b with `into`, which is b or a new vertex. */
function merge(a: Vertex, b: Vertex, into: Vertex): bool {
  if (makesLongEdge(a, into) || (into !== b && makesLongEdge(b, into))) return false;
  clearCavity();
  describeMerge(a, b, into);
  if (!assess(limits.distortion, limits.growth)) return false;
  if (i32(a.classDim) < DIM && !linkConditionHolds(a, b)) return false;
  commit();
  removeVertex(a);
  if (into !== b) removeVertex(b);
  return true;
}

/** Merges a into b on every copy of a boundary edge, or on none. */
function mergeConstrained(a: Vertex, b: Vertex): bool {
  copies.find(a, a);
  const copiesOfVertex = copies.count;
  copies.find(a, b);
  if (copies.count !== copiesOfVertex || !copies.moveAlike()) return false;
  clearCavity();
  for (let k = 0; k < copies.count; k++) {
    const copy = copies.at(k);
    if (makesLongEdge(copy.a, copy.b)) return false;
    describeMerge(copy.a, copy.b, copy.b);
  }
  if (overlaps() || !assess(limits.distortion, limits.growth)) return false;
  for (let k = 0; k < copies.count; k++) if (!linkConditionHolds(copies.at(k).a, copies.at(k).b)) return false;
  if (problem.curved && (cavityFolds() || !followsShape())) return false;
  commit();
  for (let k = 0; k < copies.count; k++) removeVertex(copies.at(k).a);
  return true;
}

function describeMerge(a: Vertex, b: Vertex, into: Vertex): void {
  for (let dim = i32(a.classDim); dim <= DIM; dim++) {
    const edit = editOf(dim),
      atA = a.corners(dim),
      atB = b.corners(dim);
    for (let k = 0; k < atA.count; k++) {
      const simplex = atA.items[k].simplex;
      edit.removed.push(simplex);
      if (!simplex.has(b)) edit.addWith(simplex, a, into);
    }
    for (let k = 0; k < atB.count && into !== b; k++) {
      const simplex = atB.items[k].simplex;
      if (simplex.has(a)) continue;
      edit.removed.push(simplex);
      edit.addWith(simplex, b, into);
    }
  }
}

/** Among edges that are all still too long, one more does no harm. */
function makesLongEdge(from: Vertex, into: Vertex): bool {
  const size = gatherRing(from);
  let longest = limits.length4;
  for (let k = 0; k < size; k++) {
    const length = length4(into, ring.items[k]);
    if (length > longest && !areJoined(into, ring.items[k])) longest = length;
  }
  if (longest === limits.length4) return false;
  for (let k = 0; k < size; k++)
    if (length4(from, ring.items[k]) * fourthPower(COLLAPSE_LENGTHENING) > longest) return false;
  return true;
}

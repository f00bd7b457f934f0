import { project } from '../constraints/curved';
import { PeriodicCopies, COPIES_BYTES } from '../constraints/periodic';
import { hasRoomToSplit, physicalLimits } from '../error/physical-limits';
import { assess, clearCavity, commit, editOf } from '../mesh/cavity';
import { isHub } from '../mesh/simplex';
import { length4, NO_VERTEX, Vertex } from '../mesh/vertex';
import { addVertex, edgeClassDim, isSeamEdge, removeVertex } from '../mesh/work-mesh';
import { problem } from '../problem';
import { OFF_SHAPE, ON_FROZEN, ON_SEAM } from '../shared';
import { snap } from './snap';

const copies = changetype<PeriodicCopies>(memory.data(COPIES_BYTES));

/**
 * Puts a vertex at fraction `along` of edge ab and returns it, or NO_VERTEX if that would give a cell more distortion
 * than both `limit` and `growth` times the worst one there.
 */
export function splitEdge(a: Vertex, b: Vertex, along: f64, limit: f64, growth: f64): Vertex {
  if (isHub(a, b)) return splitEdge(b, a, 1 - along, limit, growth);
  if (isSeamEdge(a, b) || liesBesideLongerHeldEdge(a, b)) return NO_VERTEX;
  if (physicalLimits.given && !hasRoomToSplit(a, b, along)) return NO_VERTEX;
  const classDim = edgeClassDim(a, b);
  if (classDim < DIM && (problem.transformCount > 0 || problem.curved))
    return splitConstrained(a, b, along, limit, growth);
  const v = addVertex(a, b, along, classDim);
  if (!isSplitWithin(a, b, v, limit, growth)) {
    removeVertex(v);
    return NO_VERTEX;
  }
  commit();
  return v;
}

/** Splits all copies of a boundary edge or none, on the chord, and then tries to move the new vertices onto the shape. */
function splitConstrained(a: Vertex, b: Vertex, along: f64, limit: f64, growth: f64): Vertex {
  copies.find(a, b);
  let sound: bool = true;
  for (let k = 0; k < copies.count; k++) {
    const copy = copies.at(k);
    copy.middle = addVertex(copy.a, copy.b, along, edgeClassDim(copy.a, copy.b));
    sound = sound && isSplitWithin(copy.a, copy.b, copy.middle, limit, growth);
  }
  if (!sound) {
    for (let k = 0; k < copies.count; k++) removeVertex(copies.at(k).middle);
    return NO_VERTEX;
  }
  copies.matchMiddles();
  for (let k = 0; k < copies.count; k++) {
    const copy = copies.at(k);
    // One cell can hold two of the copies; the halves of a sound cell are sound.
    if (!isSplitWithin(copy.a, copy.b, copy.middle, Infinity, growth)) unreachable();
    commit();
  }
  const v = copies.at(0).middle;
  if (problem.curved && project(v)) {
    for (let k = 0; k < copies.count; k++) copies.at(k).middle.set(OFF_SHAPE);
    snap(v, 0, 1);
  }
  return v;
}

function isSplitWithin(a: Vertex, b: Vertex, v: Vertex, limit: f64, growth: f64): bool {
  clearCavity();
  for (let dim = i32(v.classDim); dim <= DIM; dim++) {
    const edit = editOf(dim),
      corners = a.corners(dim);
    for (let k = 0; k < corners.count; k++) {
      const simplex = corners.items[k].simplex;
      if (!simplex.has(b)) continue;
      edit.removed.push(simplex);
      edit.addWith(simplex, a, v);
      edit.addWith(simplex, b, v);
    }
  }
  return assess(limit, growth);
}

const HELD = ON_SEAM | ON_FROZEN;

/** A cell on a long edge that cannot be split always has another long edge: splitting that only flattens it. */
function liesBesideLongerHeldEdge(a: Vertex, b: Vertex): bool {
  if (DIM === 2 && !a.has(HELD) && !b.has(HELD)) return false;
  for (let k = 0; k < a.count; k++) {
    const cell = a.items[k].simplex;
    if (!cell.has(b)) continue;
    for (let i = 0; i < DIM; i++) {
      if (!cell.vertices[i].has(HELD)) continue;
      for (let j = i + 1; j <= DIM; j++) {
        const end = cell.vertices[j];
        if (end.has(HELD) && length4(cell.vertices[i], end) > length4(a, b) * 1.001) return true;
      }
    }
  }
  return false;
}

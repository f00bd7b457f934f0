// Positive cells make a valid mesh only while its boundary does not pass through itself. On a curved wall, a facet under
// a thin cell can turn right over and leave that cell positive; the cells beside it then overlap, and a swap among them
// makes an edge that is already there. So no change may fold neighbouring facets of one entity onto each other.
import { smaller } from '../base/numbers';
import { editOf } from '../mesh/cavity';
import { findEdge, NO_SIMPLEX, Simplex } from '../mesh/simplex';
import { Vertex } from '../mesh/vertex';

const FACET = DIM - 1;

/** From the cosine of a turn. Up to a right angle, a turn is no fold. */
export function isFolded(cosine: f64): bool {
  return cosine < 0;
}

/** Whether the cavity's new facets are folded, and more sharply than its old ones. */
export function cavityFolds(): bool {
  const removed = editOf(FACET).removed,
    added = editOf(FACET).added;
  let after = 1.0,
    before = 1.0;
  for (let k = 0; k < removed.count; k++) removed.items[k].ticked = true;
  for (let k = 0; k < added.count; k++) after = smaller(after, sharpestTurn(added.at(k), true));
  for (let k = 0; k < removed.count; k++) removed.items[k].ticked = false;
  if (!isFolded(after)) return false;
  for (let k = 0; k < removed.count; k++) before = smaller(before, sharpestTurn(removed.items[k], false));
  return after < before;
}

/** The least cosine of the turn from a facet at v to one beside it. */
export function sharpestTurnAt(v: Vertex): f64 {
  const corners = v.corners(FACET);
  let cosine = 1.0;
  for (let k = 0; k < corners.count; k++) cosine = smaller(cosine, sharpestTurn(corners.items[k].simplex, false));
  return cosine;
}

/** A facet that is `proposed` has the cavity's new facets for neighbours too. Ticked facets are passed over. */
function sharpestTurn(facet: Simplex, proposed: bool): f64 {
  const added = editOf(FACET).added;
  let cosine = 1.0;
  for (let i = 0; i < DIM; i++) {
    // The side opposite the apex: an edge, or in 2D a vertex that is named twice.
    const apex = facet.vertices[i],
      a = facet.vertices[(i + 1) % DIM],
      b = facet.vertices[(i + DIM - 1) % DIM];
    if (isCrease(a, b, proposed)) continue;
    const corners = a.corners(FACET);
    for (let k = 0; k < corners.count; k++) {
      const other = corners.items[k].simplex;
      if (!other.ticked && other !== facet && other.has(b)) cosine = smaller(cosine, turn(a, b, apex, other));
    }
    for (let k = 0; proposed && k < added.count; k++) {
      const other = added.at(k);
      if (other !== facet && other.has(a) && other.has(b)) cosine = smaller(cosine, turn(a, b, apex, other));
    }
  }
  return cosine;
}

/** At a corner or a ridge, facets meet at any angle. */
function isCrease(a: Vertex, b: Vertex, proposed: bool): bool {
  if (i32(max(a.classDim, b.classDim)) >= FACET) return false;
  if (DIM === 2 || findEdge(1, a, b) !== NO_SIMPLEX) return true;
  const ridges = editOf(1).added;
  for (let k = 0; proposed && k < ridges.count; k++) if (ridges.at(k).has(a) && ridges.at(k).has(b)) return true;
  return false;
}

/** The cosine of the turn at side ab, from the facet with this apex to the other: 1 where they lie flat. */
function turn(a: Vertex, b: Vertex, apex: Vertex, other: Simplex): f64 {
  const far = DIM === 3 ? other.third(a, b) : other.a === a ? other.b : other.a;
  // In 2D the side is an edge along z.
  const ex = b.x - a.x,
    ey = b.y - a.y,
    ez = DIM === 3 ? b.z - a.z : 1;
  const px = ey * (apex.z - a.z) - ez * (apex.y - a.y),
    py = ez * (apex.x - a.x) - ex * (apex.z - a.z),
    pz = ex * (apex.y - a.y) - ey * (apex.x - a.x);
  const qx = ey * (far.z - a.z) - ez * (far.y - a.y),
    qy = ez * (far.x - a.x) - ex * (far.z - a.z),
    qz = ex * (far.y - a.y) - ey * (far.x - a.x);
  return -(px * qx + py * qy + pz * qz) / sqrt((px * px + py * py + pz * pz) * (qx * qx + qy * qy + qz * qz));
}

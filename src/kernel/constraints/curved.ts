// Keeps the mesh on curved boundaries. The shapes themselves are the caller's. A misfit of 1 is an element that is as
// far from its shape, or as tilted against it, as one may be.
import { copy, Doubles } from '../base/memory';
import { elementAt, facetBeside, probe, projectProbe } from '../host';
import { editOf } from '../mesh/cavity';
import { findEdge, Simplex } from '../mesh/simplex';
import { squaredDistance, Vertex } from '../mesh/vertex';
import { problem } from '../problem';
import { CURVED, NONE, PROBE_DIRECTION, PROBE_GAP } from '../shared';

@unmanaged
class Closeness {
  /** In radians. */
  tilt: f64;
  /** For each entity of the features. */
  fromFacets: Doubles;
  fromRidges: Doubles;
}

const closeness = changetype<Closeness>(memory.data(offsetof<Closeness>()));

/** The weights of a triangle's second and third vertex at the places where it is held against the shape. */
const SAMPLES = changetype<Doubles>(memory.data<f64>([1 / 3, 1 / 3, 0.5, 0.5, 0, 0.5, 0.5, 0]));
const SAMPLE_COUNT = 4;

export function followCurves(fromFacets: Doubles, fromRidges: Doubles, tilt: f64): void {
  problem.curved = true;
  closeness.fromFacets = fromFacets;
  closeness.fromRidges = fromRidges;
  closeness.tilt = tilt;
}

/** Gives v, a new vertex on the boundary edge ab, its anchor. */
export function anchorBetween(v: Vertex, a: Vertex, b: Vertex): void {
  copy(v.point, probe, DIM);
  v.anchor = hint(a.rank >= b.rank ? a : b, v.rank, findEdge(v.rank, a, b).entity);
  if (v.anchor !== NONE) v.anchor = projectProbe(i32(v.rank) < DIM - 1, v.anchor);
}

/** Sets `probe` to the point of v's entity that is nearest to v, and returns whether that entity is curved. */
export function project(v: Vertex): bool {
  copy(v.point, probe, DIM);
  if (v.anchor === NONE) return false;
  v.anchor = projectProbe(i32(v.rank) < DIM - 1, v.anchor);
  return isCurved(v.rank, v.corners(v.rank).items[0].simplex);
}

/** Puts v on its entity, if that is curved. */
export function settle(v: Vertex): void {
  if (project(v)) copy(probe, v.point, DIM);
}

export function misfitAround(v: Vertex): f64 {
  let worst = 0.0;
  for (let rank = 1; rank < DIM; rank++) {
    const corners = v.corners(rank);
    for (let k = 0; k < corners.count; k++) worst = max(worst, misfit(rank, corners.items[k].simplex));
  }
  return worst;
}

export function addedMisfit(): f64 {
  let worst = 0.0;
  for (let rank = 1; rank < DIM; rank++) {
    const added = editOf(rank).added;
    for (let k = 0; k < added.count; k++) worst = max(worst, misfit(rank, added.at(k)));
  }
  return worst;
}

export function removedMisfit(): f64 {
  let worst = 0.0;
  for (let rank = 1; rank < DIM; rank++) {
    const removed = editOf(rank).removed;
    for (let k = 0; k < removed.count; k++) worst = max(worst, misfit(rank, removed.items[k]));
  }
  return worst;
}

/** Whether the cavity's new facets and ridges follow their shapes closely enough, or no worse than the old. */
export function followsShape(): bool {
  const after = addedMisfit();
  return after <= 1 || after <= removedMisfit();
}

function isCurved(rank: i32, element: Simplex): bool {
  return (problem.traits[rank][element.entity] & CURVED) !== 0;
}

function misfit(rank: i32, element: Simplex): f64 {
  if (!isCurved(rank, element)) return 0;
  const a = element.a,
    b = element.b,
    c = element.vertices[rank];
  const inner = a.rank >= max(b.rank, c.rank) ? a : b.rank >= c.rank ? b : c;
  const allowed = (rank < DIM - 1 ? closeness.fromRidges : closeness.fromFacets)[element.entity >> 1];
  let near = NONE,
    worst = 0.0;
  // The middle comes first, to choose the side where an entity meets itself. A line has only the last sample.
  for (let sample = rank === 1 ? SAMPLE_COUNT - 1 : 0; sample < SAMPLE_COUNT; sample++) {
    for (let k = 0; k < DIM; k++) {
      const start = a.point[k];
      probe[k] = start + SAMPLES[2 * sample] * (b.point[k] - start) + SAMPLES[2 * sample + 1] * (c.point[k] - start);
    }
    const isMiddle = near === NONE;
    if (isMiddle) near = hint(inner, rank, element.entity);
    if (near === NONE) return 0;
    near = projectProbe(rank < DIM - 1, near);
    worst = max(worst, probe[PROBE_GAP] / allowed);
    if (isMiddle) worst = max(worst, tilt(rank, a, b, c) / closeness.tilt);
  }
  return worst;
}

/** The angle between a facet and the shape where the probe last was. For a line, half its turn, from its gap. */
function tilt(rank: i32, a: Vertex, b: Vertex, c: Vertex): f64 {
  if (DIM === 2 || rank === 1) return 2 * Math.atan((2 * probe[PROBE_GAP]) / sqrt(squaredDistance(a, b)));
  const x = (b.y - a.y) * (c.z - a.z) - (b.z - a.z) * (c.y - a.y),
    y = (b.z - a.z) * (c.x - a.x) - (b.x - a.x) * (c.z - a.z),
    z = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const normal = probe.from(PROBE_DIRECTION);
  const cosine = abs(x * normal[0] + y * normal[1] + z * normal[2]) / sqrt(x * x + y * y + z * z);
  return cosine < 1 ? Math.acos(cosine) : 0;
}

/** An input element of the entity that is near v, on the side of the probe. */
function hint(v: Vertex, rank: i32, entity: i32): i32 {
  if (i32(v.rank) === rank || v.anchor === NONE) return v.anchor;
  return v.rank === 0 ? elementAt(rank < DIM - 1, v.anchor, entity >> 1) : facetBeside(v.anchor, entity >> 1);
}

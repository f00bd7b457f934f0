// Keeps the mesh on curved boundaries. The shapes themselves are the caller's. A misfit of 1 is an element that is as
// far from its shape, or as tilted against it, as one may be.
import { Bytes, copy, Ints } from '../base/memory';
import { elementAt, facetBeside, probe, projectProbe } from '../host';
import { editOf } from '../mesh/cavity';
import { findEdge, Simplex } from '../mesh/simplex';
import { squaredDistance, Vertex } from '../mesh/vertex';
import { problem } from '../problem';
import { NONE, PROBE_DIRECTION, PROBE_GAP, PROBE_TOLERANCE } from '../shared';
import { TRUSTED_MISFIT } from '../tuning';

/** What holds for the entities of one dimension. */
@unmanaged
class Entities {
  /** The most, in radians, that an element may tilt from its shape. */
  tilt: f64;
  /** For each entity: whether it is curved. */
  curved: Bytes;
}

const ENTITIES = memory.data(2 * offsetof<Entities>());

function entitiesOf(dim: i32): Entities {
  return changetype<Entities>(ENTITIES + (dim - 1) * offsetof<Entities>());
}

/** Set by `misfit`: the edge, from vertex i to the next, whose middle is furthest from the shape. */
const straying = changetype<Ints>(memory.data(4));

/** Call it for each dimension from 1 up to that of the facets. */
export function followCurves(dim: i32, curved: Bytes, tilt: f64): void {
  const entities = entitiesOf(dim);
  problem.curved = true;
  entities.curved = curved;
  entities.tilt = tilt;
}

/** Gives v, a new vertex on the boundary edge ab, its geometry element. */
export function findGeometryElement(v: Vertex, a: Vertex, b: Vertex): void {
  copy(v.point, probe, DIM);
  v.geometryElement = hint(a.classDim >= b.classDim ? a : b, v.classDim, findEdge(v.classDim, a, b).entity);
  if (v.geometryElement !== NONE) v.geometryElement = projectProbe(i32(v.classDim) < DIM - 1, v.geometryElement);
}

/** Sets `probe` to the point of v's entity that is nearest to v, and returns whether that entity is curved. */
export function project(v: Vertex): bool {
  copy(v.point, probe, DIM);
  if (v.geometryElement === NONE) return false;
  v.geometryElement = projectProbe(i32(v.classDim) < DIM - 1, v.geometryElement);
  return isCurved(v.classDim, v.corners(v.classDim).items[0].simplex);
}

/** Puts v on its entity, if that is curved. */
export function settle(v: Vertex): void {
  if (project(v)) copy(probe, v.point, DIM);
}

export function misfitAround(v: Vertex): f64 {
  let worst = 0.0;
  for (let dim = 1; dim < DIM; dim++) {
    const corners = v.corners(dim);
    for (let k = 0; k < corners.count; k++) worst = max(worst, misfit(dim, corners.items[k].simplex));
  }
  return worst;
}

export function addedMisfit(): f64 {
  let worst = 0.0;
  for (let dim = 1; dim < DIM; dim++) {
    const added = editOf(dim).added;
    for (let k = 0; k < added.count; k++) worst = max(worst, misfit(dim, added.at(k)));
  }
  return worst;
}

export function removedMisfit(): f64 {
  let worst = 0.0;
  for (let dim = 1; dim < DIM; dim++) {
    const removed = editOf(dim).removed;
    for (let k = 0; k < removed.count; k++) worst = max(worst, misfit(dim, removed.items[k]));
  }
  return worst;
}

/** Whether the cavity's new facets and ridges follow their shapes closely enough, or no worse than the old. */
export function followsShape(): bool {
  const after = addedMisfit();
  return after <= 1 || after <= removedMisfit();
}

function isCurved(dim: i32, element: Simplex): bool {
  return entitiesOf(dim).curved[element.entity] !== 0;
}

export function misfit(dim: i32, element: Simplex): f64 {
  if (!isCurved(dim, element)) return 0;
  const a = element.a,
    b = element.b,
    c = element.vertices[dim];
  const inner = a.classDim >= max(b.classDim, c.classDim) ? a : b.classDim >= c.classDim ? b : c;
  // The middle comes first, to choose the side where an entity meets itself.
  for (let k = 0; k < DIM; k++)
    probe[k] = dim === 1 ? (a.point[k] + b.point[k]) / 2 : (a.point[k] + b.point[k] + c.point[k]) / 3;
  let near = hint(inner, dim, element.entity);
  if (near === NONE) return 0;
  near = projectProbe(dim < DIM - 1, near);
  const tilted = tilt(dim, a, b, c) / entitiesOf(dim).tilt,
    inMiddle = probe[PROBE_GAP] / probe[PROBE_TOLERANCE];
  const worst = max(tilted, inMiddle);
  straying[0] = 0;
  if (DIM === 2 || dim === 1) return worst;
  const predicted = predictedEdgeGap(a, b, c) / probe[PROBE_TOLERANCE];
  if (max(worst, predicted) < TRUSTED_MISFIT) return max(worst, predicted);
  let furthest = 0.0;
  for (let i = 0; i < 3; i++) {
    const from = element.vertices[i],
      to = element.vertices[i === 2 ? 0 : i + 1];
    for (let k = 0; k < DIM; k++) probe[k] = (from.point[k] + to.point[k]) / 2;
    projectProbe(false, near);
    const onEdge = probe[PROBE_GAP] / probe[PROBE_TOLERANCE];
    if (onEdge > furthest) straying[0] = i;
    furthest = max(furthest, onEdge);
  }
  // Splitting a sliver that is only tilted makes two more.
  if (max(inMiddle, furthest) <= 1) straying[0] = NONE;
  return max(worst, furthest);
}

/** The edge to split in the element that `misfit` last found straying, or NONE. */
export function strayingEdge(): i32 {
  return straying[0];
}

/**
 * The largest gap at the middle of a facet's edge, if the shape is a quadric. The heights of the three vertices over the
 * tangent plane at the facet's centre, where the probe is, fix that quadric.
 */
function predictedEdgeGap(a: Vertex, b: Vertex, c: Vertex): f64 {
  const overA = heightOverProbe(a),
    overB = heightOverProbe(b),
    overC = heightOverProbe(c);
  const sum = 2 * (overA + overB + overC);
  return max(abs(sum - 3 * overA), max(abs(sum - 3 * overB), abs(sum - 3 * overC))) / 4;
}

function heightOverProbe(v: Vertex): f64 {
  const normal = probe.from(PROBE_DIRECTION);
  return (v.x - probe[0]) * normal[0] + (v.y - probe[1]) * normal[1] + (v.z - probe[2]) * normal[2];
}

/** The angle between a facet and the shape where the probe last was. For a line, half its turn, from its gap. */
function tilt(dim: i32, a: Vertex, b: Vertex, c: Vertex): f64 {
  if (DIM === 2 || dim === 1) return 2 * Math.atan((2 * probe[PROBE_GAP]) / sqrt(squaredDistance(a, b)));
  const x = (b.y - a.y) * (c.z - a.z) - (b.z - a.z) * (c.y - a.y),
    y = (b.z - a.z) * (c.x - a.x) - (b.x - a.x) * (c.z - a.z),
    z = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const normal = probe.from(PROBE_DIRECTION);
  const cosine = abs(x * normal[0] + y * normal[1] + z * normal[2]) / sqrt(x * x + y * y + z * z);
  return cosine < 1 ? Math.acos(cosine) : 0;
}

/** An input element of the entity that is near v, on the side of the probe. */
function hint(v: Vertex, dim: i32, entity: i32): i32 {
  if (i32(v.classDim) === dim || v.geometryElement === NONE) return v.geometryElement;
  return v.classDim === 0
    ? elementAt(dim < DIM - 1, v.geometryElement, entity)
    : facetBeside(v.geometryElement, entity);
}

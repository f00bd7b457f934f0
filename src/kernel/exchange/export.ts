// The mesh on its way out, as a Piece. It cannot be edited after this.
import { List, LIST_BYTES } from '../base/list';
import { Bytes, copy, Doubles, Ints, Row } from '../base/memory';
import { listSimplices, orderedSimplices, orderedVertices, orderVertices } from '../mesh/order';
import { NO_VERTEX, Vertex } from '../mesh/vertex';
import { mesh, newMark, noteNeighbours, noteOnce } from '../mesh/work-mesh';
import { problem } from '../problem';
import { BAND, CHECK_LENGTHS, CORE, ON_RIM, ON_SEAM, RIM, SEAM, ZONE_COUNT } from '../shared';

/** Where the vertices of each zone start, and where the last ends. */
const zoneStarts = changetype<Ints>(memory.data((ZONE_COUNT + 1) * 4));
const found = changetype<List<Vertex>>(memory.data(LIST_BYTES));

/** Sorts the vertices by zone. The band is `layers` of cells round the seams, and round edges that still need mending. */
export function findZones(layers: i32): Ints {
  orderVertices();
  const count = orderedVertices.count,
    inBand = markBand(layers);
  for (let index = 0; index < count; index++) {
    found.items[index] = orderedVertices.items[index];
    for (let later = zoneOf(found.items[index], inBand) + 1; later <= ZONE_COUNT; later++) zoneStarts[later] += 1;
  }
  for (let zone = 0, next = 0; zone < ZONE_COUNT; zone++) {
    for (let index = 0; next < zoneStarts[zone + 1]; index++) {
      const v = found.items[index];
      if (zoneOf(v, inBand) === zone) orderedVertices.items[(v.index = next++)] = v;
    }
  }
  return zoneStarts;
}

/** Returns the mark that it gave. */
function markBand(layers: i32): i32 {
  found.reserve(orderedVertices.count + 1);
  const mark = newMark();
  let count = 0;
  for (let index = 0; index < orderedVertices.count && layers > 0; index++) {
    const v = orderedVertices.items[index];
    if (v.has(ON_SEAM | CHECK_LENGTHS) && !v.has(ON_RIM)) count = noteOnce(found.items, count, v, mark);
  }
  for (let layer = 1, done = 0; layer < layers; layer++)
    for (const end = count; done < end; done++) count = noteNeighbours(found.items, count, found.items[done], mark);
  return mark;
}

function zoneOf(v: Vertex, inBand: i32): i32 {
  if (v.has(ON_SEAM)) return v.has(ON_RIM) ? RIM : SEAM;
  return v.mark === inBand ? BAND : CORE;
}

/** A vertex on a seam or a rim has its number in the mesh in place of its origin. `geometryElements` are for curves alone. */
export function exportVertices(
  points: Doubles,
  classDims: Bytes,
  flags: Row<u16>,
  backgroundCells: Ints,
  geometryElements: Ints,
  origins: Ints,
): void {
  for (let index = 0; index < orderedVertices.count; index++) {
    const v = orderedVertices.items[index];
    copy(v.point, points.from(DIM * index), DIM);
    classDims[index] = v.classDim;
    flags[index] = v.flags;
    backgroundCells[index] = v.backgroundCell;
    if (problem.curved) geometryElements[index] = v.geometryElement;
    origins[index] = v.has(ON_SEAM) ? v.number : v.origin;
  }
}

export function simplexCount(dim: i32): i32 {
  return mesh.simplices[dim].count;
}

/** Those at vertices of the band or a seam come first. Returns how many they are. */
export function exportSimplices(dim: i32, nodes: Ints, entities: Ints, frozen: Bytes): i32 {
  orderedSimplices.count = 0;
  orderedSimplices.reserve(simplexCount(dim) + 1);
  listSimplices(dim, 0, zoneStarts[CORE]);
  const inBand = orderedSimplices.count;
  listSimplices(dim, zoneStarts[CORE], orderedVertices.count);
  for (let index = 0, at = 0; index < orderedSimplices.count; index++) {
    const simplex = orderedSimplices.items[index];
    for (let i = 0; i <= dim; i++) nodes[at++] = simplex.vertices[i].index;
    entities[index] = simplex.entity;
    frozen[index] = u8(simplex.frozen);
  }
  return inBand;
}

/** Returns how many numbers it wrote. */
export function exportMatches(pair: i32, matches: Ints): i32 {
  let length = 0;
  for (let index = 0; index < orderedVertices.count; index++) {
    const v = orderedVertices.items[index];
    if (!v.hasBoundary || v.periodicImages[2 * pair] === NO_VERTEX) continue;
    matches[length++] = index;
    matches[length++] = v.periodicImages[2 * pair].index;
  }
  return length;
}

import { List, LIST_BYTES } from '../base/list';
import { Ints } from '../base/memory';
import { fourthPower } from '../base/numbers';
import { Records, RECORDS_BYTES } from '../base/records';
import { areJoined } from '../mesh/simplex';
import { length4, NO_VERTEX, squaredLengthFrom, Vertex } from '../mesh/vertex';
import { gatherRing, mesh, ring } from '../mesh/work-mesh';
import { distortionAt } from '../objective/distortion';
import { collapseEdge } from '../operators/collapse';
import { snapAll } from '../operators/snap';
import { splitEdge } from '../operators/split';
import { problem } from '../problem';
import { ALL_WORK, CHECK_LENGTHS, ON_SEAM } from '../shared';
import {
  FAR_OUT_OF_RANGE,
  LEAST_SPLIT_FRACTION,
  LONG_EDGE,
  LONG_SPLIT_GROWTH,
  LengthLimits,
  SPLIT_GROWTH,
} from '../tuning';

/** Edges are sorted by the logarithm of their lengths, into this many buckets. */
const BUCKETS = 256;
const BUCKETS_PER_E_FOLD = 4.0;

@unmanaged
class Edge {
  a: Vertex;
  b: Vertex;
  bucket: i32;
}

const edges = changetype<Records<Edge>>(memory.data(RECORDS_BYTES));
const sorted = changetype<List<Edge>>(memory.data(LIST_BYTES));
const starts = changetype<Ints>(memory.data(4 * (BUCKETS + 1)));

/** Collapses short edges and then splits long ones, the furthest out first, and returns how many it changed. */
export function splitAndCollapse(limits: LengthLimits): i32 {
  const shortest4 = fourthPower(limits.collapseBelow),
    longest4 = fourthPower(limits.splitAbove),
    limit = distortionAt(limits.minQuality);
  findOutOfRange(shortest4, longest4);
  sortEdges();
  let changes = 0;
  for (let k = 0; k < edges.count; k++) {
    const a = sorted.items[k].a,
      b = sorted.items[k].b;
    if (!areJoined(a, b)) continue;
    const length = length4(a, b);
    if (length < shortest4) changes += i32(collapseEdge(a, b, limits.maxLengthAfterCollapse, limit, 1) !== NO_VERTEX);
    else if (length > longest4)
      changes += i32(
        splitEdge(
          a,
          b,
          splitFraction(a, b),
          limit,
          length > fourthPower(LONG_EDGE) ? LONG_SPLIT_GROWTH : SPLIT_GROWTH,
        ) !== NO_VERTEX,
      );
  }
  return changes + (problem.curved ? snapAll() : 0);
}

/** Where to cut an edge so that both parts are a whole number of units long: halves alone would give a lattice. */
export function splitFraction(a: Vertex, b: Vertex): f64 {
  const fromA = sqrt(squaredLengthFrom(a, b)),
    ratio = sqrt(squaredLengthFrom(b, a)) / fromA;
  const pieces = max(2.0, nearest(fromA * sqrt(ratio))),
    share = floor(pieces / 2) / pieces;
  if (!(abs(ratio - 1) > 1e-3)) return share;
  // Size changes geometrically along the edge.
  return min(1 - LEAST_SPLIT_FRACTION, max(LEAST_SPLIT_FRACTION, Math.log(1 + share * (ratio - 1)) / Math.log(ratio)));
}

/** Looks at the edges of marked vertices, and clears the marks. */
function findOutOfRange(shortest4: f64, longest4: f64): void {
  edges.count = 0;
  for (let index = 0; index < mesh.vertices.end; index++) {
    const a = mesh.vertices.at(index);
    if (!a.has(CHECK_LENGTHS)) continue;
    a.clear(CHECK_LENGTHS);
    for (let k = 0, size = gatherRing(a); k < size; k++) {
      const b = ring.items[k];
      if (b.has(CHECK_LENGTHS)) continue;
      const length = length4(a, b);
      if (length >= shortest4 && length <= longest4) continue;
      const edge = edges.append(),
        steps = min(BUCKETS / 2 - 1, i32(BUCKETS_PER_E_FOLD * abs(Math.log(length))));
      edge.a = a;
      edge.b = b;
      edge.bucket = (length < shortest4 ? BUCKETS / 2 : BUCKETS) - 1 - steps;
    }
  }
}

function sortEdges(): void {
  sorted.reserve(edges.count);
  for (let bucket = 0; bucket <= BUCKETS; bucket++) starts[bucket] = 0;
  for (let k = 0; k < edges.count; k++) starts[edges.at(k).bucket + 1] += 1;
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  for (let k = 0; k < edges.count; k++) {
    const edge = edges.at(k);
    sorted.items[starts[edge.bucket]] = edge;
    starts[edge.bucket] += 1;
  }
}

const queue = changetype<List<Vertex>>(memory.data(LIST_BYTES));

/** Marks what a seam kept from being mended, so that the band round it takes that in. */
export function markFarOutOfRange(): void {
  for (let index = 0; index < mesh.vertices.end; index++)
    if (mesh.vertices.at(index).has(ON_SEAM)) queue.push(mesh.vertices.at(index));
  while (queue.count > 0) {
    const a = queue.pop(),
      size = gatherRing(a);
    let sound = true;
    for (let k = 0; k < size && sound; k++) {
      const length = length4(a, ring.items[k]);
      sound = length > 1 / fourthPower(FAR_OUT_OF_RANGE) && length < fourthPower(FAR_OUT_OF_RANGE);
    }
    for (let k = 0; k < size && !sound; k++) {
      const b = ring.items[k];
      if (!b.has(ALL_WORK | ON_SEAM)) queue.push(b);
      b.set(ALL_WORK);
    }
  }
}

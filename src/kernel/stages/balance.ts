import { List, LIST_BYTES } from '../base/list';
import { larger } from '../base/numbers';
import { Records, RECORDS_BYTES } from '../base/records';
import { sortFalling } from '../base/sort';
import { jacobianOf } from '../input/sample';
import { areJoined } from '../mesh/simplex';
import { length4, NO_VERTEX, Vertex } from '../mesh/vertex';
import { gatherRing, mesh, newMark, noteNeighbours, noteOnce, ring } from '../mesh/work-mesh';
import { distortionAt } from '../objective/distortion';
import { collapseEdge } from '../operators/collapse';
import { splitEdge } from '../operators/split';
import { problem } from '../problem';
import { BALANCE_MAX_LENGTH, BALANCE_MIN_QUALITY, CLUSTER_SIZE, CLUSTER_SLACK } from '../tuning';
import { splitFraction } from './lengths';

/** A stretch of `members`. */
@unmanaged
class Cluster {
  start: i32;
  end: i32;
  /** How many vertices it should gain. */
  wanted: i32;
}

const clusters = changetype<Records<Cluster>>(memory.data(RECORDS_BYTES));
const members = changetype<List<Vertex>>(memory.data(LIST_BYTES));

/** The number of vertices that one corner of one cell stands for. */
export function vertexShare(): f64 {
  return 1 / (f64(DIM + 1) * problem.cellsPerVertex);
}

/** Sets each vertex's shortfall by the metric volume of its cells. */
export function findShortfalls(): void {
  const share = vertexShare(),
    perUnit = 1 / (problem.unitVolume * (DIM === 2 ? 2 * 3 : 6 * 4));
  for (let index = 0; index < mesh.vertices.end; index++) mesh.vertices.at(index).shortfall = 0;
  for (let index = 0; index < mesh.cells.end; index++) {
    const cell = mesh.cells.at(index);
    if (!cell.isAlive) continue;
    const densities = cell.a.density + cell.b.density + cell.c.density + (DIM === 3 ? cell.d.density : 0);
    const lack =
      (jacobianOf(cell.a.sample, cell.b.sample, cell.c.sample, cell.d.sample) * densities * perUnit - 1) * share;
    for (let i = 0; i <= DIM; i++) cell.vertices[i].shortfall += f32(lack);
  }
}

/**
 * Edges between 1/√2 and √2 leave the number of vertices open by a factor of two or more. This pins it, everywhere:
 * each small cluster of vertices gains or loses its shortfall, and passes the remainder on to the next.
 * Returns how many vertices it added or removed; it adds none beyond `mostVertices`.
 */
export function balance(mostVertices: f64, mayRemove: bool = true): i32 {
  findClusters();
  let carry = 0.0,
    lacking = 0.0,
    changes = 0;
  for (let c = 0; c < clusters.count; c++) {
    const cluster = clusters.at(c);
    for (let k = cluster.start; k < cluster.end; k++) carry += members.items[k].shortfall;
    if (!(abs(carry) >= max(1.0, CLUSTER_SLACK * min(f64(CLUSTER_SIZE), f64(mesh.vertices.count) / 8)))) continue;
    cluster.wanted = i32(carry);
    carry -= trunc(carry);
    if (cluster.wanted > 0) lacking += cluster.wanted;
    else if (mayRemove) changes += changeCount(cluster, cluster.wanted);
  }
  // Collapses fail more often than splits, so only what they have freed is spent.
  const share = min(1.0, (mostVertices - mesh.vertices.count) / lacking);
  for (let c = 0, granted = 0.5; c < clusters.count; c++) {
    if (clusters.at(c).wanted <= 0) continue;
    granted += share * clusters.at(c).wanted;
    if (granted < 1) continue;
    changes += changeCount(clusters.at(c), i32(granted));
    granted -= floor(granted);
  }
  return changes;
}

/** Grown breadth-first, so that they are round in the metric. */
function findClusters(): void {
  clusters.count = 0;
  members.reserve(mesh.vertices.end + 1);
  const found = members.items,
    mark = newMark();
  for (let index = 0, count = 0; index < mesh.vertices.end; index++) {
    const seed = mesh.vertices.at(index),
      start = count;
    if (seed.mark === mark || seed.count === 0) continue;
    count = noteOnce(found, count, seed, mark);
    for (let next = start; next < count && count - start < CLUSTER_SIZE; next++)
      count = noteNeighbours(found, count, found[next], mark);
    const cluster = clusters.append();
    cluster.start = start;
    cluster.end = count;
    cluster.wanted = 0;
  }
}

/** Edges as their two ends, side by side. */
const edges = changetype<List<u64>>(memory.data(LIST_BYTES));
const keys = changetype<List<f64>>(memory.data(LIST_BYTES));
const used = changetype<List<Vertex>>(memory.data(LIST_BYTES));

/** Splits the cluster's longest edges, or collapses its shortest, no two of them at one vertex. */
function changeCount(cluster: Cluster, wanted: i32): i32 {
  listExtremeEdges(cluster, wanted > 0 ? 1 : -1);
  used.count = 0;
  const limit = distortionAt(BALANCE_MIN_QUALITY);
  let changes = 0;
  for (let k = 0; k < edges.count && changes < abs(wanted); k++) {
    const a = changetype<Vertex>(usize(edges.items[k])),
      b = changetype<Vertex>(usize(edges.items[k] >> 32));
    if (used.includes(a) || used.includes(b) || !areJoined(a, b)) continue;
    const v =
      wanted > 0 ? splitEdge(a, b, splitFraction(a, b), limit, 1) : collapseEdge(a, b, BALANCE_MAX_LENGTH, limit, 1);
    if (v === NO_VERTEX) continue;
    used.push(a);
    used.push(b);
    used.push(v);
    changes++;
  }
  return changes;
}

/** Each member's longest edge if it is over 1, or with a `sign` of -1 its shortest if that is under 1. */
function listExtremeEdges(cluster: Cluster, sign: f64): void {
  edges.count = keys.count = 0;
  for (let member = cluster.start; member < cluster.end; member++) {
    const a = members.items[member];
    let b = NO_VERTEX,
      key = sign;
    for (let k = 0, size = gatherRing(a); k < size; k++) {
      const signed = sign * length4(a, ring.items[k]);
      b = select(ring.items[k], b, signed > key);
      key = larger(key, signed);
    }
    if (b === NO_VERTEX) continue;
    edges.push(u64(changetype<usize>(a)) | (u64(changetype<usize>(b)) << 32));
    keys.push(key);
  }
  sortFalling<u64>(edges.items, keys.items, edges.count);
}

// Problems and drafts on their way in and out, as flat arrays that the caller has put on the heap.
import { Bytes, copy, Doubles, Ints, zeros } from './base/memory';
import { TENSOR_WIDTH } from './base/tensor';
import { match } from './constraints/twins';
import { inputCell, openBackground } from './input/background';
import { lookUp } from './input/look-up';
import { orderedSimplices, orderedVertices, orderSimplices, orderVertices } from './mesh/order';
import { NO_VERTEX } from './mesh/vertex';
import { addSimplex, appendVertex, mesh } from './mesh/work-mesh';
import { problem } from './problem';

export function openProblem(vertices: i32, cells: i32, scale: f64, unitVolume: f64, cellsPerVertex: f64): void {
  openBackground(vertices, cells);
  problem.logScale = Math.log(scale);
  problem.unitVolume = unitVolume;
  problem.cellsPerVertex = cellsPerVertex;
  problem.traits = zeros<Bytes>(DIM + 1);
}

export function setTraits(rank: i32, traits: Bytes, anyFrozen: bool): void {
  problem.traits[rank] = traits;
  if (anyFrozen) problem.anyFrozen = true;
}

export function setCurvature(rowWidth: i32, components: i32, hasGradients: bool): void {
  problem.rowWidth = rowWidth;
  problem.components = components;
  problem.hasGradients = hasGradients;
}

/** Each is its own origin. */
export function importPoints(count: i32, points: Doubles, hosts: Ints): void {
  mesh.open();
  for (let index = 0; index < count; index++) {
    const v = appendVertex();
    copy(points.from(DIM * index), v.point, DIM);
    v.host = inputCell(hosts[index]);
    v.rank = 0;
    v.anchor = 0;
    v.origin = index;
    lookUp(v);
  }
}

export function importRoles(ranks: Bytes, flags: Bytes, anchors: Ints, origins: Ints): void {
  for (let index = 0; index < mesh.vertices.end; index++) {
    const v = mesh.vertices.at(index);
    v.rank = ranks[index];
    v.flags = flags[index];
    v.anchor = anchors[index];
    v.origin = origins[index];
  }
}

export function importSimplices(rank: i32, count: i32, nodes: Ints, entities: Ints): void {
  for (let index = 0; index < count; index++) {
    const row = nodes.from((rank + 1) * index);
    const vertices = i32x4(
      address(row[0]),
      address(row[1]),
      rank > 1 ? address(row[2]) : 0,
      rank > 2 ? address(row[3]) : 0,
    );
    addSimplex(rank, vertices, entities[index]);
  }
}

function address(vertex: i32): i32 {
  return changetype<i32>(mesh.vertices.at(vertex));
}

/** `matches` has a vertex on side A of the pair, its vertex on side B, and so on. */
export function importMatches(pair: i32, length: i32, matches: Ints): void {
  for (let k = 0; k < length; k += 2) match(2 * pair, mesh.vertices.at(matches[k]), mesh.vertices.at(matches[k + 1]));
}

/** With 0, of vertices. */
export function countOf(rank: i32): i32 {
  return rank === 0 ? mesh.vertices.count : mesh.simplices[rank].count;
}

/** In a new order, which the exports of simplices and matches then follow. */
export function exportVertices(
  points: Doubles,
  ranks: Bytes,
  flags: Bytes,
  hosts: Ints,
  anchors: Ints,
  origins: Ints,
): void {
  orderVertices();
  for (let index = 0; index < orderedVertices.count; index++) {
    const v = orderedVertices.items[index];
    copy(v.point, points.from(DIM * index), DIM);
    ranks[index] = v.rank;
    flags[index] = v.flags;
    hosts[index] = v.host.number;
    anchors[index] = v.anchor;
    origins[index] = v.origin;
  }
}

export function exportSimplices(rank: i32, nodes: Ints, entities: Ints): void {
  orderSimplices(rank, countOf(rank));
  for (let index = 0, at = 0; index < orderedSimplices.count; index++) {
    const simplex = orderedSimplices.items[index];
    for (let i = 0; i <= rank; i++) nodes[at++] = simplex.vertices[i].index;
    entities[index] = simplex.entity;
  }
}

/** Returns how many numbers it wrote. */
export function exportMatches(pair: i32, matches: Ints): i32 {
  let length = 0;
  for (let index = 0; index < orderedVertices.count; index++) {
    const v = orderedVertices.items[index];
    if (!v.hasBoundary || v.images[2 * pair] === NO_VERTEX) continue;
    matches[length++] = index;
    matches[length++] = v.images[2 * pair].index;
  }
  return length;
}

/** Of the points as they were imported. */
export function exportMetrics(metrics: Doubles): void {
  for (let index = 0; index < mesh.vertices.end; index++)
    copy(mesh.vertices.at(index).metric, metrics.from(TENSOR_WIDTH * index), TENSOR_WIDTH);
}

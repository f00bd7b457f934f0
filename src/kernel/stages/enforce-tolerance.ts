import { List, LIST_BYTES } from '../base/list';
import { Ints } from '../base/memory';
import { weightedError } from '../error/error-objective';
import { isOutOfTime } from '../host';
import { markVertices } from '../mesh/cavity';
import { EDGE_COUNT, edgeEnd, edgeStart, Simplex } from '../mesh/simplex';
import { length4, NO_VERTEX, squaredDistance } from '../mesh/vertex';
import { clearWork, mesh } from '../mesh/work-mesh';
import { objective } from '../objective/objective';
import { splitEdge } from '../operators/split';
import { ALL_WORK, HALVING_ROOM, ON_FROZEN } from '../shared';
import { finishPass } from './finish';
import { improve } from './improve';

/** A round halves each failing cell at most once; this many reach any size that rounding allows. */
const MAX_ROUNDS = 40;
/** A split may pass the limit on distortion by this factor; the swaps and moves after it mend that. */
const SPLIT_DISTORTION = 9.0;
/** Swaps and moves often mend a cell's neighbours, which saves splitting them. */
const SWEEPS_PER_ROUND = 2;
/** The metric is already near the tolerance; needing more than this many times the vertices means that it runs away. */
const MAX_GROWTH = 4;
/** Lets a mesh of a few vertices grow by more than that. */
const SPARE_VERTICES = 100;

/** For each vertex that a round began with: whether a cell there was split in it. */
const busy = changetype<List<bool>>(memory.data(LIST_BYTES));

/** Refines where a cell's bound is above its tolerance, after swaps and moves have had their chance. */
export function enforceTolerance(minSize: f64): void {
  const mostVertices = MAX_GROWTH * mesh.vertices.count + SPARE_VERTICES;
  clearWork();
  for (let round = 0; round < MAX_ROUNDS && mesh.vertices.count < mostVertices && !isOutOfTime(); round++) {
    busy.count = 0;
    while (busy.count < mesh.vertices.end) busy.push(false);
    let changes = 0;
    for (let index = 0, end = mesh.cells.end; index < end; index++) {
      const cell = mesh.cells.at(index);
      if (!needsMending(cell)) continue;
      if (round === 0) markVertices(cell, ALL_WORK);
      changes += i32(round === 0 || splitLongestEdge(cell, minSize));
    }
    if (changes === 0) break;
    for (let sweep = 0; sweep < SWEEPS_PER_ROUND; sweep++) improve();
  }
  finishPass();
}

/** The error along a frozen edge stays, however the cell is cut. */
function needsMending(cell: Simplex): bool {
  if (!cell.isAlive || !(weightedError(cell) > 1)) return false;
  let frozen = 0;
  for (let i = 0; i <= DIM; i++) frozen += i32(cell.vertices[i].has(ON_FROZEN));
  return frozen < 2;
}

const indices = changetype<Ints>(memory.data(4 * 4));

/** A new vertex is first left to settle: it often mends the neighbours too. */
function splitLongestEdge(cell: Simplex, minSize: f64): bool {
  for (let i = 0; i <= DIM; i++) {
    const index = (indices[i] = cell.vertices[i].index);
    if (index >= busy.count || busy.items[index]) return false;
  }
  let a = edgeStart(cell, 0),
    b = edgeEnd(cell, 0);
  for (let edge = 1; edge < EDGE_COUNT; edge++) {
    if (!(length4(edgeStart(cell, edge), edgeEnd(cell, edge)) > length4(a, b))) continue;
    a = edgeStart(cell, edge);
    b = edgeEnd(cell, edge);
  }
  if (squaredDistance(a, b) < HALVING_ROOM * minSize * minSize) return false;
  if (splitEdge(a, b, 0.5, SPLIT_DISTORTION * objective.distortionLimit, 1) === NO_VERTEX) return false;
  for (let i = 0; i <= DIM; i++) busy.items[indices[i]] = true;
  return true;
}

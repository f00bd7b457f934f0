import { Doubles } from '../base/memory';
import { squared } from '../base/numbers';
import { project } from '../constraints/curved';
import { PeriodicCopies, COPIES_BYTES } from '../constraints/periodic';
import { probe } from '../host';
import { Simplex } from '../mesh/simplex';
import { squaredDistance, Vertex } from '../mesh/vertex';
import { mesh } from '../mesh/work-mesh';
import { distortionOf } from '../objective/distortion';
import { objective } from '../objective/objective';
import { OFF_SHAPE } from '../shared';
import { LAST_RESORT_GROWTH, LEAST_SNAP, MOST_PUSHED, PARTIAL_SNAP, SNAP_GROWTH } from '../tuning';
import { findDirections } from './directions';
import { displace, displacedCells, displacedVertices, keepDisplacement, undoDisplacement } from './displacement';

/** From the vertex to its entity, and the part of that which a pushed vertex can follow. */
const offset = changetype<Doubles>(memory.data(3 * 8));
const push = changetype<Doubles>(memory.data(3 * 8));
const axes = changetype<Doubles>(memory.data(9 * 8));
const group = changetype<PeriodicCopies>(memory.data(COPIES_BYTES));

/** Tries to put every vertex that lies on a chord onto its curved entity. Returns how many came nearer. */
export function snapAll(): i32 {
  let snapped = 0;
  for (let index = 0; index < mesh.vertices.end; index++) {
    const v = mesh.vertices.at(index);
    if (!v.has(OFF_SHAPE) || !v.mayMove) continue;
    if (snap(v, MOST_PUSHED, 1) || snap(v, MOST_PUSHED, PARTIAL_SNAP) || snap(v, MOST_PUSHED, LEAST_SNAP)) snapped++;
  }
  return snapped;
}

/**
 * Moves v by `share` of the way onto its curved entity. The bulge of a wall can be many times the height of the cells
 * on it, so up to `mostPushed` vertices that are in the way are pushed along.
 */
export function snap(v: Vertex, mostPushed: i32, share: f64): bool {
  if (!project(v)) return false;
  for (let k = 0; k < DIM; k++) offset[k] = probe[k] - v.point[k];
  displace(v, offset, share, share === 1);
  const most = displacedVertices.count + mostPushed;
  for (let sound = false; !sound;) {
    sound = true;
    for (let k = 0; k < displacedCells.count; k++) {
      const cell = displacedCells.items[k],
        distortion = distortionOf(cell.a, cell.b, cell.c, cell.d);
      const allowed = SNAP_GROWTH * max(objective.distortionLimit, cell.distortion);
      if (distortion <= allowed && distortion < Infinity) continue;
      if (displacedVertices.count < most && pushOne(cell, v, share)) sound = false;
      else if (!(mostPushed > 0 && distortion < LAST_RESORT_GROWTH * allowed)) {
        undoDisplacement();
        return false;
      }
    }
  }
  return keepDisplacement();
}

/** Gives the step to one more vertex of the cell: the one most nearly in line with v that can move that way. */
function pushOne(cell: Simplex, v: Vertex, share: f64): bool {
  let best = v,
    least = Infinity;
  for (let i = 0; i <= DIM; i++) {
    const w = cell.vertices[i];
    const ahead = (w.x - v.x) * offset[0] + (w.y - v.y) * offset[1] + (w.z - v.z) * offset[2];
    const offLine = squaredDistance(v, w) - squared(ahead) / dot(offset, offset);
    if (!(offLine < least) || !findPush(w)) continue;
    best = w;
    least = offLine;
  }
  if (best === v) return false;
  findPush(best);
  displace(best, push, share, true);
  return true;
}

/** Sets `push`, and returns whether v is free to go at least half the way. */
function findPush(v: Vertex): bool {
  if (!v.mayMove || v.displaced) return false;
  group.find(v, v);
  if (!group.moveAlike()) return false;
  findDirections(v, axes);
  push[0] = push[1] = push[2] = 0;
  for (let i = 0; i < i32(v.classDim); i++) {
    if (i === 1) addShare(axes.from(3), -1, axes.from(3), axes);
    addShare(push, 1, offset, axes.from(3 * i));
  }
  return dot(push, push) >= dot(offset, offset) / 4;
}

/** Adds `sign` times the part of a vector that lies along an axis. */
function addShare(to: Doubles, sign: f64, vector: Doubles, axis: Doubles): void {
  const share = (sign * dot(vector, axis)) / dot(axis, axis);
  for (let k = 0; k < 3; k++) to[k] += share * axis[k];
}

function dot(one: Doubles, other: Doubles): f64 {
  return one[0] * other[0] + one[1] * other[1] + one[2] * other[2];
}

// Removes an edge from a tetrahedral mesh: the polygon of vertices round it is triangulated in the best way, by dynamic
// programming, and each triangle is joined to both ends (Shewchuk, "Two discrete optimization algorithms for the
// topological improvement of tetrahedral meshes", 2002, after Klincsek). Each proposal adds to the cavity, and returns
// how the sum of the length penalties would change, or Infinity if there is no way.
import { Bytes, Doubles, Ints, Row } from '../base/memory';
import { larger, smaller } from '../base/numbers';
import { cellEdit, editOf } from '../mesh/cavity';
import { areJoined } from '../mesh/simplex';
import { length4, Vertex } from '../mesh/vertex';
import { isSeamEdge } from '../mesh/work-mesh';
import { distortionOf } from '../objective/distortion';
import { energyOf, lengthPenalty, objective } from '../objective/objective';
import { NONE } from '../shared';
import { MAX_SHELL, TYPICAL_PENALTY } from '../tuning';

const STRIDE = MAX_SHELL + 1;
const UNSOLVED: u8 = 0,
  NO_APEX: u8 = 255;

/** The cells round the edge. Cell k is (a, b, from[k], to[k]). */
@unmanaged
class Shell {
  /** The most distortion that a new cell may have. */
  limit: f64;
  a: Vertex;
  b: Vertex;
  size: i32;
  worstOnly: bool;
}

const shell = changetype<Shell>(memory.data(offsetof<Shell>()));
const from = changetype<Row<Vertex>>(memory.data(4 * MAX_SHELL));
const to = changetype<Row<Vertex>>(memory.data(4 * MAX_SHELL));
const region = changetype<Ints>(memory.data(4 * MAX_SHELL));
const polygon = changetype<Row<Vertex>>(memory.data(4 * STRIDE));
/** At `STRIDE * i + j`: the best score of the polygon's stretch from i to j, and the apex that gives it. */
const score = changetype<Doubles>(memory.data(8 * STRIDE * STRIDE));
const apex = changetype<Bytes>(memory.data(STRIDE * STRIDE + 15));

export function proposeRemoval(a: Vertex, b: Vertex, worstOnly: bool): f64 {
  return gatherShell(a, b, worstOnly) ? fill(from[0], from[0]) - edgePenalty(a, b) : Infinity;
}

/** The two facets at the edge are flipped, and the polygon on each side of the surface is closed by the new edge. */
export function proposeSurfaceFlip(a: Vertex, b: Vertex, worstOnly: bool): f64 {
  if (!gatherShell(a, b, worstOnly)) return Infinity;
  const edit = editOf(2),
    corners = a.corners(2),
    start = edit.removed.count;
  for (let k = 0; k < corners.count; k++)
    if (corners.items[k].simplex.has(b)) edit.removed.push(corners.items[k].simplex);
  if (edit.removed.count !== start + 2) return Infinity;
  const one = edit.removed.items[start],
    two = edit.removed.items[start + 1];
  const p = one.third(a, b),
    q = two.third(a, b);
  if (one.entity !== two.entity || areJoined(p, q) || isSeamEdge(p, q)) return Infinity;
  edit.addWith(one, b, q);
  edit.addWith(two, a, p);
  const change = edgePenalty(p, q) - edgePenalty(a, b) + (cellFrom(p) === NONE ? 0 : fill(p, q));
  return change === Infinity || cellFrom(q) === NONE ? change : change + fill(q, p);
}

function edgePenalty(a: Vertex, b: Vertex): f64 {
  return lengthPenalty(length4(a, b)) - TYPICAL_PENALTY;
}

function gatherShell(a: Vertex, b: Vertex, worstOnly: bool): bool {
  let size = 0,
    worst = 1.0;
  for (let k = 0, count = a.count; k < count; k++) {
    const corner = a.items[k],
      cell = corner.simplex;
    if (!cell.has(b)) continue;
    if (size === MAX_SHELL) return false;
    const u = corner.other(1),
      v = corner.other(2),
      w = corner.other(3);
    from[size] = select(v, select(w, u, v === b), u === b);
    to[size] = select(w, select(u, v, v === b), u === b);
    region[size++] = cell.entity;
    cellEdit.removed.push(cell);
    worst = larger(worst, cell.distortion);
  }
  shell.a = a;
  shell.b = b;
  shell.size = size;
  shell.worstOnly = worstOnly;
  shell.limit = smaller(worstOnly ? worst : larger(worst, objective.distortionLimit), f64.MAX_VALUE);
  return size > 1;
}

function cellFrom(v: Vertex): i32 {
  const wanted = i32x4.splat(changetype<i32>(v)),
    at = changetype<usize>(from);
  const low = i32x4.bitmask(i32x4.eq(v128.load(at), wanted)),
    high = i32x4.bitmask(i32x4.eq(v128.load(at, 16), wanted));
  const first = ctz(low | (high << 4));
  return first < shell.size ? first : NONE;
}

/** Replaces the shell's cells from vertex `start` round to vertex `stop`. */
function fill(start: Vertex, stop: Vertex): f64 {
  const entity = region[cellFrom(start)];
  let size = 0,
    v = start;
  do {
    const k = cellFrom(v);
    if (k === NONE || region[k] !== entity || size === MAX_SHELL) return Infinity;
    polygon[size++] = v;
    v = to[k];
  } while (v !== stop);
  if (stop !== start) polygon[size++] = stop;
  if (size < 3) return Infinity;
  for (let at = 0; at < STRIDE * STRIDE; at += 16) v128.store(changetype<usize>(apex) + at, i32x4.splat(UNSOLVED));
  return solve(0, size - 1) === Infinity ? Infinity : emit(0, size - 1, entity);
}

/** Top-down, so that a triangle which is no good spares the work on both sides of it. */
function solve(i: i32, j: i32): f64 {
  const at = STRIDE * i + j;
  if (apex[at] !== UNSOLVED) return score[at];
  apex[at] = NO_APEX;
  const a = shell.a,
    b = shell.b,
    p = polygon[i],
    r = polygon[j];
  let best = Infinity;
  for (let k = i + 1; k < j; k++) {
    const q = polygon[k],
      upper = distortionOf(a, p, q, r);
    if (upper > shell.limit) continue;
    const lower = distortionOf(b, p, r, q);
    if (lower > shell.limit) continue;
    let total = shell.worstOnly ? larger(upper, lower) : 0;
    if (k > i + 1) total = withStretch(total, i, k);
    if (j > k + 1 && total < Infinity) total = withStretch(total, k, j);
    if (!shell.worstOnly && total < Infinity) total += energyOf(a, p, q, r, upper) + energyOf(b, p, r, q, lower);
    if (!(total < best)) continue;
    best = total;
    apex[at] = u8(k);
  }
  return (score[at] = best);
}

function withStretch(total: f64, i: i32, j: i32): f64 {
  if (shell.worstOnly) return larger(total, solve(i, j));
  return total + solve(i, j) + objective.lengthWeight * edgePenalty(polygon[i], polygon[j]);
}

function emit(i: i32, j: i32, entity: i32): f64 {
  const k = i32(apex[STRIDE * i + j]),
    corners = changetype<Ints>(polygon);
  cellEdit.add(i32x4(changetype<i32>(shell.a), corners[i], corners[k], corners[j]), entity);
  cellEdit.add(i32x4(changetype<i32>(shell.b), corners[i], corners[j], corners[k]), entity);
  const before = k > i + 1 ? edgePenalty(polygon[i], polygon[k]) + emit(i, k, entity) : 0;
  return before + (j > k + 1 ? edgePenalty(polygon[k], polygon[j]) + emit(k, j, entity) : 0);
}

// A proposed change of connectivity. Every operator describes its change here, where it is checked and measured in one
// way for all, as in Loseille and Menier, "Serial and parallel mesh modification through a unique cavity-based
// primitive" (2013).
import { List, LIST_BYTES } from '../base/list';
import { larger, smaller } from '../base/numbers';
import { Records, RECORDS_BYTES } from '../base/records';
import { distortionOf } from '../objective/distortion';
import { energyOf, objective } from '../objective/objective';
import { problem } from '../problem';
import { ALL_WORK, ON_RIM } from '../shared';
import { checkSimplex } from './invariants';
import { Simplex } from './simplex';
import { Vertex } from './vertex';
import { addSimplex, removeSimplex } from './work-mesh';

/** The simplices of one dimension that a change would remove and add. */
@unmanaged
export class Edit {
  @inline get removed(): List<Simplex> {
    return changetype<List<Simplex>>(this);
  }

  /** These are in no list of corners yet. */
  @inline get added(): Records<Simplex> {
    return changetype<Records<Simplex>>(changetype<usize>(this) + LIST_BYTES);
  }

  @inline clear(): void {
    this.removed.count = this.added.count = 0;
  }

  @inline add(vertices: v128, entity: i32): void {
    const simplex = this.added.append();
    v128.store(changetype<usize>(simplex), vertices);
    simplex.entity = entity;
  }

  /** Adds a copy of a simplex with v in place of `old`, which keeps its orientation and entity. */
  @inline addWith(simplex: Simplex, old: Vertex, v: Vertex): void {
    const vertices = v128.load(changetype<usize>(simplex));
    this.add(v128.bitselect(i32x4.splat(changetype<i32>(v)), vertices, simplex.lanesOf(old)), simplex.entity);
  }
}

const EDIT_BYTES = LIST_BYTES + RECORDS_BYTES;
const EDITS = memory.data(EDIT_BYTES * DIM);

export function editOf(dim: i32): Edit {
  return changetype<Edit>(EDITS + EDIT_BYTES * (dim - 1));
}

export const cellEdit = changetype<Edit>(EDITS + EDIT_BYTES * (DIM - 1));

export function clearCavity(): void {
  editOf(1).clear();
  editOf(2).clear();
  if (DIM === 3) editOf(3).clear();
}

/**
 * Whether the change leaves a valid mesh whose new cells have a distortion of at most `limit`, or at most `growth`
 * times the worst that they replace.
 */
export function assess(limit: f64, growth: f64): bool {
  const removed = cellEdit.removed,
    count = cellEdit.added.count;
  if (count === 0 || (problem.anyFrozen && touchesFrozen())) return false;
  let before = 1.0;
  for (let k = 0; k < removed.count; k++) before = larger(before, removed.items[k].distortion);
  const allowed = smaller(larger(limit, growth * before), f64.MAX_VALUE),
    allowedAtRim = larger(before, objective.distortionLimit);
  for (let k = 0; k < count; k++) {
    const cell = cellEdit.added.at(k),
      distortion = distortionOf(cell.a, cell.b, cell.c, cell.d);
    if (distortion > allowed || (distortion > allowedAtRim && touchesRim(cell))) return false;
    cell.distortion = distortion;
  }
  for (let k = 0; k < count; k++) {
    const cell = cellEdit.added.at(k);
    cell.energy = energyOf(cell.a, cell.b, cell.c, cell.d, cell.distortion);
  }
  return true;
}

/** After `assess`: the energy of the new cells less that of the old. */
export function energyChange(): f64 {
  let change = 0.0;
  for (let k = 0; k < cellEdit.removed.count; k++) change -= cellEdit.removed.items[k].energy;
  for (let k = 0; k < cellEdit.added.count; k++) change += cellEdit.added.at(k).energy;
  return change;
}

/** Whether two of the changes described, such as those on matching periodic sides, claim the same cell. */
export function overlaps(): bool {
  const removed = cellEdit.removed;
  let twice = false;
  for (let k = 0; k < removed.count; k++) {
    if (removed.items[k].ticked) twice = true;
    removed.items[k].ticked = true;
  }
  for (let k = 0; k < removed.count; k++) removed.items[k].ticked = false;
  return twice;
}

const committed = changetype<List<Simplex>>(memory.data(LIST_BYTES));

/** Carries out a change that `assess` passed, and marks the vertices of the new cells for more work. */
export function commit(): void {
  for (let dim = 1; dim < DIM; dim++) {
    const edit = editOf(dim);
    for (let k = 0; k < edit.removed.count; k++) removeSimplex(dim, edit.removed.items[k]);
    for (let k = 0; k < edit.added.count; k++)
      addSimplex(dim, v128.load(changetype<usize>(edit.added.at(k))), edit.added.at(k).entity);
  }
  for (let k = 0; k < cellEdit.removed.count; k++) removeSimplex(DIM, cellEdit.removed.items[k]);
  for (let k = 0, count = cellEdit.added.count; k < count; k++) {
    const planned = cellEdit.added.at(k),
      cell = addSimplex(DIM, v128.load(changetype<usize>(planned)), planned.entity);
    cell.energy = planned.energy;
    cell.distortion = planned.distortion;
    markVertices(cell, ALL_WORK);
    if (CHECKED) committed.push(cell);
  }
  while (CHECKED && committed.count > 0) checkSimplex(DIM, committed.pop());
}

export function markVertices(cell: Simplex, flags: i32): void {
  cell.a.set(flags);
  cell.b.set(flags);
  cell.c.set(flags);
  if (DIM === 3) cell.d.set(flags);
}

function touchesRim(cell: Simplex): bool {
  return cell.a.has(ON_RIM) || cell.b.has(ON_RIM) || cell.c.has(ON_RIM) || cell.vertices[DIM].has(ON_RIM);
}

function touchesFrozen(): bool {
  for (let dim = 1; dim <= DIM; dim++) {
    const removed = editOf(dim).removed;
    for (let k = 0; k < removed.count; k++) if (removed.items[k].frozen) return true;
  }
  return false;
}

// Several vertices moved as one change, each with its periodic copies, to be kept or undone together.
import { List, LIST_BYTES } from '../base/list';
import { copy, Doubles } from '../base/memory';
import { Records, RECORDS_BYTES } from '../base/records';
import { project, settle } from '../constraints/curved';
import { isFolded, sharpestTurnAt } from '../constraints/folds';
import { PeriodicCopies, COPIES_BYTES } from '../constraints/periodic';
import { lookUp } from '../input/look-up';
import { markVertices } from '../mesh/cavity';
import { checkOrientation } from '../mesh/invariants';
import { Simplex } from '../mesh/simplex';
import { Vertex } from '../mesh/vertex';
import { measureCell } from '../objective/objective';
import { problem } from '../problem';
import { ALL_WORK, NONE, OFF_SHAPE } from '../shared';

/** A vertex as it was, beginning with its point. */
@unmanaged
class Before {
  x: f64;
  y: f64;
  z: f64;
  vertex: Vertex;
  backgroundCell: i32;
  geometryElement: i32;
  settles: bool;
}

export const displacedVertices = changetype<Records<Before>>(memory.data(RECORDS_BYTES));
export const displacedCells = changetype<List<Simplex>>(memory.data(LIST_BYTES));
const group = changetype<PeriodicCopies>(memory.data(COPIES_BYTES));

/** Moves v by `share` of `step`, and then onto its curved entity if it `settles`. */
export function displace(v: Vertex, step: Doubles, share: f64, settles: bool): void {
  group.find(v, v);
  for (let k = 0; k < group.count; k++) remember(group.at(k).a, settles);
  for (let k = 0; k < DIM; k++) v.point[k] += share * step[k];
  if (settles && problem.curved && i32(v.classDim) < DIM) settle(v);
  group.align();
  for (let k = 0; k < group.count; k++) {
    if (k > 0 && problem.curved) project(group.at(k).a);
    lookUp(group.at(k).a);
  }
}

function remember(v: Vertex, settles: bool): void {
  const before = displacedVertices.append();
  copy(v.point, changetype<Doubles>(before), DIM);
  before.vertex = v;
  before.backgroundCell = v.backgroundCell;
  before.geometryElement = v.geometryElement;
  before.settles = settles;
  v.displaced = true;
  for (let k = 0; k < v.count; k++) {
    const cell = v.items[k].simplex;
    if (!cell.ticked) displacedCells.push(cell);
    cell.ticked = true;
  }
}

/** Unless it folds the boundary: then it is undone, and the result is false. */
export function keepDisplacement(): bool {
  if (problem.curved && foldsBoundary()) {
    undoDisplacement();
    return false;
  }
  for (let k = 0; k < displacedCells.count; k++) {
    if (CHECKED) checkOrientation(displacedCells.items[k]);
    measureCell(displacedCells.items[k]);
    markVertices(displacedCells.items[k], ALL_WORK);
  }
  for (let k = 0; k < displacedVertices.count; k++) {
    const before = displacedVertices.at(k);
    assert(before.vertex.mayMove, 'a held vertex has moved');
    before.vertex.origin = NONE;
    if (before.settles) before.vertex.clear(OFF_SHAPE);
  }
  forget();
  return true;
}

function foldsBoundary(): bool {
  const after = sharpestTurn();
  if (!isFolded(after)) return false;
  exchangePoints();
  const before = sharpestTurn();
  exchangePoints();
  return after < before;
}

function sharpestTurn(): f64 {
  let cosine = 1.0;
  for (let k = 0; k < displacedVertices.count; k++)
    cosine = min(cosine, sharpestTurnAt(displacedVertices.at(k).vertex));
  return cosine;
}

/** Between the vertices and their records. */
function exchangePoints(): void {
  for (let k = 0; k < displacedVertices.count; k++) {
    const before = changetype<Doubles>(displacedVertices.at(k)),
      point = displacedVertices.at(k).vertex.point;
    for (let axis = 0; axis < DIM; axis++) {
      const coordinate = point[axis];
      point[axis] = before[axis];
      before[axis] = coordinate;
    }
  }
}

export function undoDisplacement(): void {
  for (let k = displacedVertices.count - 1; k >= 0; k--) {
    const before = displacedVertices.at(k),
      v = before.vertex;
    copy(changetype<Doubles>(before), v.point, DIM);
    v.backgroundCell = before.backgroundCell;
    v.geometryElement = before.geometryElement;
    lookUp(v);
  }
  forget();
}

function forget(): void {
  for (let k = 0; k < displacedVertices.count; k++) displacedVertices.at(k).vertex.displaced = false;
  for (let k = 0; k < displacedCells.count; k++) displacedCells.items[k].ticked = false;
  displacedVertices.count = displacedCells.count = 0;
}

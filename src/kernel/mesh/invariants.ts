// What holds of the working mesh between operations. Only the checked build looks: round each change as it is made, and
// at the whole mesh as it comes in and goes out.
import { jacobianOf } from '../input/sample';
import { problem } from '../problem';
import { ON_FROZEN, ON_SEAM } from '../shared';
import { Simplex } from './simplex';
import { NO_VERTEX, Vertex } from './vertex';
import { mesh } from './work-mesh';

export function checkMesh(): void {
  let live = 0;
  for (let index = 0; index < mesh.vertices.end; index++) {
    const v = mesh.vertices.at(index);
    if (v.count === 0) continue;
    live++;
    assert(v.index === index && !v.displaced, 'a vertex has a stale record');
    checkVertex(v);
    checkPeriodicImages(v);
  }
  assert(live === mesh.vertices.count, 'a vertex is in no cell');
  for (let dim = 1; dim <= DIM; dim++) {
    for (let index = 0; index < mesh.simplices[dim].end; index++) {
      const simplex = mesh.simplices[dim].at(index);
      if (simplex.isAlive) checkSimplex(dim, simplex);
      assert(!simplex.isAlive || !simplex.ticked, 'a simplex is still ticked');
    }
  }
}

function checkVertex(v: Vertex): void {
  for (let k = 0; k < DIM; k++) assert(isFinite(v.point[k]), 'a coordinate is not finite');
  assert(v.density > 0 && isFinite(v.density), 'a metric is not positive and finite');
  for (let dim = 1; dim <= DIM; dim++) {
    const corners = v.corners(dim);
    for (let k = 0; k < corners.count; k++) {
      const corner = corners.items[k];
      assert(corner.vertex === v && corner.simplex.slots[corner.position] === u16(k), 'a list of corners is stale');
    }
    assert(dim >= i32(v.classDim) || corners.count === 0, 'a vertex lies on a lower entity than its own');
  }
  if (!v.mayMove) return;
  const own = v.corners(v.classDim);
  assert(v.classDim === 1 ? own.count === 2 : own.count > i32(v.classDim), 'a vertex is not inside its entity');
  for (let k = 1; k < own.count; k++)
    assert(own.items[k].simplex.entity === own.items[0].simplex.entity, 'a vertex that may move joins two entities');
}

function checkPeriodicImages(v: Vertex): void {
  for (let transform = 0; transform < problem.transformCount && v.hasBoundary; transform++) {
    const image = v.periodicImages[transform];
    assert(image === NO_VERTEX || (image.count > 0 && image.periodicImages[transform ^ 1] === v), 'an image is stale');
  }
}

/** That it is listed once, and fits those round it. A part does not hold all cells at a seam, so sides there may be open. */
export function checkSimplex(dim: i32, simplex: Simplex): void {
  for (let i = 0; i <= dim; i++) {
    const v = simplex.vertices[i];
    assert(v.count > 0, 'a simplex has a vertex that was removed');
    assert(!simplex.frozen || v.has(ON_FROZEN), 'a vertex of a frozen simplex is free');
    for (let j = 0; j < i; j++) assert(simplex.vertices[j] !== v, 'a simplex repeats a vertex');
  }
  assert(holders(dim, simplex, dim, -1) === 1, 'a simplex is there twice');
  if (dim < DIM) {
    assert(holders(DIM, simplex, dim, -1) > 0, 'a facet or ridge is in no cell');
    return;
  }
  checkOrientation(simplex);
  for (let side = 0; side <= DIM; side++) {
    const cells = holders(DIM, simplex, DIM, side);
    assert(cells <= 2, 'more than two cells share a side');
    assert(cells === 2 || isOnSeam(simplex, side) || holders(DIM - 1, simplex, DIM, side) === 1, 'a side is open');
  }
}

export function checkOrientation(cell: Simplex): void {
  assert(jacobianOf(cell.a.sample, cell.b.sample, cell.c.sample, cell.d.sample) > 0, 'a cell is not positive');
}

/** How many simplices of dimension `among` have all the vertices of this one but vertex `omitted`. */
function holders(among: i32, simplex: Simplex, dim: i32, omitted: i32): i32 {
  let from = simplex.vertices[omitted === 0 ? 1 : 0];
  for (let i = 1; i <= dim; i++)
    if (i !== omitted && simplex.vertices[i].count < from.count) from = simplex.vertices[i];
  const corners = from.corners(among);
  let count = 0;
  for (let k = 0; k < corners.count; k++) {
    let holds: bool = true;
    for (let i = 0; i <= dim && holds; i++) holds = i === omitted || corners.items[k].simplex.has(simplex.vertices[i]);
    count += i32(holds);
  }
  return count;
}

function isOnSeam(cell: Simplex, side: i32): bool {
  for (let i = 0; i <= DIM; i++) if (i !== side && !cell.vertices[i].has(ON_SEAM)) return false;
  return true;
}

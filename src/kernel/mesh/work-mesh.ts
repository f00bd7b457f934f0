import { List, LIST_BYTES } from '../base/list';
import { Row, zeros } from '../base/memory';
import { Pool } from '../base/pool';
import { findGeometryElement } from '../constraints/curved';
import { startCellBetween } from '../constraints/slits';
import { lookUp } from '../input/look-up';
import { problem } from '../problem';
import { ALL_WORK, NONE, ON_SEAM } from '../shared';
import { Corner, findEdge, NO_SIMPLEX, Simplex } from './simplex';
import { NO_VERTEX, Vertex, VERTEX_BYTES } from './vertex';

/** The mesh while it is being changed. */
@unmanaged
export class WorkMesh {
  vertices: Pool<Vertex>;
  /** By dimension, from 1 to DIM. */
  simplices: Row<Pool<Simplex>>;
  lastMark: i32;

  @inline get cells(): Pool<Simplex> {
    return this.simplices[DIM];
  }

  open(): void {
    this.vertices = Pool.of<Vertex>(VERTEX_BYTES + 8 * problem.rowWidth);
    this.simplices = zeros<Pool<Simplex>>(DIM + 1);
    for (let dim = 1; dim <= DIM; dim++) this.simplices[dim] = Pool.of<Simplex>(offsetof<Simplex>());
  }
}

export const mesh = changetype<WorkMesh>(memory.data(offsetof<WorkMesh>()));

/** A value that no vertex has as its mark. */
export function newMark(): i32 {
  if (mesh.lastMark === i32.MAX_VALUE) {
    for (let index = 0; index < mesh.vertices.end; index++) mesh.vertices.at(index).mark = 0;
    mesh.lastMark = 0;
  }
  return ++mesh.lastMark;
}

export function appendVertex(): Vertex {
  const v = mesh.vertices.append();
  v.reset(mesh.vertices.end - 1);
  return v;
}

/** A new vertex at fraction `along` of the edge from a to b, not yet in any cell. */
export function addVertex(a: Vertex, b: Vertex, along: f64, classDim: i32): Vertex {
  const v = mesh.vertices.spare.count > 0 ? mesh.vertices.spare.pop() : appendVertex();
  for (let k = 0; k < DIM; k++) v.point[k] = a.point[k] + along * (b.point[k] - a.point[k]);
  v.classDim = u8(classDim);
  v.origin = NONE;
  v.geometryElement = 0;
  v.backgroundCell = startCellBetween(a, b, classDim);
  if (classDim < DIM && problem.curved) findGeometryElement(v, a, b);
  lookUp(v);
  return v;
}

export function removeVertex(v: Vertex): void {
  assert(v.count === 0 && !v.has(ON_SEAM), 'a vertex in use is removed');
  v.flags = 0;
  for (let transform = 0; transform < problem.transformCount && v.hasBoundary; transform++)
    v.periodicImages[transform] = NO_VERTEX;
  mesh.vertices.spare.push(v);
}

/** `vertices` has the four places of a simplex. */
export function addSimplex(dim: i32, vertices: v128, entity: i32): Simplex {
  const pool = mesh.simplices[dim];
  const simplex = pool.spare.count > 0 ? pool.spare.pop() : pool.append();
  v128.store(changetype<usize>(simplex), vertices);
  simplex.entity = entity;
  simplex.frozen = simplex.ticked = false;
  for (let i = 0; i <= dim; i++) {
    const v = simplex.vertices[i];
    if (dim < DIM) v.ensureBoundary();
    const corners = v.corners(dim);
    simplex.slots[i] = u16(corners.count);
    corners.push(simplex.corner(i));
  }
  return simplex;
}

export function removeSimplex(dim: i32, simplex: Simplex): void {
  assert(simplex.isAlive && !simplex.frozen, 'a frozen or removed simplex is removed');
  for (let i = 0; i <= dim; i++) {
    const corners = simplex.vertices[i].corners(dim);
    let slot = i32(simplex.slots[i]);
    while (corners.items[slot] !== simplex.corner(i)) slot += 1 << 16;
    const last = corners.pop();
    corners.items[slot] = last;
    last.simplex.slots[last.position] = u16(slot);
  }
  v128.store(changetype<usize>(simplex), i32x4.splat(0));
  mesh.simplices[dim].spare.push(simplex);
}

export function clearWork(): void {
  for (let index = 0; index < mesh.vertices.end; index++) mesh.vertices.at(index).clear(ALL_WORK);
}

/** The neighbours that `gatherRing` found. */
export const ring = changetype<List<Vertex>>(memory.data(LIST_BYTES));

/** Fills `ring` with the neighbours of v, and returns how many. */
export function gatherRing(v: Vertex): i32 {
  const count = v.count,
    corners = v.items;
  if (ring.capacity <= 3 * count) ring.reserve(3 * count + 1);
  const found = ring.items;
  // Round an inner vertex of a triangle mesh, each neighbour follows it in exactly one cell.
  if (DIM === 2 && v.classDim === 2 && !v.has(ON_SEAM)) {
    for (let k = 0; k < count; k++) found[k] = corners[k].next;
    return (ring.count = count);
  }
  return (ring.count = noteNeighbours(found, 0, v, newMark()));
}

/** Appends those that do not have the mark yet, gives it to them, and returns the new size. `found` needs a spare place. */
export function noteNeighbours(found: Row<Vertex>, size: i32, v: Vertex, mark: i32): i32 {
  for (let k = 0, count = v.count, corners = v.items; k < count; k++) size = noteOthers(found, size, corners[k], mark);
  return size;
}

export function noteOthers(found: Row<Vertex>, size: i32, corner: Corner, mark: i32): i32 {
  size = noteOnce(found, size, DIM === 2 ? corner.next : corner.other(1), mark);
  size = noteOnce(found, size, DIM === 2 ? corner.previous : corner.other(2), mark);
  return DIM === 2 ? size : noteOnce(found, size, corner.other(3), mark);
}

/** It has no branch, since no processor could predict one here. */
export function noteOnce(found: Row<Vertex>, size: i32, v: Vertex, mark: i32): i32 {
  const isNew = v.mark !== mark;
  found[size] = v;
  v.mark = mark;
  return size + i32(isNew);
}

/** The dimension of the lowest entity that holds the edge. */
export function edgeClassDim(a: Vertex, b: Vertex): i32 {
  for (let dim = max(1, max(i32(a.classDim), i32(b.classDim))); dim < DIM; dim++) {
    if (findEdge(dim, a, b) !== NO_SIMPLEX) return dim;
  }
  return DIM;
}

export function isSeamEdge(a: Vertex, b: Vertex): bool {
  return (a.flags & b.flags & ON_SEAM) !== 0;
}

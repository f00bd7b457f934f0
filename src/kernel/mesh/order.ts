// Sweeps over vertices in breadth-first order stream through memory, which is several times faster.
import { List, LIST_BYTES } from '../base/list';
import { copy } from '../base/memory';
import { SAMPLE_WIDTH } from '../input/sample';
import { problem } from '../problem';
import { checkMesh } from './invariants';
import { Simplex } from './simplex';
import { NO_VERTEX, Vertex } from './vertex';
import { addSimplex, appendVertex, mesh, newMark, noteNeighbours, noteOnce, WorkMesh } from './work-mesh';

export const orderedVertices = changetype<List<Vertex>>(memory.data(LIST_BYTES));
export const orderedSimplices = changetype<List<Simplex>>(memory.data(LIST_BYTES));

/** Lists the live vertices, and gives each its place in the list as its `index`. The mesh cannot be edited after. */
export function orderVertices(): void {
  if (CHECKED) checkMesh();
  orderedVertices.count = 0;
  orderedVertices.reserve(mesh.vertices.end + 1);
  const found = orderedVertices.items,
    mark = newMark();
  let count = 0;
  for (let seed = 0, done = 0; seed < mesh.vertices.end && count < mesh.vertices.count; seed++) {
    if (mesh.vertices.at(seed).count > 0) count = noteOnce(found, count, mesh.vertices.at(seed), mark);
    for (; done < count; done++) {
      count = noteNeighbours(found, count, found[done], mark);
      found[done].index = done;
    }
  }
  orderedVertices.count = count;
}

/** Adds to the list the simplices at a stretch of the ordered vertices, each at its first, so that neighbours lie close. */
export function listSimplices(dim: i32, from: i32, to: i32): void {
  let count = orderedSimplices.count;
  for (let index = from; index < to; index++) {
    const corners = orderedVertices.items[index].corners(dim);
    for (let k = 0; k < corners.count; k++) {
      const simplex = corners.items[k].simplex;
      orderedSimplices.items[count] = simplex;
      count += i32(!simplex.ticked);
      simplex.ticked = true;
    }
  }
  orderedSimplices.count = count;
}

/** The pools that the mesh last moved out of. */
const old = changetype<WorkMesh>(memory.data(offsetof<WorkMesh>()));

/** Moves every record into order. */
export function renumber(): void {
  orderVertices();
  if (changetype<usize>(old.vertices) === 0) old.open();
  const vertices = old.vertices,
    simplices = old.simplices;
  old.vertices = mesh.vertices;
  old.simplices = mesh.simplices;
  mesh.vertices = vertices;
  mesh.simplices = simplices;
  vertices.clear();
  for (let index = 0; index < orderedVertices.count; index++) copyVertex(orderedVertices.items[index], appendVertex());
  for (let dim = 1; dim <= DIM; dim++) {
    orderedSimplices.count = 0;
    orderedSimplices.reserve(old.simplices[dim].count + 1);
    listSimplices(dim, 0, orderedVertices.count);
    simplices[dim].clear();
    for (let k = 0; k < orderedSimplices.count; k++) copySimplex(dim, orderedSimplices.items[k]);
  }
  for (let index = 0; index < orderedVertices.count && problem.transformCount > 0; index++) {
    const v = orderedVertices.items[index];
    for (let transform = 0; transform < problem.transformCount && v.hasBoundary; transform++) {
      if (v.periodicImages[transform] !== NO_VERTEX)
        vertices.at(index).periodicImages[transform] = vertices.at(v.periodicImages[transform].index);
    }
  }
}

function copyVertex(from: Vertex, to: Vertex): void {
  to.flags = from.flags;
  to.classDim = from.classDim;
  to.backgroundCell = from.backgroundCell;
  to.geometryElement = from.geometryElement;
  to.origin = from.origin;
  to.number = from.number;
  to.density = from.density;
  copy(from.point, to.point, SAMPLE_WIDTH + problem.rowWidth);
}

function copySimplex(dim: i32, from: Simplex): void {
  const vertices = i32x4(moved(from.a), moved(from.b), dim > 1 ? moved(from.c) : 0, dim > 2 ? moved(from.d) : 0);
  const to = addSimplex(dim, vertices, from.entity);
  to.frozen = from.frozen;
  to.energy = from.energy;
  to.distortion = from.distortion;
}

function moved(v: Vertex): i32 {
  return changetype<i32>(mesh.vertices.at(v.index));
}

// Part of a mesh on its way in. Arrays lie on the heap, where the caller has put them.
import { Directory } from '../base/directory';
import { Bytes, copy, Ints } from '../base/memory';
import { match } from '../constraints/periodic';
import { probe, readPartVertex } from '../host';
import { lookUp, lookUpOrigin } from '../input/look-up';
import { Vertex } from '../mesh/vertex';
import { addSimplex, appendVertex, mesh } from '../mesh/work-mesh';
import { problem } from '../problem';
import {
  VERTEX_BACKGROUND_CELL,
  VERTEX_CLASS_DIM,
  VERTEX_FLAGS,
  VERTEX_GEOMETRY_ELEMENT,
  VERTEX_ORIGIN,
  VERTEX_WIDTH,
} from '../shared';

const imported = changetype<Directory>(memory.data(offsetof<Directory>()));
const record = changetype<Ints>(memory.data(VERTEX_WIDTH * 4));

export function openMesh(vertices: i32): void {
  mesh.open();
  imported.open(vertices);
}

/** `nodes` are numbers in the mesh. Each vertex is fetched when it is first named. */
export function importSimplices(dim: i32, count: i32, nodes: Ints, entities: Ints, frozen: Bytes): void {
  for (let index = 0; index < count; index++) {
    const row = nodes.from((dim + 1) * index);
    const vertices = i32x4(fetch(row[0]), fetch(row[1]), dim > 1 ? fetch(row[2]) : 0, dim > 2 ? fetch(row[3]) : 0);
    addSimplex(dim, vertices, entities[index]).frozen = frozen[index] !== 0;
    if (frozen[index]) problem.anyFrozen = true;
  }
}

/** `matches` has a vertex on side A of the pair, its vertex on side B, and so on. */
export function importMatches(pair: i32, length: i32, matches: Ints): void {
  for (let k = 0; k < length; k += 2)
    match(2 * pair, changetype<Vertex>(fetch(matches[k])), changetype<Vertex>(fetch(matches[k + 1])));
}

function fetch(number: i32): i32 {
  const entry = imported.entry(number);
  if (entry[0] === 0) entry[0] = changetype<usize>(readVertex(number));
  return i32(entry[0]);
}

function readVertex(number: i32): Vertex {
  const v = appendVertex();
  readPartVertex(number, changetype<usize>(record));
  v.number = number;
  v.classDim = u8(record[VERTEX_CLASS_DIM]);
  v.flags = u16(record[VERTEX_FLAGS]);
  v.backgroundCell = record[VERTEX_BACKGROUND_CELL];
  v.geometryElement = record[VERTEX_GEOMETRY_ELEMENT];
  v.origin = record[VERTEX_ORIGIN];
  copy(probe, v.point, DIM);
  if (v.origin < 0 || problem.curved) lookUp(v);
  else lookUpOrigin(v);
  return v;
}

// Part of a mesh on its way in. Arrays lie on the heap, where the caller has put them.
import { Directory } from '../base/directory';
import { copy, Ints } from '../base/memory';
import { match } from '../constraints/periodic';
import { probe, readPartVertex } from '../host';
import { lookUp, lookUpOrigin } from '../input/look-up';
import { Vertex } from '../mesh/vertex';
import { addSimplex, appendVertex, mesh } from '../mesh/work-mesh';
import { problem } from '../problem';
import { NONE } from '../shared';

const imported = changetype<Directory>(memory.data(offsetof<Directory>()));
const roles = changetype<Ints>(memory.data(5 * 4));

export function openMesh(vertices: i32): void {
  mesh.open();
  imported.open(vertices);
}

/** `nodes` are numbers in the mesh. Each vertex is fetched when it is first named. */
export function importSimplices(dim: i32, count: i32, nodes: Ints, entities: Ints): void {
  for (let index = 0; index < count; index++) {
    const row = nodes.from((dim + 1) * index);
    const vertices = i32x4(fetch(row[0]), fetch(row[1]), dim > 1 ? fetch(row[2]) : 0, dim > 2 ? fetch(row[3]) : 0);
    addSimplex(dim, vertices, entities[index]);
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
  readPartVertex(number, changetype<usize>(roles));
  v.number = number;
  v.classDim = u8(roles[0]);
  v.flags = u8(roles[1]);
  v.backgroundCell = roles[2];
  v.geometryElement = roles[3];
  v.origin = roles[4];
  copy(probe, v.point, DIM);
  if (v.origin === NONE || problem.curved) lookUp(v);
  else lookUpOrigin(v);
  return v;
}

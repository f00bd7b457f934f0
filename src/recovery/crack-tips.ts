import { cross, dot, normalise } from '../math/vectors.js';
import type { VertexLists } from '../mesh/adjacency.js';
import { vertexCount } from '../mesh/mesh.js';
import { squaredDistance } from '../mesh/simplex.js';
import type { RecoveryMesh } from './regions.js';

/** A boundary vertex whose cells fill more than this share of a full turn is the tip of a crack or of a thin wedge. */
const NEARLY_CLOSED = 0.85;

/** Marks the vertices at which the two faces of a crack meet. A stencil that grew through one would join the faces. */
export function findCrackTips(mesh: RecoveryMesh, { starts, items }: VertexLists): Uint8Array {
  const { dim, cells } = mesh,
    count = vertexCount(mesh);
  // By Euler's formula, the neighbours of an inner vertex fix the number of its cells.
  const missingCells = new Int32Array(count);
  for (let v = 0; v < count; v++) missingCells[v] = (dim - 1) * (starts[v + 1] - starts[v]) - 4 * (dim - 2);
  for (let at = 0; at < cells.length; at++) missingCells[cells[at]]--;
  const turns = new Float64Array(count);
  for (let at = 0; at < cells.length; at++) if (missingCells[cells[at]] > 0) turns[cells[at]] += shareOfTurn(mesh, at);
  const neighboursOf = (v: number): Int32Array => items.subarray(starts[v], starts[v + 1]);
  const tips = new Uint8Array(count);
  for (let v = 0; v < count; v++) {
    if (!(turns[v] > NEARLY_CLOSED)) continue;
    tips[v] = 1;
    // Where the front of a crack meets the outer boundary its cells fill only half a turn.
    for (const w of dim === 3 ? neighboursOf(v) : []) if (turns[w] > 0 && hasTwins(mesh, neighboursOf(w))) tips[w] = 1;
  }
  return tips;
}

/** Whether two of the vertices lie in one place, as on the two faces of a crack. */
const hasTwins = (mesh: RecoveryMesh, vertices: Int32Array): boolean =>
  vertices.some((a) => vertices.some((b) => a < b && squaredDistance(mesh, a, b) === 0));

const arms = new Float64Array(12);

/** The angle at one corner of a cell, over a full turn. The solid angle is Van Oosterom and Strackee's (1983). */
function shareOfTurn({ dim, points, cells }: RecoveryMesh, corner: number): number {
  const first = corner - (corner % (dim + 1));
  for (let i = 0; i < dim; i++) {
    const other = cells[first + ((corner + i + 1) % (dim + 1))];
    for (let k = 0; k < 3; k++)
      arms[3 * i + k] = k < dim ? points[dim * other + k] - points[dim * cells[corner] + k] : 0;
    normalise(arms, 3 * i);
  }
  cross(arms, 0, arms, 3, arms, 9);
  if (dim === 2) return Math.atan2(Math.abs(arms[11]), dot(arms, 0, arms, 3)) / (2 * Math.PI);
  const cosines = dot(arms, 0, arms, 3) + dot(arms, 3, arms, 6) + dot(arms, 6, arms, 0);
  return Math.atan2(Math.abs(dot(arms, 9, arms, 6)), 1 + cosines) / (2 * Math.PI);
}

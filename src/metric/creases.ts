import { angle, between, cross } from '../math/vectors.js';

/** The edges at which a surface turns, with the turn in right angles. */
export interface Creases {
  ends: number[];
  rightAngles: number[];
}

/** In radians. Edges that turn by less add nothing that counts, and leaving them out keeps the list short. */
const LEAST_TURN = 0.02;

/** Of a closed surface whose triangles all face outward. A sharper turn than a right angle counts as one. */
export function findCreases(points: Float64Array, triangles: number[]): Creases {
  const count = points.length / 3,
    normals = new Float64Array(triangles.length),
    edges = new Float64Array(6);
  const waiting = new Map<number, number>(),
    creases: Creases = { ends: [], rightAngles: [] };
  for (let at = 0; at < triangles.length; at += 3) {
    between(points, triangles[at], triangles[at + 1], edges, 0);
    between(points, triangles[at], triangles[at + 2], edges, 3);
    cross(edges, 0, edges, 3, normals, at);
    for (let i = 0; i < 3; i++) {
      const a = triangles[at + i],
        b = triangles[at + ((i + 1) % 3)],
        other = waiting.get(count * b + a);
      if (other === undefined) {
        waiting.set(count * a + b, at);
        continue;
      }
      waiting.delete(count * b + a);
      const turn = angle(normals, at, normals, other);
      if (!(turn > LEAST_TURN)) continue;
      creases.ends.push(a, b);
      creases.rightAngles.push(Math.min(1, turn / (Math.PI / 2)));
    }
  }
  return creases;
}

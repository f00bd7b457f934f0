import { orient2d, orient3d } from 'robust-predicates';
import type { Dim } from './mesh.js';

/** Exact in sign: positive where a, b, c run counter-clockwise. */
export function turn(p: Float64Array, a: number, b: number, c: number): number {
  return -orient2d(p[2 * a], p[2 * a + 1], p[2 * b], p[2 * b + 1], p[2 * c], p[2 * c + 1]);
}

/** A number with exactly the sign of a cell's area or volume. */
export const cellOrientation = (dim: Dim, points: Float64Array, cells: Int32Array, cell: number): number =>
  simplexOrientation(dim, points, cells, (dim + 1) * cell);

/** The cells with the last two vertices of each negative one swapped: a copy if there is one. */
export function positiveCells(
  dim: Dim,
  points: Float64Array,
  cells: Int32Array,
  onFlat?: (cell: number) => void,
): Int32Array {
  let turned = cells;
  for (let at = 0; at < cells.length; at += dim + 1) {
    const orientation = simplexOrientation(dim, points, cells, at);
    if (orientation > 0) continue;
    if (orientation < 0) {
      if (turned === cells) turned = cells.slice();
      turned[at + dim] = cells[at + dim - 1];
      turned[at + dim - 1] = cells[at + dim];
    } else onFlat?.(at / (dim + 1));
  }
  return turned;
}

/** The same sign for the simplex whose vertices are listed from `nodes[at]`, by Shewchuk's adaptive predicates. */
export function simplexOrientation(dim: Dim, p: Float64Array, nodes: Int32Array, at: number): number {
  if (dim === 2) return turn(p, nodes[at], nodes[at + 1], nodes[at + 2]);
  const a = 3 * nodes[at],
    b = 3 * nodes[at + 1],
    c = 3 * nodes[at + 2],
    d = 3 * nodes[at + 3];
  // prettier-ignore
  return -orient3d(
    p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2],
  );
}

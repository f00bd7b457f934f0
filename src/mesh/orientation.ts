import { orient2d, orient3d } from 'robust-predicates';
import type { Dim } from './mesh.js';

/** Exact in sign: positive where a, b, c run counter-clockwise. */
export function turn(p: Float64Array, a: number, b: number, c: number): number {
  return -orient2d(p[2 * a], p[2 * a + 1], p[2 * b], p[2 * b + 1], p[2 * c], p[2 * c + 1]);
}

/** A number with exactly the sign of a cell's area or volume. */
export function cellOrientation(dim: Dim, p: Float64Array, cells: Int32Array, cell: number): number {
  if (dim === 2) return turn(p, cells[3 * cell], cells[3 * cell + 1], cells[3 * cell + 2]);
  const a = 3 * cells[4 * cell],
    b = 3 * cells[4 * cell + 1],
    c = 3 * cells[4 * cell + 2],
    d = 3 * cells[4 * cell + 3];
  // prettier-ignore
  return -orient3d(
    p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2],
  );
}

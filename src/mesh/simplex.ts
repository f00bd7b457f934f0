import type { Dim } from './mesh.js';

/** The edges of a triangle or tetrahedron as pairs of local vertices. Tetrahedron edges k and 5 - k are opposite. */
export const SIMPLEX_EDGES: Record<Dim, Int8Array> = {
  2: Int8Array.of(1, 2, 2, 0, 0, 1),
  3: Int8Array.of(0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3),
};

/** The side opposite each local vertex, `dim` entries each, ordered so that its normal points out of a positive cell. */
export const SIMPLEX_SIDES: Record<Dim, Int8Array> = {
  2: Int8Array.of(1, 2, 2, 0, 0, 1),
  3: Int8Array.of(1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1),
};

/** Area or volume of the regular simplex with unit edges. */
export const UNIT_SIMPLEX_VOLUME: Record<Dim, number> = { 2: Math.sqrt(3) / 4, 3: Math.SQRT2 / 12 };

function triangleArea(points: Float64Array, a: number, b: number, c: number): number {
  const x = points[2 * a],
    y = points[2 * a + 1];
  return ((points[2 * b] - x) * (points[2 * c + 1] - y) - (points[2 * b + 1] - y) * (points[2 * c] - x)) / 2;
}

export function tetrahedronVolume(points: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = points[3 * a],
    y = points[3 * a + 1],
    z = points[3 * a + 2];
  const bx = points[3 * b] - x,
    by = points[3 * b + 1] - y,
    bz = points[3 * b + 2] - z;
  const cx = points[3 * c] - x,
    cy = points[3 * c + 1] - y,
    cz = points[3 * c + 2] - z;
  const dx = points[3 * d] - x,
    dy = points[3 * d + 1] - y,
    dz = points[3 * d + 2] - z;
  return (bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + bz * (cx * dy - cy * dx)) / 6;
}

/** Signed area or volume of one cell. */
export function cellVolume(dim: Dim, points: Float64Array, cells: Int32Array, cell: number): number {
  const at = (dim + 1) * cell;
  return dim === 2
    ? triangleArea(points, cells[at], cells[at + 1], cells[at + 2])
    : tetrahedronVolume(points, cells[at], cells[at + 1], cells[at + 2], cells[at + 3]);
}

/** Length or area of one facet. */
export function facetSize(dim: Dim, points: Float64Array, facets: Int32Array, facet: number): number {
  const a = dim * facets[dim * facet],
    b = dim * facets[dim * facet + 1];
  const bx = points[b] - points[a],
    by = points[b + 1] - points[a + 1];
  if (dim === 2) return Math.hypot(bx, by);
  const c = 3 * facets[3 * facet + 2],
    bz = points[b + 2] - points[a + 2];
  const cx = points[c] - points[a],
    cy = points[c + 1] - points[a + 1],
    cz = points[c + 2] - points[a + 2];
  return Math.hypot(by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx) / 2;
}

export function squaredDistance({ dim, points }: { dim: Dim; points: Float64Array }, a: number, b: number): number {
  let sum = 0;
  for (let i = 0; i < dim; i++) sum += (points[dim * b + i] - points[dim * a + i]) ** 2;
  return sum;
}

export function cellCentre(
  { dim, points, cells }: { dim: Dim; points: Float64Array; cells: Int32Array },
  cell: number,
  centre: Float64Array,
): void {
  for (let axis = 0; axis < dim; axis++) {
    let sum = 0;
    for (let i = 0; i <= dim; i++) sum += points[dim * cells[(dim + 1) * cell + i] + axis];
    centre[axis] = sum / (dim + 1);
  }
}

// Finds walls that pass through one another. Walls that touch, or lie on one another as a crack's do, do not count.
import { AabbSearch } from './aabb-search.js';
import { buildAabbTree } from './aabb-tree.js';
import { placeOf } from './defects.js';
import type { Dim } from './mesh.js';

/** `dim` vertices a facet. */
export interface Walls {
  dim: Dim;
  points: Float64Array;
  facets: Int32Array;
}

/** Coordinates may be off by this share of their size, having been written with six digits. */
const ROUNDING = 1e-5;
/** Far from the origin that would hide any crossing, so a depth of this share of a facet always counts. */
const SHARE_OF_FACET = 0.05;

/** The pairs of facets that cross, up to a limit. */
export function findCrossings(walls: Walls, limit = Infinity): [number, number][] {
  const { dim, points, facets } = walls;
  const search = new AabbSearch(buildAabbTree(dim, points, facets, dim));
  const found: [number, number][] = [];
  for (let f = 0; f < facets.length / dim && found.length < limit; f++) {
    search.meeting(points, facets, dim * f, dim, (g) => {
      if (g <= f) return;
      const cross =
        dim === 2 ? straddles(walls, f, g) && straddles(walls, g, f) : pierces(walls, f, g) || pierces(walls, g, f);
      if (cross) found.push([f, g]);
    });
  }
  return found;
}

export function describeCrossing(walls: Walls, pair: [number, number]): string {
  const [one, other] = pair.map((f) => walls.facets.subarray(walls.dim * f, walls.dim * (f + 1)));
  return `the facet with vertices ${one.join(', ')} passes through that with ${other.join(', ')}, near ${placeOf(walls, one)}`;
}

/** How far from a facet of some size a vertex must be to lie on one side of it. */
function marginAt({ dim, points }: Walls, at: number, size: number): number {
  const largest = Math.max(Math.abs(points[at]), Math.abs(points[at + 1]), Math.abs(points[at + dim - 1]));
  return Math.min(ROUNDING * (largest + size), SHARE_OF_FACET * size);
}

/** Whether the ends of line f lie on the two sides of line g. */
function straddles(walls: Walls, f: number, g: number): boolean {
  const { points, facets } = walls;
  const [p, q, a, b] = [2 * facets[2 * f], 2 * facets[2 * f + 1], 2 * facets[2 * g], 2 * facets[2 * g + 1]];
  const x = points[b] - points[a],
    y = points[b + 1] - points[a + 1];
  const first = x * (points[p + 1] - points[a + 1]) - y * (points[p] - points[a]),
    second = x * (points[q + 1] - points[a + 1]) - y * (points[q] - points[a]);
  if (first * second >= 0) return false;
  const length = Math.hypot(x, y);
  return Math.min(Math.abs(first), Math.abs(second)) > length * marginAt(walls, a, length);
}

const heights = new Float64Array(3);

/** Whether an edge of triangle f passes through the inside of triangle g. */
function pierces(walls: Walls, f: number, g: number): boolean {
  const { points, facets } = walls;
  const a = 3 * facets[3 * g],
    b = 3 * facets[3 * g + 1],
    c = 3 * facets[3 * g + 2];
  const ux = points[b] - points[a],
    uy = points[b + 1] - points[a + 1],
    uz = points[b + 2] - points[a + 2];
  const vx = points[c] - points[a],
    vy = points[c + 1] - points[a + 1],
    vz = points[c + 2] - points[a + 2];
  const normal = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
  const area = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2),
    margin = marginAt(walls, a, Math.sqrt(area));
  for (let i = 0; i < 3; i++) {
    const p = 3 * facets[3 * f + i];
    heights[i] = 0;
    for (let axis = 0; axis < 3; axis++) heights[i] += (normal[axis] * (points[p + axis] - points[a + axis])) / area;
  }
  for (let i = 0; i < 3; i++) {
    const [here, there] = [heights[i], heights[(i + 1) % 3]];
    if (!(here * there < 0) || Math.min(Math.abs(here), Math.abs(there)) <= margin) continue;
    const [p, q] = [3 * facets[3 * f + i], 3 * facets[3 * f + ((i + 1) % 3)]];
    const hit = normal.map(
      (_, axis) => points[p + axis] + ((points[q + axis] - points[p + axis]) * here) / (here - there),
    );
    const inward = (from: number, to: number): number => distanceInward(points, from, to, hit, normal) / area;
    if (Math.min(inward(a, b), inward(b, c), inward(c, a)) > margin) return true;
  }
  return false;
}

/** How far a point lies to the left of an edge, seen against a normal, times that normal's length. */
function distanceInward(points: Float64Array, from: number, to: number, point: number[], normal: number[]): number {
  const edge = normal.map((_, axis) => points[to + axis] - points[from + axis]);
  const left = normal.map((_, i) => normal[(i + 1) % 3] * edge[(i + 2) % 3] - normal[(i + 2) % 3] * edge[(i + 1) % 3]);
  return left.reduce((sum, x, axis) => sum + x * (point[axis] - points[from + axis]), 0) / Math.hypot(...edge);
}

import { between, distance, dot, normalise } from '../../math/vectors.js';
import { ELEMENT_KINDS } from '../../mesh/elements.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { facetNormal, inSpace, rowOf, type Wall } from './wall.js';

/** From one row of simplices to the next, a column turns and grows by no more than this. */
const STRAIGHT_COSINE = 0.9,
  MOST_GROWTH = 3;

/** The cells on one facet. */
export interface Stack {
  /** The vertices above the facet's corners, level by level from the wall. A column that has ended repeats its last. */
  levels: number[][];
  /** The simplices of each row, and the row's height. */
  rows: number[][];
  heights: number[];
  whole: boolean;
  /** Whether it runs on to another boundary. */
  open: boolean;
}

/** Climbs from a facet through the simplices on it. Each of them takes one corner a level up. */
export class StackTracer {
  private readonly given: Mesh;
  private readonly prepared: Prepared;
  private readonly boundary: Wall;
  private readonly points: Float64Array;
  private readonly claimed: Uint8Array;
  private readonly work = new Float64Array(9);

  constructor(given: Mesh, prepared: Prepared, boundary: Wall) {
    const { mesh } = prepared;
    this.given = given;
    this.prepared = prepared;
    this.boundary = boundary;
    this.points =
      mesh.dim === 3
        ? mesh.points
        : inSpace(
            mesh,
            new Int32Array(vertexCount(mesh)).map((_, v) => v),
          );
    this.claimed = new Uint8Array(mesh.cellTags.length);
  }

  claim({ rows }: Stack): void {
    for (const simplex of rows.flat()) this.claimed[simplex] = 1;
  }

  trace(facet: number, mostRows: number): Stack {
    const { dim, nodes, vertices, cells } = this.boundary;
    const levels = [Array.from(rowOf(nodes, dim, facet), (v) => vertices[v])];
    let cell = cells[facet];
    const stack: Stack = { levels, rows: [], heights: [], whole: this.wholeCorners(cell) !== undefined, open: false };
    while (cell >= 0 && stack.rows.length < mostRows) {
      const row = this.climb(cell, stack);
      if (!row) return stack;
      stack.heights.push(this.heightBetween(levels.at(-1)!, row.level));
      levels.push(row.level);
      stack.rows.push(row.simplices);
      cell = row.next;
    }
    if (cell >= 0) return stack;
    // Between two walls, the rows beyond the highest are the other wall's.
    const { heights } = stack,
      highest = heights.reduce((most, height) => Math.max(most, height));
    const rows = heights.findIndex((height) => height > 0.999 * highest) + 1;
    return { ...stack, levels: levels.slice(0, rows + 1), rows: stack.rows.slice(0, rows), open: true };
  }

  /** The row that starts with this simplex, if it is one. */
  private climb(first: number, stack: Stack): { level: number[]; simplices: number[]; next: number } | undefined {
    const { dim, cells, neighbours } = this.prepared.mesh;
    const below = stack.levels.at(-1)!,
      level = [...below],
      simplices: number[] = [];
    const corners = this.wholeCorners(first);
    if (stack.whole !== (corners !== undefined)) return undefined;
    const targets = corners && cornersAbove(corners, below);
    if (corners && !targets) return undefined;
    let cell = first;
    while (level.some((v, i) => (targets ? v !== targets[i] : v === below[i]))) {
      if (cell < 0 || this.claimed[cell] || (!targets && this.wholeCorners(cell))) return undefined;
      const own = rowOf(cells, dim + 1, cell),
        apex = own.find((v) => !level.includes(v))!;
      const i = targets ? targets.indexOf(apex) : this.cornerUnder(apex, level, stack);
      if (i < 0 || level[i] !== below[i]) return undefined;
      simplices.push(cell);
      cell = neighbours[(dim + 1) * cell + own.indexOf(level[i])];
      level[i] = apex;
    }
    return { level, simplices, next: cell };
  }

  /** The corner of the level that a vertex stands straight above, or -1. */
  private cornerUnder(apex: number, level: number[], { levels }: Stack): number {
    const { points, work } = this,
      before = levels.at(-2);
    facetNormal(points, levels.at(-1)!, work, 0);
    let best = -1,
      bestCosine = before ? STRAIGHT_COSINE : 0;
    level.forEach((v, i) => {
      if (v !== levels.at(-1)![i]) return;
      between(points, v, apex, work, 3);
      const height = normalise(work, 3);
      if (before) between(points, before[i], v, work, 0);
      const growth = before ? height / normalise(work, 0) : 1,
        cosine = dot(work, 0, work, 3);
      if (cosine > bestCosine && growth < MOST_GROWTH && growth > 1 / MOST_GROWTH) [best, bestCosine] = [i, cosine];
    });
    return best;
  }

  private heightBetween(below: number[], above: number[]): number {
    return Math.max(...below.map((v, i) => distance(this.points, v, above[i])));
  }

  /** The corners of the cell that a simplex was cut from, unless that was a simplex too. */
  private wholeCorners(simplex: number): number[] | undefined {
    const cell = this.prepared.parentCell?.[simplex],
      { kinds, offsets, nodes } = this.given.cells;
    if (cell === undefined) return undefined;
    const count = CORNER_COUNTS[ELEMENT_KINDS[kinds[cell]].linear];
    return count ? Array.from(nodes.subarray(offsets[cell], offsets[cell] + count)) : undefined;
  }
}

const CORNER_COUNTS: Partial<Record<string, number>> = { quadrilateral: 4, pyramid: 5, prism: 6, hexahedron: 8 };

/** What lies above each corner of a side of a quadrilateral, prism or pyramid. A pyramid's apex stays where it is. */
function cornersAbove(corners: number[], side: number[]): number[] | undefined {
  const places = side.map((v) => corners.indexOf(v));
  if (corners.length === 6) {
    return places.every((i) => i < 3 === places[0] < 3) ? places.map((i) => corners[(i + 3) % 6]) : undefined;
  }
  const onBase = places.filter((i) => i < 4);
  if (corners.length === 8 || onBase.length !== 2 || (onBase[0] + onBase[1]) % 2 === 0) return undefined;
  return places.map((i) => corners[i === 4 ? 4 : onBase.includes((i + 1) % 4) ? (i + 3) % 4 : (i + 1) % 4]);
}

// Finds the wall layers that a mesh has: stacks of cells on boundary facets, whole or split into simplices.
import { between, dot, normalise } from '../../math/vectors.js';
import { ELEMENT_KINDS } from '../../mesh/elements.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { facetNormal, facetNormals, inSpace, listAt, rowOf, type Wall } from './wall.js';

/** A stack starts from a first cell that is at most this high for its width. Simplices must show it more clearly. */
const THIN = { whole: 0.8, split: 0.5 };
/** A cell that is higher than this for its width lies along the boundary, as in a wake at an outlet. */
const TALLEST_FIRST_CELL = 30;
/** Simplices can line up by chance, so they need this many rows, on this share of the facets with their tag. */
const SPLIT = { rows: 3, share: 0.6 };
/** From one row of simplices to the next, a column turns and grows by no more than this. */
const STRAIGHT_COSINE = 0.9,
  MOST_GROWTH = 3;
/** A stack whose last row is this many times higher than the wall's facets are wide is a grid, not a layer. */
const GRID_ASPECT = 3;

/** The cells on one facet. */
interface Stack {
  /** The vertices above the facet's corners, level by level from the wall. A column that has ended repeats its last. */
  levels: number[][];
  /** The simplices of each row, and the row's height. */
  rows: number[][];
  heights: number[];
  whole: boolean;
  /** Whether it runs on to another boundary. */
  open: boolean;
}

export interface FoundLayers {
  /** For each vertex of the mesh: the next one up its column, or -1. */
  above: Int32Array;
  /** For each facet of the boundary: its stack's rows, or 0. */
  rows: Int32Array;
  /** For each facet of the boundary: whether the stack is of quadrilaterals or prisms. */
  whole: Uint8Array;
  /** For each simplex: the facet of the boundary whose stack holds it, or -1. */
  stackOf: Int32Array;
}

/** The vertices from one on the wall up to the top of its column. */
export function columnAt({ above }: FoundLayers, foot: number): number[] {
  const column = [foot];
  for (let v = above[foot]; v >= 0; v = above[v]) column.push(v);
  return column;
}

export function findLayers(given: Mesh, prepared: Prepared, boundary: Wall): FoundLayers {
  const { mesh } = prepared,
    { dim } = mesh,
    count = boundary.facets.length;
  const tracer = new StackTracer(given, prepared, boundary);
  const widths = facetNormals(boundary).sizes.map((size) => (dim === 2 ? size : Math.sqrt(2 * size)));
  const aspects = widths.map((width, facet) => (tracer.trace(facet, 1).heights[0] ?? Infinity) / width);

  // The side of a layer looks like a stack that runs along the wall, so the thinnest first cells claim theirs first.
  const stacks = new Map<number, Stack>();
  const claim = (facet: number, seeding: boolean): boolean => {
    const stack = stacks.has(facet) ? undefined : tracer.trace(facet, Infinity);
    if (!stack || (seeding && !(aspects[facet] < THIN[stack.whole ? 'whole' : 'split']))) return false;
    // Where a column is missing, a layer only tapers off.
    if (stack.levels[1]?.some((v, i) => v === stack.levels[0][i])) return false;
    if (stack.rows.length < (stack.whole ? (stack.open ? 2 : 1) : SPLIT.rows)) return false;
    tracer.claim(stack);
    stacks.set(facet, stack);
    return true;
  };
  const thin = Array.from(aspects.keys()).filter((facet) => aspects[facet] < THIN.whole);
  const claimed = thin.sort((a, b) => aspects[a] - aspects[b]).filter((facet) => claim(facet, true));
  // Beside a stack a taller first cell counts too, as the wall may be refined there.
  for (const facet of claimed) {
    for (const v of rowOf(boundary.nodes, dim, facet)) {
      for (const other of listAt(boundary.facetsAround, v))
        if (aspects[other] < TALLEST_FIRST_CELL && claim(other, false)) claimed.push(other);
    }
  }

  const found: FoundLayers = {
    above: new Int32Array(vertexCount(mesh)).fill(-1),
    rows: new Int32Array(count),
    whole: new Uint8Array(count),
    stackOf: new Int32Array(mesh.cellTags.length).fill(-1),
  };
  const byTag = new Map<number, number[]>();
  boundary.facets.forEach((f, facet) => {
    if (!byTag.has(mesh.facetTags[f])) byTag.set(mesh.facetTags[f], []);
    byTag.get(mesh.facetTags[f])!.push(facet);
  });
  for (const facets of byTag.values()) {
    for (const whole of [true, false]) {
      const own = facets.filter((facet) => stacks.get(facet)?.whole === whole);
      if (own.length === 0 || (!whole && own.length < SPLIT.share * facets.length)) continue;
      const most = rowsOfLayer(
        own.map((facet) => stacks.get(facet)!),
        mean(own.map((facet) => widths[facet])),
      );
      for (const facet of own) record(found, facet, stacks.get(facet)!, most);
    }
  }
  return found;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** How many rows of these stacks count. Of a structured grid, only those that are thinner than they are wide. */
function rowsOfLayer(stacks: Stack[], width: number): number {
  const usual = stacks.map(({ rows }) => rows.length).sort((a, b) => a - b)[stacks.length >> 1];
  const heightOf = (row: number): number => mean(stacks.flatMap(({ heights }) => heights[row] ?? []));
  const open = stacks.filter((stack) => stack.open).length > stacks.length / 2;
  if (!open && stacks[0].whole) return Infinity;
  if (!open && heightOf(usual - 1) < GRID_ASPECT * width) return usual;
  let rows = 1;
  while (rows < usual && heightOf(rows) < width) rows++;
  return rows;
}

function record(found: FoundLayers, facet: number, { levels, rows, whole }: Stack, most: number): void {
  found.rows[facet] = Math.min(rows.length, most);
  found.whole[facet] = +whole;
  for (let row = 0; row < found.rows[facet]; row++) {
    for (const simplex of rows[row]) found.stackOf[simplex] = facet;
    levels[row].forEach((v, i) => {
      if (levels[row + 1][i] !== v && found.above[v] < 0) found.above[v] = levels[row + 1][i];
    });
  }
}

/** Climbs from a facet through the simplices on it. Each of them takes one corner a level up. */
class StackTracer {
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
    return Math.max(...below.map((v, i) => (between(this.points, v, above[i], this.work, 0), normalise(this.work, 0))));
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

// Finds the wall layers that a mesh has: stacks of cells on boundary facets, whole or split into simplices.
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { type Stack, StackTracer } from './stack-tracer.js';
import { facetNormals, listAt, rowOf, type Wall } from './wall.js';

/** A stack starts from a first cell that is at most this high for its width. Simplices must show it more clearly. */
const THIN = { whole: 0.8, split: 0.5 };
/** A cell that is higher than this for its width lies along the boundary, as in a wake at an outlet. */
const TALLEST_FIRST_CELL = 30;
/** Simplices can line up by chance, so they need this many rows, on this share of the facets with their tag. */
const SPLIT = { rows: 3, share: 0.6 };
/** A stack whose last row is this many times higher than the wall's facets are wide is a grid, not a layer. */
const GRID_ASPECT = 3;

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

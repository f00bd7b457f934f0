import type { SimplexMesh } from './mesh.js';
import { cellVolume, facetSize } from './simplex.js';

/** Running totals that carry their own round-off (Neumaier), so that millions of terms lose no digits. */
export class Sums {
  private readonly totals: Float64Array;
  private readonly errors: Float64Array;

  constructor(count: number) {
    this.totals = new Float64Array(count);
    this.errors = new Float64Array(count);
  }

  add(index: number, term: number): void {
    const before = this.totals[index],
      after = before + term;
    this.errors[index] += Math.abs(before) >= Math.abs(term) ? before - after + term : term - after + before;
    this.totals[index] = after;
  }

  get(index: number): number {
    return this.totals[index] + this.errors[index];
  }
}

/** The tags in use, rising. */
export function distinctTags(tags: Int32Array): number[] {
  const seen = new Set<number>();
  for (let e = 0; e < tags.length; e++) if (e === 0 || tags[e] !== tags[e - 1]) seen.add(tags[e]);
  return [...seen].sort((a, b) => a - b);
}

/** The total of `sizeOf` over the elements of each tag, by rising tag. */
export function totalsByTag(tags: Int32Array, sizeOf: (element: number) => number): Map<number, number> {
  const slots = new Map(distinctTags(tags).map((tag, slot) => [tag, slot]));
  const sums = new Sums(slots.size);
  for (let e = 0, slot = 0; e < tags.length; e++) {
    if (e === 0 || tags[e] !== tags[e - 1]) slot = slots.get(tags[e])!;
    sums.add(slot, sizeOf(e));
  }
  return new Map([...slots].map(([tag, slot]) => [tag, sums.get(slot)]));
}

export interface TagSizes {
  cells: Map<number, number>;
  facets: Map<number, number>;
}

/** The total area or volume of each cell tag, and length or area of each facet tag. */
export function tagSizes({ dim, points, cells, cellTags, facets, facetTags }: SimplexMesh): TagSizes {
  return {
    cells: totalsByTag(cellTags, (cell) => Math.abs(cellVolume(dim, points, cells, cell))),
    facets: totalsByTag(facetTags, (facet) => facetSize(dim, points, facets, facet)),
  };
}

/** The box round the points. NaN is passed over. */
export function extentOf({ dim, points }: { dim: number; points: Float64Array }): { min: number[]; max: number[] } {
  const min: number[] = [],
    max: number[] = [];
  for (let axis = 0; axis < dim; axis++) {
    let low = Infinity,
      high = -Infinity;
    for (let at = axis; at < points.length; at += dim) {
      if (points[at] < low) low = points[at];
      if (points[at] > high) high = points[at];
    }
    min.push(low <= high ? low : 0);
    max.push(low <= high ? high : 0);
  }
  return { min, max };
}

/** The distance within which rounded coordinates cannot tell two places apart. */
export function roundOffOf(mesh: { dim: number; points: Float64Array }): number {
  const { min, max } = extentOf(mesh);
  return 16 * Number.EPSILON * Math.max(...[...min, ...max].map(Math.abs));
}

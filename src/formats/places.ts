import { InputError } from '../errors.js';
import { AabbSearch } from '../mesh/aabb-search.js';
import { buildAabbTree } from '../mesh/aabb-tree.js';
import type { Elements } from '../mesh/elements.js';
import type { Fields, Mesh } from '../mesh/mesh.js';
import { extentOf } from '../mesh/sizes.js';
import { pick, range } from './fields.js';
import { CORNER_COUNTS } from './node-order.js';

export const UNMATCHED = -1;

/** Six printed digits, the fewest that solvers write, round a coordinate by up to half of this share. */
const ROUNDING = 1e-5;
/** Far from the origin that would be more than the cells, so it is also held to this share of the mesh's size. */
const MOST_SHIFT = 1e-4;

/** Points, or centres of cells, to be found among those of another file. */
export class Places {
  readonly count: number;
  readonly diameter: number;
  /** Two places that are no farther apart are the same. */
  readonly tolerance: number;
  private readonly dim: number;
  private readonly points: Float64Array;
  private search?: AabbSearch;

  /** `whole` is what these places lie in, if they are centres. */
  private constructor(points: Float64Array, dim: number, whole?: Places) {
    [this.points, this.dim, this.count] = [points, dim, points.length / dim];
    const { min, max } = extentOf({ dim, points });
    this.diameter = Math.hypot(...max.map((high, axis) => high - min[axis]));
    const largest = Math.max(...[...min, ...max].map(Math.abs));
    this.tolerance = whole?.tolerance ?? Math.min(ROUNDING * largest, MOST_SHIFT * this.diameter);
  }

  /** The first `dim` coordinates of the vertices. */
  static of({ dim: width, points: values }: Mesh, dim: number): Places {
    return new Places(
      dim === width ? values : pick({ width, values, tensor: false }, range(0, dim), false).values,
      dim,
    );
  }

  centres({ kinds, offsets, nodes }: Elements): Places {
    const { dim, points } = this;
    const centres = new Float64Array(dim * kinds.length);
    kinds.forEach((kind, cell) => {
      const corners = CORNER_COUNTS[kind];
      for (let k = offsets[cell]; k < offsets[cell] + corners; k++)
        for (let axis = 0; axis < dim; axis++) centres[dim * cell + axis] += points[dim * nodes[k] + axis] / corners;
    });
    return new Places(centres, dim, this);
  }

  squaredDistance(own: number, others: Places, other: number): number {
    const { dim, points } = this;
    let sum = 0;
    for (let axis = 0; axis < dim; axis++) sum += (points[dim * own + axis] - others.points[dim * other + axis]) ** 2;
    return sum;
  }

  /** How many differ from the other's of the same number. */
  countApart(others: Places): number {
    let apart = 0;
    for (let k = 0; k < this.count; k++) if (!(this.squaredDistance(k, others, k) <= this.tolerance ** 2)) apart++;
    return apart;
  }

  /** The nearest of these to one of the others, within a squared distance. `onTie` learns of one that is as near. */
  nearestTo(others: Places, other: number, reach = Infinity, onTie?: (a: number, b: number) => void): number {
    const all = (): Int32Array => new Int32Array(this.count).map((_, k) => k);
    this.search ??= new AabbSearch(buildAabbTree(this.dim, this.points, all(), 1));
    let [nearest, least] = [UNMATCHED, reach];
    const ties: number[] = [];
    this.search.near(others.points, this.dim * other, reach, (own) => {
      const squared = this.squaredDistance(own, others, other);
      if (squared === least && nearest !== UNMATCHED) ties.push(own);
      else if (squared <= least) [nearest, least, ties.length] = [own, squared, 0];
      return least;
    });
    for (const tie of ties) onTie?.(nearest, tie);
    return nearest;
  }

  /** For each of these, the other in its place. Refuses a place where several others differ in their `fields`. */
  findAmong(others: Places, fields: Fields): Int32Array {
    const sources = new Int32Array(this.count).map((_, own) =>
      others.nearestTo(this, own, this.tolerance ** 2, (a, b) => refuseDiffering(fields, a, b)),
    );
    const claimant = new Int32Array(others.count).fill(UNMATCHED);
    sources.forEach((source, own) => {
      if (source === UNMATCHED) return;
      if (claimant[source] === UNMATCHED) claimant[source] = own;
      else if (this.squaredDistance(own, this, claimant[source]) > 0) sources[own] = UNMATCHED;
    });
    return sources;
  }
}

function refuseDiffering(fields: Fields, a: number, b: number): void {
  for (const { width, values } of fields.values()) {
    if (range(0, width).every((k) => Object.is(values[width * a + k] + 0, values[width * b + k] + 0))) continue;
    throw new InputError(
      'ambiguous-solution',
      `the solution is numbered otherwise than the mesh, and its rows ${Math.min(a, b)} and ${Math.max(a, b)} lie in ` +
        "one place with different values, as on a crack. Give it in the mesh's order, or with its cells",
    );
  }
}

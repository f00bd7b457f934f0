import { boundingBox, LEAF_SIZE, type AabbTree } from './aabb-tree.js';

/** Finds the elements of an AABB tree that lie near a point or a box. */
export class AabbSearch {
  private readonly tree: AabbTree;
  private readonly query: Float64Array;
  private reach = 0;

  constructor(tree: AabbTree) {
    this.tree = tree;
    this.query = new Float64Array(2 * tree.dim);
  }

  /**
   * Visits elements that may lie within a squared distance `reach` of a point, nearer boxes first. `visit` returns the
   * reach to go on with; a negative one ends the search.
   */
  near(coordinates: Float64Array, at: number, reach: number, visit: (element: number) => number): void {
    const { dim, order } = this.tree;
    for (let i = 0; i < dim; i++) this.query[i] = this.query[dim + i] = coordinates[at + i];
    this.reach = reach;
    this.descend(1, 0, order.length, visit);
  }

  /** Visits elements that may meet the box round `width` vertices listed from `nodes[from]`. */
  meeting(
    points: Float64Array,
    nodes: Int32Array,
    from: number,
    width: number,
    visit: (element: number) => void,
  ): void {
    boundingBox(this.tree.dim, points, nodes, from, width, this.query, 0);
    this.reach = 0;
    this.descend(1, 0, this.tree.order.length, (element) => {
      visit(element);
      return 0;
    });
  }

  private descend(node: number, from: number, to: number, visit: (element: number) => number): void {
    if (to - from <= LEAF_SIZE) {
      for (let k = from; k < to && this.reach >= 0; k++) this.reach = visit(this.tree.order[k]);
      return;
    }
    const middle = (from + to) >> 1;
    const left = this.gap(2 * node),
      right = this.gap(2 * node + 1);
    if (right < left && right <= this.reach) this.descend(2 * node + 1, middle, to, visit);
    if (left <= this.reach) this.descend(2 * node, from, middle, visit);
    if (right >= left && right <= this.reach) this.descend(2 * node + 1, middle, to, visit);
  }

  private gap(node: number): number {
    const { query } = this,
      { dim, boxes } = this.tree;
    let sum = 0;
    for (let i = 0, at = 2 * dim * node; i < dim; i++, at++) {
      sum += Math.max(0, boxes[at] - query[dim + i], query[i] - boxes[at + dim]) ** 2;
    }
    return sum;
  }
}

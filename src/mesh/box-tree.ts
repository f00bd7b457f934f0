const LEAF_SIZE = 4;

/** A hierarchy of axis-aligned boxes round elements, halved by count, so that it stays balanced on graded meshes. */
export class BoxTree {
  private readonly dim: number;
  private readonly order: Int32Array;
  /** Node n has children 2n and 2n + 1, and its lows and highs at `2 * dim * n`. The root is 1. */
  private readonly boxes: Float64Array;
  private readonly query: Float64Array;
  private reach = 0;

  constructor(dim: number, points: Float64Array, nodes: Int32Array, width: number) {
    const count = nodes.length / width;
    this.dim = dim;
    this.order = new Int32Array(count).map((_, e) => e);
    this.boxes = new Float64Array(4 * dim * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE))));
    this.query = new Float64Array(2 * dim);
    const own = new Float64Array(2 * dim * count);
    for (let e = 0; e < count; e++) enclose(dim, points, nodes, width * e, width, own, 2 * dim * e);
    this.build(own, 1, 0, count);
  }

  /**
   * Visits elements that may lie within a squared distance `reach` of a point, nearer boxes first. `visit` returns the
   * reach to go on with.
   */
  near(coordinates: Float64Array, at: number, reach: number, visit: (element: number) => number): void {
    for (let i = 0; i < this.dim; i++) this.query[i] = this.query[this.dim + i] = coordinates[at + i];
    this.reach = reach;
    this.descend(1, 0, this.order.length, visit);
  }

  /** Visits elements that may meet the box round `width` vertices listed from `nodes[from]`. */
  meeting(
    points: Float64Array,
    nodes: Int32Array,
    from: number,
    width: number,
    visit: (element: number) => void,
  ): void {
    enclose(this.dim, points, nodes, from, width, this.query, 0);
    this.reach = 0;
    this.descend(1, 0, this.order.length, (element) => {
      visit(element);
      return 0;
    });
  }

  private descend(node: number, from: number, to: number, visit: (element: number) => number): void {
    if (to - from <= LEAF_SIZE) {
      for (let k = from; k < to; k++) this.reach = visit(this.order[k]);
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
    const { dim, boxes, query } = this;
    let sum = 0;
    for (let i = 0, at = 2 * dim * node; i < dim; i++, at++) {
      sum += Math.max(0, boxes[at] - query[dim + i], query[i] - boxes[at + dim]) ** 2;
    }
    return sum;
  }

  private build(own: Float64Array, node: number, from: number, to: number): void {
    const { dim, boxes, order } = this;
    let axis = 0,
      widest = -1;
    for (let i = 0; i < dim; i++) {
      let low = Infinity,
        high = -Infinity,
        lastLow = -Infinity;
      for (let k = from; k < to; k++) {
        low = Math.min(low, own[2 * dim * order[k] + i]);
        lastLow = Math.max(lastLow, own[2 * dim * order[k] + i]);
        high = Math.max(high, own[2 * dim * order[k] + dim + i]);
      }
      boxes[2 * dim * node + i] = low;
      boxes[2 * dim * node + dim + i] = high;
      if (lastLow - low > widest) [axis, widest] = [i, lastLow - low];
    }
    if (to - from <= LEAF_SIZE) return;
    const middle = (from + to) >> 1;
    this.select(own, axis, from, to - 1, middle);
    this.build(own, 2 * node, from, middle);
    this.build(own, 2 * node + 1, middle, to);
  }

  /** Quickselect: puts the element of the given rank along an axis in its place, with lower ones before it. */
  private select(own: Float64Array, axis: number, first: number, last: number, rank: number): void {
    const { order } = this,
      stride = 2 * this.dim;
    while (first < last) {
      const pivot = own[stride * order[first + Math.floor(0.382 * (last - first))] + axis];
      let i = first,
        j = last;
      while (i <= j) {
        while (own[stride * order[i] + axis] < pivot) i++;
        while (own[stride * order[j] + axis] > pivot) j--;
        if (i > j) break;
        const moved = order[i];
        order[i++] = order[j];
        order[j--] = moved;
      }
      if (j < rank) first = i;
      if (rank < i) last = j;
    }
  }
}

function enclose(
  dim: number,
  points: Float64Array,
  nodes: Int32Array,
  from: number,
  width: number,
  box: Float64Array,
  at: number,
): void {
  for (let i = 0; i < dim; i++) {
    let low = Infinity,
      high = -Infinity;
    for (let k = from; k < from + width; k++) {
      low = Math.min(low, points[dim * nodes[k] + i]);
      high = Math.max(high, points[dim * nodes[k] + i]);
    }
    box[at + i] = low;
    box[at + dim + i] = high;
  }
}

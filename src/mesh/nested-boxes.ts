export const LEAF_SIZE = 4;

/** A hierarchy of axis-aligned boxes round elements, halved by count, so that it stays balanced on graded meshes. */
export interface NestedBoxes {
  dim: number;
  order: Int32Array;
  /** Node n has children 2n and 2n + 1, and its lows and highs at `2 * dim * n`. The root is 1. */
  boxes: Float64Array;
}

export function nestBoxes(dim: number, points: Float64Array, nodes: Int32Array, width: number): NestedBoxes {
  const count = nodes.length / width;
  const nested = {
    dim,
    order: new Int32Array(count).map((_, e) => e),
    boxes: new Float64Array(4 * dim * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE)))),
  };
  const own = new Float64Array(2 * dim * count);
  for (let e = 0; e < count; e++) boxRound(dim, points, nodes, width * e, width, own, 2 * dim * e);
  halve(nested, own, 1, 0, count);
  return nested;
}

function halve(nested: NestedBoxes, own: Float64Array, node: number, from: number, to: number): void {
  const { dim, boxes, order } = nested;
  let axis = 0,
    widest = -1;
  for (let i = 0; i < dim; i++) {
    let low = Infinity,
      high = -Infinity,
      lastLow = -Infinity;
    for (let k = from; k < to; k++) {
      const at = 2 * dim * order[k] + i;
      if (own[at] < low) low = own[at];
      if (own[at] > lastLow) lastLow = own[at];
      if (own[at + dim] > high) high = own[at + dim];
    }
    boxes[2 * dim * node + i] = low;
    boxes[2 * dim * node + dim + i] = high;
    if (lastLow - low > widest) [axis, widest] = [i, lastLow - low];
  }
  if (to - from <= LEAF_SIZE) return;
  const middle = (from + to) >> 1;
  select(nested, own, axis, from, to - 1, middle);
  halve(nested, own, 2 * node, from, middle);
  halve(nested, own, 2 * node + 1, middle, to);
}

/** Quickselect: puts the element of the given rank along an axis in its place, with lower ones before it. */
function select(
  { dim, order }: NestedBoxes,
  own: Float64Array,
  axis: number,
  first: number,
  last: number,
  rank: number,
): void {
  const stride = 2 * dim;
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

/** Writes the lows and highs of `width` vertices listed from `nodes[from]`. */
export function boxRound(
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

export const LEAF_SIZE = 4;
/** The golden section, which falls in step with no regular numbering of a grid. */
const PIVOT_PLACE = 0.382;

/**
 * A hierarchy of axis-aligned bounding boxes, as plain data that threads can share. Each node is split at the median
 * element, so that the tree stays balanced on graded meshes.
 */
export interface AabbTree {
  dim: number;
  order: Int32Array;
  /** Node n has children 2n and 2n + 1, and its lows and highs at `2 * dim * n`. The root is 1. */
  boxes: Float64Array;
}

export function buildAabbTree(dim: number, points: Float64Array, nodes: Int32Array, width: number): AabbTree {
  const count = nodes.length / width;
  const tree = {
    dim,
    order: new Int32Array(count).map((_, e) => e),
    boxes: new Float64Array(4 * dim * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE)))),
  };
  const elementBoxes = new Float64Array(2 * dim * count);
  for (let e = 0; e < count; e++) boundingBox(dim, points, nodes, width * e, width, elementBoxes, 2 * dim * e);
  splitNode(tree, elementBoxes, 1, 0, count);
  return tree;
}

function splitNode(tree: AabbTree, elementBoxes: Float64Array, node: number, from: number, to: number): void {
  const { dim, boxes, order } = tree;
  let axis = 0,
    widest = -1;
  for (let i = 0; i < dim; i++) {
    let low = Infinity,
      high = -Infinity,
      lastLow = -Infinity;
    for (let k = from; k < to; k++) {
      const at = 2 * dim * order[k] + i;
      if (elementBoxes[at] < low) low = elementBoxes[at];
      if (elementBoxes[at] > lastLow) lastLow = elementBoxes[at];
      if (elementBoxes[at + dim] > high) high = elementBoxes[at + dim];
    }
    boxes[2 * dim * node + i] = low;
    boxes[2 * dim * node + dim + i] = high;
    if (lastLow - low > widest) [axis, widest] = [i, lastLow - low];
  }
  if (to - from <= LEAF_SIZE) return;
  const middle = (from + to) >> 1;
  select(tree, elementBoxes, axis, from, to - 1, middle);
  splitNode(tree, elementBoxes, 2 * node, from, middle);
  splitNode(tree, elementBoxes, 2 * node + 1, middle, to);
}

/** Hoare's quickselect: puts the element of the given rank along an axis in its place, with lower ones before it. */
function select(
  { dim, order }: AabbTree,
  elementBoxes: Float64Array,
  axis: number,
  first: number,
  last: number,
  rank: number,
): void {
  const stride = 2 * dim;
  while (first < last) {
    const pivot = elementBoxes[stride * order[first + Math.floor(PIVOT_PLACE * (last - first))] + axis];
    let i = first,
      j = last;
    while (i <= j) {
      while (elementBoxes[stride * order[i] + axis] < pivot) i++;
      while (elementBoxes[stride * order[j] + axis] > pivot) j--;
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
export function boundingBox(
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

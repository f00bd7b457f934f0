import { NearestPoint } from './nearest.js';

const LEAF_SIZE = 4;
/** Deeper than this, nodes are halved by count, which bounds the depth for any grading. */
const DEEPEST_CUT_IN_SPACE = 64;

/** Nested boxes round lines or triangles in space. */
export interface Tree {
  points: Float64Array;
  nodes: Int32Array;
  width: number;
  /** Six numbers for each box: its lowest corner, then its highest. */
  boxes: Float64Array;
  /** Two numbers for each box: a leaf's range in `order`, or else -1 and the second child. The first child is next. */
  links: Int32Array;
  order: Int32Array;
}

export function buildTree(points: Float64Array, nodes: Int32Array, width: number): Tree {
  const order = new Int32Array(nodes.length / width).map((_, element) => element);
  const centres = new Float64Array(3 * order.length);
  for (let k = 0; k < nodes.length; k++) {
    for (let i = 0; i < 3; i++) centres[3 * Math.floor(k / width) + i] += points[3 * nodes[k] + i];
  }
  const links: number[] = [];
  const divide = (from: number, to: number, depth: number): void => {
    const at = links.push(from, to) - 2;
    if (to - from <= LEAF_SIZE) return;
    let middle = depth < DEEPEST_CUT_IN_SPACE ? partition(centres, order, from, to) : from;
    if (middle === from || middle === to) middle = (from + to) >> 1;
    divide(from, middle, depth + 1);
    links[at] = -1;
    links[at + 1] = links.length / 2;
    divide(middle, to, depth + 1);
  };
  divide(0, order.length, 0);
  const boxes = new Float64Array(3 * links.length);
  const tree = { points, nodes, width, boxes, links: Int32Array.from(links), order };
  for (let box = links.length / 2 - 1; box >= 0; box--) enclose(tree, box);
  return tree;
}

/** Cuts the longest side of the centres' box in half, and returns where the upper part starts. */
function partition(centres: Float64Array, order: Int32Array, from: number, to: number): number {
  let axis = 0,
    longest = -1,
    cut = 0;
  for (let i = 0; i < 3; i++) {
    let low = Infinity,
      high = -Infinity;
    for (let k = from; k < to; k++) {
      const x = centres[3 * order[k] + i];
      if (x < low) low = x;
      if (x > high) high = x;
    }
    if (high - low <= longest) continue;
    axis = i;
    longest = high - low;
    cut = (low + high) / 2;
  }
  let middle = from;
  for (let k = from; k < to; k++) {
    const element = order[k];
    if (centres[3 * element + axis] >= cut) continue;
    order[k] = order[middle];
    order[middle++] = element;
  }
  return middle;
}

function enclose({ points, nodes, width, boxes, links, order }: Tree, box: number): void {
  const from = links[2 * box],
    to = links[2 * box + 1];
  for (let i = 0; i < 3; i++) {
    let low = from < 0 ? Math.min(boxes[6 * box + 6 + i], boxes[6 * to + i]) : Infinity,
      high = from < 0 ? Math.max(boxes[6 * box + 9 + i], boxes[6 * to + 3 + i]) : -Infinity;
    for (let k = from; k >= 0 && k < to; k++) {
      for (let at = width * order[k], end = at + width; at < end; at++) {
        low = Math.min(low, points[3 * nodes[at] + i]);
        high = Math.max(high, points[3 * nodes[at] + i]);
      }
    }
    boxes[6 * box + i] = low;
    boxes[6 * box + 3 + i] = high;
  }
}

export class TreeSearch {
  /** The squared distance to the element that was found last. */
  squared = Infinity;
  private readonly tree: Tree;
  private readonly accepts: (element: number) => boolean;
  private readonly nearest = new NearestPoint();
  private readonly stack = new Int32Array(DEEPEST_CUT_IN_SPACE + 34);
  private last = -1;

  constructor(tree: Tree, accepts: (element: number) => boolean = () => true) {
    this.tree = tree;
    this.accepts = accepts;
  }

  /** The nearest accepted element, or -1. Given a squared distance that is `enough`, any element that near will do. */
  find(target: Float64Array, enough = -1): number {
    const { stack, tree } = this;
    const previous = this.last;
    this.squared = Infinity;
    this.last = -1;
    if (enough >= 0 && previous >= 0) this.consider(previous, target);
    stack[0] = 0;
    for (let size = 1; size > 0 && this.squared > enough;) {
      const box = stack[--size];
      if (this.squaredGap(box, target) >= this.squared) continue;
      const from = tree.links[2 * box],
        to = tree.links[2 * box + 1];
      if (from >= 0) {
        for (let k = from; k < to; k++) this.consider(tree.order[k], target);
        continue;
      }
      const firstIsNearer = this.squaredGap(box + 1, target) <= this.squaredGap(to, target);
      stack[size++] = firstIsNearer ? to : box + 1;
      stack[size++] = firstIsNearer ? box + 1 : to;
    }
    return this.last;
  }

  private consider(element: number, target: Float64Array): void {
    const { points, nodes, width } = this.tree;
    const squared = this.nearest.onElement(points, nodes, width, element, target);
    if (squared >= this.squared || !this.accepts(element)) return;
    this.squared = squared;
    this.last = element;
  }

  private squaredGap(box: number, target: Float64Array): number {
    const { boxes } = this.tree;
    let sum = 0;
    for (let i = 0; i < 3; i++)
      sum += Math.max(0, boxes[6 * box + i] - target[i], target[i] - boxes[6 * box + 3 + i]) ** 2;
    return sum;
  }
}

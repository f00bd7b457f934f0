import { NearestPoint } from '../math/nearest.js';
import { AabbSearch } from '../mesh/aabb-search.js';
import { type AabbTree, buildAabbTree } from '../mesh/aabb-tree.js';

/** Lines or triangles in space, with boxes round them. */
export interface ElementTree extends AabbTree {
  points: Float64Array;
  nodes: Int32Array;
  width: number;
}

export const buildElementTree = (points: Float64Array, nodes: Int32Array, width: number): ElementTree => ({
  points,
  nodes,
  width,
  ...buildAabbTree(3, points, nodes, width),
});

export class NearestElement {
  /** The squared distance to the element that was found last. */
  squared = Infinity;
  private readonly tree: ElementTree;
  private readonly boxes: AabbSearch;
  private readonly accepts: (element: number) => boolean;
  private readonly nearest = new NearestPoint();
  private last = -1;

  constructor(tree: ElementTree, accepts: (element: number) => boolean = () => true) {
    this.tree = tree;
    this.boxes = new AabbSearch(tree);
    this.accepts = accepts;
  }

  /** The nearest accepted element, or -1. Given a squared distance that is `enough`, any element that near will do. */
  find(target: Float64Array, enough = -1): number {
    const { points, nodes, width } = this.tree,
      previous = this.last;
    const consider = (element: number): number => {
      const squared = this.nearest.onElement(points, nodes, width, element, target);
      if (squared < this.squared && this.accepts(element)) [this.squared, this.last] = [squared, element];
      return this.squared > enough ? this.squared : -1;
    };
    this.squared = Infinity;
    this.last = -1;
    const reach = enough >= 0 && previous >= 0 ? consider(previous) : Infinity;
    if (reach >= 0) this.boxes.near(target, 0, reach, consider);
    return this.last;
  }
}

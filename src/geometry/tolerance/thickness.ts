import { between, cross, dot, normalise } from '../../math/vectors.js';
import { LEAF_SIZE } from '../../mesh/aabb-tree.js';
import type { ElementTree } from '../element-tree.js';

/** A facet is the far side of a body only if it faces the ray to within 60°. A wall that is merely beside it does not. */
const FACING_COSINE = 0.5;

/** Measures how thick a body or a gap is, by casting a ray both ways along a facet's normal. */
export class ThicknessGauge {
  private readonly tree: ElementTree;
  private readonly origin = new Float64Array(3);
  private readonly direction = new Float64Array(3);
  /** Two edges of a facet, and its normal. In 2D the second edge is the z axis. */
  private readonly work = Float64Array.of(0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  private own = 0;
  private nearest = 0.5;

  constructor(tree: ElementTree) {
    this.tree = tree;
  }

  /** The distance from a point of a facet to the next one along its unit normal, or `limit` if that is less. */
  measure(facet: number, point: Float64Array, normal: Float64Array, limit: number): number {
    this.origin.set(point);
    this.direction.set(normal);
    this.own = facet;
    this.nearest = limit;
    this.descend(1, 0, this.tree.order.length);
    return this.nearest;
  }

  private descend(node: number, from: number, to: number): void {
    if (!this.meetsBox(node)) return;
    if (to - from <= LEAF_SIZE) {
      for (let k = from; k < to; k++) if (this.tree.order[k] !== this.own) this.cast(this.tree.order[k]);
      return;
    }
    const middle = (from + to) >> 1;
    this.descend(2 * node, from, middle);
    this.descend(2 * node + 1, middle, to);
  }

  /** The slab test of Kay and Kajiya (1986). */
  private meetsBox(node: number): boolean {
    const { origin, direction } = this;
    const { boxes } = this.tree;
    let enter = -this.nearest,
      leave = this.nearest;
    for (let i = 0; i < 3; i++) {
      const low = boxes[6 * node + i] - origin[i],
        high = boxes[6 * node + 3 + i] - origin[i];
      if (direction[i] === 0) {
        if (low > 0 || high < 0) return false;
        continue;
      }
      enter = Math.max(enter, (direction[i] > 0 ? low : high) / direction[i]);
      leave = Math.min(leave, (direction[i] > 0 ? high : low) / direction[i]);
    }
    return enter <= leave;
  }

  /** Möller and Trumbore's intersection of a ray with a triangle (1997). */
  private cast(facet: number): void {
    const { points, nodes, width } = this.tree;
    const { origin, direction, work } = this;
    const first = nodes[width * facet];
    for (let k = 1; k < width; k++) between(points, first, nodes[width * facet + k], work, 3 * k - 3);
    for (let i = 0; i < 3; i++) work[9 + i] = origin[i] - points[3 * first + i];
    cross(work, 0, work, 3, work, 6);
    cross(work, 9, direction, 0, work, 12);
    const facing = dot(work, 6, direction, 0);
    const u = -dot(work, 3, work, 12) / facing,
      v = dot(work, 0, work, 12) / facing;
    if (!(u >= 0 && v >= 0 && u + v <= 1)) return;
    const length = Math.abs(dot(work, 9, work, 6) / facing);
    if (length < this.nearest && Math.abs(facing) > FACING_COSINE * normalise(work, 6)) this.nearest = length;
  }
}

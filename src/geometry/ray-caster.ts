import { addScaled, cross, dot, normalise, setScaled } from '../math/vectors.js';
import { LEAF_SIZE } from '../mesh/aabb-tree.js';
import type { ElementTree } from './element-tree.js';

/** A ray may pass this far outside a facet, in barycentric coordinates, so that none slips between two. */
const EDGE_SLACK = 1e-9;

/** Finds the nearest facet on a ray, by Kay and Kajiya's slab test (1986) and Möller and Trumbore's intersection (1997). */
export class RayCaster {
  /** After `cast`: how far along the ray the facet is. It is negative behind the origin. */
  distance = 0;
  /** The caller sets these, or `aimFrom` does. They have three numbers in 2D too. */
  readonly origin = new Float64Array(3);
  readonly direction = new Float64Array(3);

  private readonly tree: ElementTree;
  private readonly accepts: (facet: number, cosine: number) => boolean;
  /** A facet's first vertex and its two edges from there. In 2D the second edge runs along z. */
  private readonly frame = new Float64Array(9);
  private readonly products = new Float64Array(6);
  private behind = 0;
  private reach = 0;
  private found = -1;

  /** Only facets that it `accepts` count. The cosine is that between the ray and the normal that their nodes give. */
  constructor(tree: ElementTree, accepts: (facet: number, cosine: number) => boolean) {
    this.tree = tree;
    this.accepts = accepts;
  }

  /** From the centre of a facet, along its unit normal. Returns the facet's length, or the root of twice its area. */
  aimFrom(facet: number): number {
    const { origin, direction, frame } = this,
      { width } = this.tree;
    this.load(facet);
    setScaled(origin, 0, 1, frame, 0);
    for (let edge = 1; edge < width; edge++) addScaled(origin, 0, 1 / width, frame, 3 * edge);
    cross(frame, 3, frame, 6, direction, 0);
    return normalise(direction, 0) ** (1 / (width - 1));
  }

  /** The nearest facet within these distances behind and ahead of the origin, or -1. */
  cast(behind: number, ahead: number): number {
    this.behind = behind;
    this.reach = ahead;
    this.found = -1;
    this.descend(1, 0, this.tree.order.length);
    return this.found;
  }

  private descend(node: number, from: number, to: number): void {
    if (!this.meetsBox(node)) return;
    if (to - from <= LEAF_SIZE) {
      for (let k = from; k < to; k++) this.tryFacet(this.tree.order[k]);
      return;
    }
    this.descend(2 * node, from, (from + to) >> 1);
    this.descend(2 * node + 1, (from + to) >> 1, to);
  }

  private meetsBox(node: number): boolean {
    const { origin, direction } = this,
      { dim, boxes } = this.tree;
    let enter = -Math.min(this.behind, this.reach),
      leave = this.reach;
    for (let i = 0, at = 2 * dim * node; i < dim; i++, at++) {
      const low = boxes[at] - origin[i],
        high = boxes[at + dim] - origin[i];
      if (direction[i] !== 0) {
        enter = Math.max(enter, (direction[i] > 0 ? low : high) / direction[i]);
        leave = Math.min(leave, (direction[i] > 0 ? high : low) / direction[i]);
      } else if (low > 0 || high < 0) return false;
    }
    return enter <= leave + EDGE_SLACK * Math.abs(leave);
  }

  private tryFacet(facet: number): void {
    const { origin, direction, frame, products } = this;
    this.load(facet);
    cross(direction, 0, frame, 6, products, 0);
    const determinant = dot(frame, 3, products, 0);
    if (determinant === 0) return;
    for (let k = 0; k < 3; k++) frame[k] = origin[k] - frame[k];
    cross(frame, 0, frame, 3, products, 3);
    const u = dot(frame, 0, products, 0) / determinant,
      v = dot(direction, 0, products, 3) / determinant,
      distance = dot(frame, 6, products, 3) / determinant;
    if (Math.min(u, v, 1 - u - v) < -EDGE_SLACK || distance < -this.behind || Math.abs(distance) >= this.reach) return;
    cross(frame, 3, frame, 6, products, 0);
    if (!this.accepts(facet, -determinant / normalise(products, 0))) return;
    this.reach = Math.abs(distance);
    this.distance = distance;
    this.found = facet;
  }

  private load(facet: number): void {
    const { frame } = this,
      { dim, points, nodes, width } = this.tree;
    for (let i = 0; i < width; i++) {
      for (let k = 0; k < dim; k++)
        frame[3 * i + k] = points[dim * nodes[width * facet + i] + k] - (i > 0 ? frame[k] : 0);
    }
    if (width === 2) frame[8] = 1;
  }
}

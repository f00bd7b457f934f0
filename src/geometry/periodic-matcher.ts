import type { Dim } from '../mesh/mesh.js';
import { rotate } from './periodic-motion.js';
import type { PeriodicSide } from './periodic-side.js';
import { buildElementTree, NearestElement } from './element-tree.js';
import { addScaled, dot, length3 } from '../math/vectors.js';

/** How many vertices say which motion comes nearest, when none matches. */
const MISFIT_SAMPLES = 64;

/** Tries motions that take the centre of one side to that of the other, with the rotation or its `inverse`. */
export class SideMatcher {
  /** Filled by `firstUnmatchedFacet`, in the sides' own numbers. */
  readonly image: Int32Array;
  private readonly dim: Dim;
  private readonly from: PeriodicSide;
  private readonly to: PeriodicSide;
  private readonly tolerance: number;
  private readonly inverse: boolean;
  private readonly search: NearestElement;
  private readonly point = new Float64Array(3);
  private readonly normal = new Float64Array(3);

  constructor(dim: Dim, from: PeriodicSide, to: PeriodicSide, tolerance: number, inverse = false) {
    this.dim = dim;
    this.from = from;
    this.to = to;
    this.tolerance = tolerance;
    this.inverse = inverse;
    this.image = new Int32Array(from.vertices.length);
    this.search = new NearestElement(buildElementTree(to.points, to.nodes, dim));
  }

  /** Goes by facets, since the two banks of a slit have vertices in one place. -1 if all match. */
  firstUnmatchedFacet(rotation: Float64Array): number {
    const { dim, from, to, image, normal } = this;
    const taken = new Uint8Array(to.vertices.length);
    image.fill(-1);
    for (let facet = 0; facet < from.nodes.length / dim; facet++) {
      const nodes = from.nodes.subarray(dim * facet, dim * facet + dim);
      const other = this.search.find(this.move(rotation, nodes));
      rotate(rotation, from.normals, 3 * facet, normal, this.inverse);
      if (dot(normal, 0, to.normals, 3 * other) >= 0) return facet;
      for (const v of nodes) {
        const w = this.vertexNear(other, this.move(rotation, [v]));
        if (w < 0 || (image[v] < 0 ? taken[w] : image[v] !== w)) return facet;
        image[v] = w;
        taken[w] = 1;
      }
    }
    return -1;
  }

  firstUnmatchedVertex(rotation: Float64Array): number {
    return this.from.vertices.findIndex((_, v) => {
      const point = this.move(rotation, [v]);
      return this.vertexNear(this.search.find(point), point) < 0;
    });
  }

  /** How far the moved side is from the other, and infinite if it faces the wrong way. */
  misfit(rotation: Float64Array): number {
    const { from, to, normal } = this;
    rotate(rotation, from.meanNormal, 0, normal, this.inverse);
    if (dot(normal, 0, to.meanNormal, 0) > 0) return Infinity;
    let largest = this.tolerance ** 2;
    for (let v = 0; v < from.vertices.length; v += Math.ceil(from.vertices.length / MISFIT_SAMPLES)) {
      this.search.find(this.move(rotation, [v]));
      largest = Math.max(largest, this.search.squared);
    }
    return largest;
  }

  /** The image of the mean of some vertices. */
  move(rotation: Float64Array, vertices: Int32Array | number[]): Float64Array {
    const { from, point } = this;
    point.fill(0);
    for (const v of vertices)
      for (let i = 0; i < 3; i++) point[i] += (from.points[3 * v + i] - from.centre[i]) / vertices.length;
    rotate(rotation, point, 0, point, this.inverse);
    addScaled(point, 0, 1, this.to.centre, 0);
    return point;
  }

  private vertexNear(facet: number, point: Float64Array): number {
    const { points, nodes } = this.to;
    let nearest = -1;
    for (let at = this.dim * facet, least = this.tolerance; at < this.dim * (facet + 1); at++) {
      const w = nodes[at];
      const gap = length3(points[3 * w] - point[0], points[3 * w + 1] - point[1], points[3 * w + 2] - point[2]);
      if (gap > least) continue;
      least = gap;
      nearest = w;
    }
    return nearest;
  }
}

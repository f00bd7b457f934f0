import type { ElementTree } from '../element-tree.js';
import { RayCaster } from '../ray-caster.js';

/** A facet is the far side of a body only if it faces the ray to within 60°. A wall that is merely beside it does not. */
const FACING_COSINE = 0.5;

/** Measures how thick a body or a gap is, by casting a ray both ways along a facet's normal. */
export class ThicknessGauge {
  private readonly rays: RayCaster;
  private own = 0;

  constructor(tree: ElementTree) {
    this.rays = new RayCaster(tree, (facet, cosine) => facet !== this.own && Math.abs(cosine) > FACING_COSINE);
  }

  /** The distance from a point of a facet to the next one along its unit normal, or `limit` if that is less. */
  measure(facet: number, point: Float64Array, normal: Float64Array, limit: number): number {
    const { rays } = this;
    rays.origin.set(point);
    rays.direction.set(normal);
    this.own = facet;
    return rays.cast(limit, limit) < 0 ? limit : Math.abs(rays.distance);
  }
}

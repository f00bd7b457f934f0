import { addScaled, distance, setScaled } from '../../math/vectors.js';
import { PatchWalker } from '../cubic/patch-walker.js';
import type { CubicPatches } from '../cubic/patches.js';
import type { CubicArcs } from '../cubic/arcs.js';
import { FacetLocator } from '../facet-locator.js';
import type { Walker } from '../walker.js';
import { type Primitive, PrimitiveProbe } from './primitive.js';

/** A point that is nearer the axis than this share of its facet's width is the tip of a cone, which has no curvature. */
const AT_TIP = 1e-3;

/** Projects onto the patches that are primitives in closed form, and leaves the others to a PatchWalker. */
export class PrimitiveWalker implements Walker {
  readonly point: Float64Array;
  readonly direction: Float64Array;
  gap = 0.5;
  atRim = false;
  private readonly patches: CubicPatches;
  private readonly cubic: PatchWalker;
  private readonly locator: FacetLocator;
  private readonly probe = new PrimitiveProbe();
  private readonly foot = new Float64Array(3);
  private primitive: Primitive | undefined = undefined;
  private facet = 0;

  constructor(patches: CubicPatches, ridges: CubicArcs) {
    this.patches = patches;
    this.cubic = new PatchWalker(patches, ridges);
    this.locator = new FacetLocator(patches);
    this.point = this.cubic.point;
    this.direction = this.cubic.direction;
  }

  walk(start: number, target: Float64Array): number {
    const { probe, foot, locator, cubic } = this;
    const { surfaces, residuals, senses } = this.patches.exact;
    const primitive = (this.primitive = surfaces[this.patches.entity[start]]);
    if (!primitive) {
      const found = cubic.walk(start, target);
      this.gap = cubic.gap;
      this.atRim = cubic.atRim;
      return found;
    }
    const height = probe.measure(primitive, target, 0);
    setScaled(foot, 0, 1, target, 0);
    addScaled(foot, 0, -height, probe.normal, 0);
    let facet = locator.locate(start, foot, probe.normal, senses);
    const { weights } = facet < 0 ? cubic : locator;
    this.atRim = facet < 0 || locator.pastRidge;
    if (facet < 0) facet = cubic.walk(start, foot);
    const residual =
      weights[0] * residuals[3 * facet] + weights[1] * residuals[3 * facet + 1] + weights[2] * residuals[3 * facet + 2];
    setScaled(this.point, 0, 1, target, 0);
    addScaled(this.point, 0, residual - height, probe.normal, 0);
    setScaled(this.direction, 0, senses[facet], probe.normal, 0);
    this.gap = Math.abs(height - residual);
    return (this.facet = facet);
  }

  curvature(out: Float64Array): void {
    const { primitive, probe, facet } = this;
    if (!primitive) return this.cubic.curvature(out);
    const { points, nodes } = this.patches;
    const width = Math.min(
      ...[0, 1, 2].map((i) => distance(points, nodes[3 * facet + i], nodes[3 * facet + ((i + 1) % 3)])),
    );
    if (primitive.kind !== 'sphere' && probe.radius < AT_TIP * width) out.fill(0);
    else probe.curvature(primitive, out);
  }
}

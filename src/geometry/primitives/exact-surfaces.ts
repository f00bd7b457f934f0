import { addScaled, between, cross, dot } from '../../math/vectors.js';
import { type Primitive, PrimitiveProbe } from './primitive.js';
import { type NoisySurface, recogniseSurface } from './recognise.js';

export interface ExactSurfaces {
  /** For each patch: the primitive that it lies on, if it is curved and has one. */
  surfaces: (Primitive | undefined)[];
  /** For each vertex of each facet: how far it is from the primitive. */
  residuals: Float64Array;
  /** For each facet: 1 if its nodes give it the primitive's normal, and -1 if the opposite one. */
  senses: Int8Array;
}

/** `facetsOf` lists the facets of each patch. */
export function recogniseSurfaces(surface: NoisySurface, facetsOf: Int32Array[], curved: Uint8Array): ExactSurfaces {
  const { points, nodes } = surface;
  const residuals = new Float64Array(nodes.length),
    senses = new Int8Array(nodes.length / 3);
  const probe = new PrimitiveProbe(),
    work = new Float64Array(9);
  const surfaces = facetsOf.map((facets, patch) => {
    const primitive = curved[patch] ? recogniseSurface(surface, facets) : undefined;
    if (!primitive) return undefined;
    for (const facet of facets) {
      work.fill(0);
      for (let at = 3 * facet; at < 3 * facet + 3; at++) {
        residuals[at] = probe.measure(primitive, points, 3 * nodes[at]);
        addScaled(work, 6, 1, probe.normal, 0);
      }
      between(points, nodes[3 * facet], nodes[3 * facet + 1], work, 0);
      between(points, nodes[3 * facet], nodes[3 * facet + 2], work, 3);
      cross(work, 0, work, 3, work, 0);
      senses[facet] = dot(work, 0, work, 6) < 0 ? -1 : 1;
    }
    return primitive;
  });
  return { surfaces, residuals, senses };
}

import { type VertexLists, verticesAroundVertices } from '../../mesh/adjacency.js';
import { facetOf, otherSideAt, sideEnd, sideStart, type TriangleSurface, walkFan } from '../topology.js';
import { MOST_FIT_POINTS, JetFit } from './jet-fit.js';
import type { Grouping } from '../detection/tolerances.js';
import { addScaled, angle, between, cross, dot, normalise, setScaled } from '../../math/vectors.js';

/** A corner is a tip, with no normal, if its facets lean this far from their mean, and clearly more than those nearby. */
const TIP_LEAN = Math.PI / 18;
const TIP_CONTRAST = 1.5;
/** The surface is no height over a plane where it has turned further than this. */
const STEEP_COSINE = 0.5;
/** A third ring is added if two have fewer points than this, as the fit has twelve unknowns. */
const ENOUGH_POINTS = 18;
/** How much each ring of neighbours counts in a fit. */
const RING_WEIGHTS = [1, 0.1, 0.01];

/** The facets round a vertex that no ridge parts. Each side of a ridge has its own normal and curvature. */
export interface Fans {
  /** For each vertex of each facet. */
  fanOf: Int32Array;
  /** Three numbers for each fan, of either sign; zero at a tip and on flat patches. */
  normals: Float64Array;
  /** Six numbers for each fan, with the sign of the normal. */
  curvatures: Float64Array;
}

/** A patch that `needsFit` gets its normals and curvatures from jets. The others keep their facets' mean normal. */
export function fitFans(
  surface: TriangleSurface,
  opposite: Int32Array,
  patches: Grouping,
  corner: Uint8Array,
  needsFit: (patch: number) => boolean,
): Fans {
  const { fanOf, vertices, guesses, leans } = findFans(surface, opposite, patches);
  const neighbours = verticesAroundVertices(fanOf, 3, vertices.length);
  vertices.forEach((v, fan) => {
    if (!corner[v] || leans[fan] < TIP_LEAN) return;
    const nearby = neighbours.items.subarray(neighbours.starts[fan], neighbours.starts[fan + 1]);
    if (nearby.every((other) => leans[fan] > TIP_CONTRAST * leans[other])) guesses.fill(0, 3 * fan, 3 * fan + 3);
  });
  const normals = guesses.slice();
  const curvatures = new Float64Array(6 * vertices.length);
  const fitted = new Uint8Array(vertices.length);
  fanOf.forEach((fan, at) => (fitted[fan] = Number(needsFit(patches.entity[facetOf(at)]))));
  const fit = new JetFit();
  const stencil = new Int32Array(MOST_FIT_POINTS + 1);
  const seenFrom = new Int32Array(vertices.length).fill(-1);
  for (let fan = 0; fan < vertices.length; fan++) {
    if (!fitted[fan] || !hasNormal(guesses, fan)) continue;
    const count = gatherRings(fan, neighbours, guesses, seenFrom, stencil, fit.weights);
    for (let k = 0; k < count; k++)
      between(surface.points, vertices[fan], vertices[stencil[k + 1]], fit.offsets, 3 * k);
    setScaled(fit.axes, 6, 1, guesses, 3 * fan);
    if (!fit.fit(count) || !(dot(fit.axes, 6, guesses, 3 * fan) > STEEP_COSINE)) continue;
    setScaled(normals, 3 * fan, 1, fit.axes, 6);
    curvatures.set(fit.curvature, 6 * fan);
  }
  return { fanOf, normals, curvatures };
}

export const hasNormal = (normals: Float64Array, fan: number): boolean => dot(normals, 3 * fan, normals, 3 * fan) > 0;

/** Numbers the fans, and guesses each one's normal from its facets, which lean from it by up to `leans`. */
function findFans(
  { points, nodes }: TriangleSurface,
  opposite: Int32Array,
  { entity, curved }: Grouping,
): { fanOf: Int32Array; vertices: number[]; guesses: Float64Array; leans: number[] } {
  const fanOf = new Int32Array(nodes.length).fill(-1);
  const vertices: number[] = [],
    guesses: number[] = [],
    leans: number[] = [],
    sides: number[] = [];
  const work = new Float64Array(9);
  /** Leaves the normal of the facet that the walk entered by `side` in `work`, and returns its angle at v. */
  const measure = (side: number, v: number): number => {
    between(points, v, nodes[otherSideAt(nodes, side, v)], work, 0);
    between(points, v, nodes[side], work, 3);
    const opening = angle(work, 0, work, 3);
    cross(work, 0, work, 3, work, 0);
    normalise(work, 0);
    return opening;
  };
  for (let at = 0; at < nodes.length; at++) {
    if (fanOf[at] >= 0) continue;
    const v = nodes[at];
    const end = walkFan(nodes, opposite, sideStart(at), v, sides);
    if (end >= 0) walkFan(nodes, opposite, end, v, sides);
    for (const side of sides) fanOf[nodes[sideStart(side)] === v ? sideStart(side) : sideEnd(side)] = vertices.length;
    vertices.push(v);
    work.fill(0);
    let cosine = 1;
    if (curved[entity[facetOf(at)]]) {
      for (const side of sides) addScaled(work, 6, measure(side, v), work, 0);
      normalise(work, 6);
      for (const side of sides) {
        measure(side, v);
        cosine = Math.min(cosine, dot(work, 0, work, 6));
      }
    }
    guesses.push(work[6], work[7], work[8]);
    leans.push(Math.acos(Math.max(-1, cosine)));
  }
  return { fanOf, vertices, guesses: Float64Array.from(guesses), leans };
}

/** Lists the fan and then two or three rings of its neighbours in `stencil`. Returns how many neighbours. */
function gatherRings(
  fan: number,
  { starts, items }: VertexLists,
  normals: Float64Array,
  seenFrom: Int32Array,
  stencil: Int32Array,
  weights: Float64Array,
): number {
  let count = 0;
  stencil[0] = seenFrom[fan] = fan;
  for (let ring = 0, head = 0; ring < 2 || (ring < RING_WEIGHTS.length && count < ENOUGH_POINTS); ring++) {
    for (const last = count; head <= last; head++) {
      if (!hasNormal(normals, stencil[head])) continue;
      for (let k = starts[stencil[head]]; k < starts[stencil[head] + 1] && count < MOST_FIT_POINTS; k++) {
        const other = items[k];
        if (seenFrom[other] === fan) continue;
        if (ring > 0 && Math.abs(dot(normals, 3 * fan, normals, 3 * other)) < STEEP_COSINE) continue;
        seenFrom[other] = fan;
        weights[count++] = RING_WEIGHTS[ring];
        stencil[count] = other;
      }
    }
  }
  return count;
}

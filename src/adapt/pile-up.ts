// A faceted curve that is kept exactly has a weak singularity at each corner, which the true curve does not have. An
// adaptive loop finds them, and then converges to the polygon's solution.
import { DEFAULT_FEATURE_ANGLE, type Features } from '../geometry/features.js';
import { turnAtJoint } from '../geometry/joints.js';
import { renumber } from '../geometry/topology.js';
import { distance } from '../math/vectors.js';
import { placeOf } from '../mesh/defects.js';
import { keyOf } from '../mesh/sides.js';
import { facetSize } from '../mesh/simplex.js';
import type { MeshArrays } from '../remesh/mesh-arrays.js';
import type { Context } from '../runtime/context.js';

/** Vertices pile up where the facets at a corner are this many times narrower than the widest on both of its sides. */
const PILED = 4;
/** One such corner can be the foot of a shock. */
const FEWEST_CORNERS = 2;

/** A vertex (in 3D an edge) where two flat pieces with one tag meet at less than the feature angle. */
interface BluntJoint {
  vertices: Int32Array;
  facets: number[];
}

export function warnOfPileUp({ facets: { tag } }: Features, arrays: MeshArrays, context: Context): void {
  const { dim, points } = arrays;
  const { nodes, entity } = arrays.simplices[dim - 2];
  const joints = bluntJoints(arrays, tag);
  if (joints.length < FEWEST_CORNERS) return;
  const widthOf = (facet: number): number => {
    if (dim === 2) return facetSize(dim, points, nodes, facet);
    const [a, b, c] = nodes.subarray(3 * facet, 3 * facet + 3);
    return (
      facetSize(dim, points, nodes, facet) /
      Math.max(distance(points, a, b), distance(points, b, c), distance(points, c, a))
    );
  };
  const widest = new Float64Array(tag.length);
  entity.forEach((piece, facet) => (widest[piece] = Math.max(widest[piece], widthOf(facet))));
  const neighbours = Array.from(tag, () => new Set<number>());
  for (const { facets } of joints) facets.forEach((facet, k) => neighbours[entity[facet]].add(entity[facets[1 - k]]));
  // A piece of a curve has a blunt joint at each end.
  const isPiled = (facet: number): boolean =>
    neighbours[entity[facet]].size > 1 && PILED * widthOf(facet) < widest[entity[facet]];
  const piled = joints.filter(({ facets }) => facets.every(isPiled));
  const corners = new Set(piled.map(({ facets }) => keyOf(Int32Array.from(facets, (facet) => entity[facet]))));
  if (corners.size < FEWEST_CORNERS) return;
  context.warn(
    'faceted-boundary',
    `Vertices pile up at ${corners.size} ${dim === 2 ? 'corners' : 'edges'} of a faceted curve with tag ${tag[entity[piled[0].facets[0]]]}, as near ` +
      `${placeOf(arrays, piled[0].vertices)}. Gradients there grow without bound, which on the true curve they do not. ` +
      'If it stands for a smooth wall, start again from the first mesh with `boundary: smooth`.',
  );
}

function bluntJoints(arrays: MeshArrays, tag: Int32Array): BluntJoint[] {
  const { dim, classDim } = arrays;
  const { nodes, entity } = arrays.simplices[dim - 2];
  const sides = new Map<string, { vertices: Int32Array; opposite: number[] }>();
  for (let at = 0; at < nodes.length; at++) {
    const first = at - (at % dim);
    const [a, b] = [nodes[first + ((at + 1) % dim)], nodes[first + ((at + dim - 1) % dim)]];
    if (classDim[a] > dim - 2 || classDim[b] > dim - 2) continue;
    const vertices = dim === 2 ? Int32Array.of(a) : Int32Array.of(a, b);
    const key = keyOf(vertices);
    if (!sides.has(key)) sides.set(key, { vertices, opposite: [] });
    sides.get(key)!.opposite.push(at);
  }
  const { points, lists } = renumber(arrays, [nodes]);
  return [...sides.values()].flatMap(({ vertices, opposite }) => {
    const facets = opposite.map((at) => Math.floor(at / dim));
    const [one, other] = facets.map((facet) => entity[facet]);
    if (facets.length !== 2 || one === other || tag[one] !== tag[other]) return [];
    const joint = lists[0].subarray(dim * facets[0], dim * (facets[0] + 1)).filter((v) => v !== lists[0][opposite[0]]);
    const turn = turnAtJoint(points, joint, lists[0][opposite[0]], lists[0][opposite[1]]);
    return turn < (DEFAULT_FEATURE_ANGLE * Math.PI) / 180 ? { vertices, facets } : [];
  });
}

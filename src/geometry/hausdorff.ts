import { pickRows } from '../math/arrays.js';
import { verticesAroundVertices } from '../mesh/adjacency.js';
import { type Dim, vertexCount } from '../mesh/mesh.js';
import { extentOf } from '../mesh/sizes.js';
import type { Entities, Features } from './features.js';

/** For each entity, how far its elements may stray from the shape. */
export type HausdorffDistances = Record<'facets' | 'ridges', Float64Array>;

/** Each connected piece of the boundary is its own measure: a wing must not be held to that of its far field. */
export function hausdorffDistances(
  mesh: { dim: Dim; points: Float64Array },
  features: Features,
  distanceFor: (diagonal: number) => number,
): HausdorffDistances {
  const { dim, points } = mesh,
    count = vertexCount(mesh);
  const { starts, items } = verticesAroundVertices(features.facets.nodes, dim, count);
  const diagonalOf = (of: Float64Array): number => {
    const { min, max } = extentOf({ dim, points: of });
    return Math.hypot(...max.map((high, axis) => high - min[axis]));
  };
  const diagonals = new Float64Array(count);
  for (const seed of features.facets.nodes) {
    if (diagonals[seed] > 0) continue;
    const piece = new Set([seed]);
    for (const v of piece) for (let k = starts[v]; k < starts[v + 1]; k++) piece.add(items[k]);
    const diagonal = diagonalOf(pickRows(points, dim, Int32Array.from(piece)));
    for (const v of piece) diagonals[v] = diagonal;
  }
  const whole = diagonalOf(points);
  const ofEntities = ({ nodes, entity, tag }: Entities, width: number): Float64Array => {
    const distances = new Float64Array(tag.length);
    // A listed line through the volume belongs to no piece.
    entity.forEach((e, element) => (distances[e] = distanceFor(diagonals[nodes[width * element]] || whole)));
    return distances;
  };
  return { facets: ofEntities(features.facets, dim), ridges: ofEntities(features.ridges, 2) };
}

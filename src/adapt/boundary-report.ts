import { elementsOf } from '../geometry/boundary-geometry.js';
import type { BoundaryModel } from '../geometry/boundary-model.js';
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { type Boundary, boundaryDistance, shapeDistance } from '../geometry/distance.js';
import { OFF_SHAPE } from '../kernel/shared.js';
import type { MeshArrays } from '../remesh/mesh-arrays.js';
import type { Context } from '../runtime/context.js';
import { warnOfPileUp } from './pile-up.js';

/** The report samples facets in other places than the remesher does. */
const HAUSDORFF_SLACK = 1.5;

const boundaryOf = ({ dim, points, simplices }: MeshArrays): Boundary => ({
  dim,
  points,
  facets: simplices[dim - 2].nodes,
});

export const distanceToInput = ({ mesh: { dim, points }, features }: ClassifiedMesh, arrays: MeshArrays): number =>
  boundaryDistance({ dim, points, facets: features.facets.nodes }, boundaryOf(arrays));

/** For each facet: a facet of the model where one of its vertices lies, or any of its entity's if that is flat. */
function nearbyFacets({ dim, simplices, classDim, geometryElement }: MeshArrays, shape: BoundaryModel): Int32Array {
  const { nodes, entity } = simplices[dim - 2];
  const anyOf = new Int32Array(shape.curved.facets.length);
  elementsOf(shape.own, false).entity.forEach((e, facet) => (anyOf[e] = facet));
  return entity.map((e, facet) => {
    for (let at = dim * facet; at < dim * (facet + 1); at++) {
      if (classDim[nodes[at]] === dim - 1) return geometryElement[nodes[at]];
    }
    return shape.curved.facets[e] ? -1 : anyOf[e];
  });
}

/** Measures how closely a smooth boundary is followed, and warns where it is not. */
export function checkShape(
  { curved, features }: ClassifiedMesh,
  arrays: MeshArrays,
  context: Context,
): { shapeDistance?: number } {
  if (!curved) {
    if (arrays.cellDim === arrays.dim) warnOfPileUp(features, arrays, context);
    return {};
  }
  const onChords = arrays.flags.reduce((count, flag) => count + (flag & OFF_SHAPE ? 1 : 0), 0);
  if (onChords > 0) {
    context.warn(
      'off-boundary',
      `${onChords} new vertices stop short of the smooth boundary, since cells would have inverted.`,
    );
  }
  const fromShape = shapeDistance({ ...boundaryOf(arrays), nearby: nearbyFacets(arrays, curved.shape) }, curved.shape);
  const allowed = curved.tolerance.facets.reduce((most, one) => Math.max(most, one), 0);
  if (fromShape > HAUSDORFF_SLACK * allowed) {
    context.warn(
      'off-boundary',
      `Some facets are ${fromShape.toPrecision(2)} from the smooth boundary, beyond the ${allowed.toPrecision(2)} that \`hausdorff\` allows, and could not be mended.`,
    );
  }
  return { shapeDistance: fromShape };
}

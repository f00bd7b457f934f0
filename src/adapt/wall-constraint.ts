import type { ClassifiedMesh, SmoothBoundary } from '../geometry/classified-mesh.js';
import { boundaryMetric, curvatureWeight } from '../geometry/curvature.js';
import { determinant, tensorWidth } from '../math/symmetric.js';
import { vertexCount } from '../mesh/mesh.js';
import { intersect } from '../metric/intersect.js';
import { applyLimits } from '../metric/limits.js';
import type { Constraint } from '../metric/scaling.js';

/** The most that the other directions give way: enough for any stretch that a mesh's own metric has rounded off. */
const LEAST_FACTOR = 0.45;

/**
 * Tightens a metric until facets follow the curved walls. A mesh's own metric has the density that the walls asked for
 * before, but not their stretch. With `keepsDensity` the other directions give way, or the count would grow each cycle.
 */
export function wallConstraint({ mesh }: ClassifiedMesh, curved: SmoothBoundary, keepsDensity: boolean): Constraint {
  const { dim } = mesh,
    width = tensorWidth(dim),
    { vertices, tensors } = boundaryMetric(curved);
  const onWalls = new Uint8Array(vertexCount(mesh));
  for (const v of vertices) onWalls[v] = 1;
  const tighten = (metric: Float64Array): void =>
    vertices.forEach((v, k) => intersect(dim, metric, width * v, tensors, width * k, curvatureWeight(curved)));
  const giveWay = (metric: Float64Array): void => {
    const tightened = metric.slice();
    tighten(tightened);
    for (const v of new Set(vertices)) {
      const ratio = determinant(dim, metric, width * v) / determinant(dim, tightened, width * v),
        factor = ratio > 0 && ratio < 1 ? Math.max(LEAST_FACTOR, ratio ** (1 / (dim - 1))) : 1;
      for (let k = 0; k < width; k++) metric[width * v + k] *= factor;
    }
  };
  return (metric, limits) => {
    if (keepsDensity) giveWay(metric);
    tighten(metric);
    // Gradation measures distance in the metric, so a stretch that `maxAspect` forbids would carry the wall's size far out.
    applyLimits(dim, metric, { ...limits, minSize: 0, minSizes: undefined }, onWalls);
  };
}

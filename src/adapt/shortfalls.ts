// Warns where the mesh has not met its count or its metric, and says what stood in the way. Refuses a mesh that
// has passed the limit on output.
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { ON_POOR_CELL, POOR_QUALITY } from '../kernel/shared.js';
import { refuseIfTooLarge } from '../metric/target.js';
import { sampleLengths } from '../remesh/cell-sample.js';
import { cellsOf, type MeshArrays } from '../remesh/mesh-arrays.js';
import type { Remesher } from '../remesh/remesher.js';
import type { Fit } from '../remesh/statistics.js';

/** Below this share of edges in range the metric counts as not met. The error stage departs from it on purpose. */
const LEAST_IN_RANGE = { fitted: 0.8, minimised: 0.5 };
/** A sample this far above that spares measuring every edge. */
const SAMPLING_MARGIN = 0.1;
/** By dimension: the share by which the count may miss `vertices` without a warning. */
const COUNT_SLACK = { 2: 0.03, 3: 0.05 };
/** More corners than this, and than this share of the boundary's vertices, suggest a faceted curve. */
const FACETED = { corners: 24, share: 1 / 4 };

/** What the remesher may not touch, in words, with the way out where there is one. */
function obstacles({ features, frozen, curved, mesh }: ClassifiedMesh, arrays: MeshArrays): string {
  const corners = features.corner.reduce((sum, one) => sum + one, 0);
  const onBoundary = arrays.classDim.reduce((count, classDim) => count + (classDim < mesh.dim ? 1 : 0), 0);
  const faceted = corners > FACETED.corners && corners > FACETED.share * onBoundary && !curved;
  return [
    corners > 0 &&
      `${corners} corners must stay${faceted ? ' (a faceted boundary keeps every facet under `boundary: exact`; `smooth` frees them)' : ''}`,
    (frozen.cells ?? frozen.facets ?? frozen.ridges) && 'some parts are frozen',
    !(frozen.cells ?? frozen.facets ?? frozen.ridges) && cellsOf(arrays).frozen.includes(1) && 'good cells are kept',
    curved && 'facets must stay within `hausdorff` of the boundary',
    'cells must fit the domain and stay valid',
  ]
    .filter(Boolean)
    .join(', ')
    .replace(/, (?=cells must)/, ', and ');
}

export function warnOfShortfalls(
  classified: ClassifiedMesh,
  remesher: Remesher,
  measure: () => Fit,
  /** `inLayers` is how many vertices the wall layers add to the remesher's. */
  goal: { vertices?: number; inLayers?: number; minimised: boolean },
): void {
  const { arrays, context } = remesher;
  refuseIfTooLarge(cellsOf(arrays).entity.length, context);
  if (Date.now() > context.deadline) {
    context.warn('time-budget', 'The time budget ran out. The mesh is valid, but may not fit the metric yet.');
    return;
  }
  const count = arrays.classDim.length + (goal.inLayers ?? 0),
    { vertices = count } = goal;
  const warned = context.warnings.some(({ code }) => code === 'vertex-target-unreachable');
  if (!warned && Math.abs(count - vertices) > COUNT_SLACK[arrays.dim] * vertices) {
    context.warn(
      'vertex-target-unreachable',
      `The mesh has ${count} vertices, not the ${vertices} asked for: ${obstacles(classified, arrays)}.`,
    );
  }
  const least = LEAST_IN_RANGE[goal.minimised ? 'minimised' : 'fitted'],
    lengths = sampleLengths(remesher).flat();
  const sampled = lengths.filter((length) => length >= Math.SQRT1_2 && length <= Math.SQRT2).length / lengths.length;
  if (sampled > least + SAMPLING_MARGIN && !arrays.flags.some((flag) => flag & ON_POOR_CELL)) return;
  const fit = measure(),
    { inRange } = fit.edgeLength;
  if (inRange < least || fit.quality.min < POOR_QUALITY) {
    context.warn(
      'metric-not-met',
      `Only ${Math.floor(100 * inRange)}% of edges have a metric length near 1, and the worst mean ratio is ` +
        `${fit.quality.min.toPrecision(2)}. The metric may change faster than cells can, or ask for longer cells than the domain holds; also ${obstacles(classified, arrays)}.`,
    );
  }
}

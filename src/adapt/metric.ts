import type { Context } from '../runtime/context.js';
import { tensorWidth } from '../math/symmetric.js';
import { vertexCount } from '../mesh/mesh.js';
import type { Prepared } from '../mesh/prepare.js';
import { intersect } from '../metric/intersect.js';
import { applyLimits, type MetricLimits, NO_LIMITS } from '../metric/limits.js';
import { boundaryMetric, curvatureWeight } from '../geometry/curvature.js';
import { makeMetricPeriodic } from '../metric/periodic.js';
import { CONFLICT_FACTOR, FrozenEasing } from '../metric/frozen-easing.js';
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { type MetricField, buildMetric } from '../metric/build.js';
import type { Constraint } from '../metric/scaling.js';
import { hasTolerance, type MetricSettings } from '../metric/settings.js';

/** The metric that the settings ask for, made to agree with curved, frozen and periodic boundaries. */
export function buildConstrainedMetric(
  prepared: Prepared,
  classified: ClassifiedMesh,
  settings: MetricSettings,
  context: Context,
  extra?: Constraint,
): MetricField {
  const {
    curved,
    periodic,
    frozen,
    localBounds,
    mesh: { dim },
  } = classified;
  const width = tensorWidth(dim);
  const curvature = curved && boundaryMetric(curved);
  const onWalls = curvature && new Uint8Array(vertexCount(classified.mesh));
  curvature?.vertices.forEach((v) => (onWalls![v] = 1));
  const easing = (frozen.cells ?? frozen.facets ?? frozen.ridges) && new FrozenEasing(classified);
  const constrain = (metric: Float64Array, limits: MetricLimits): void => {
    curvature?.vertices.forEach((v, k) =>
      intersect(dim, metric, width * v, curvature.tensors, width * k, curvatureWeight(curved!)),
    );
    // Gradation measures distance in the metric, so a stretch that `maxAspect` forbids would carry the wall's size far out.
    if (onWalls) applyLimits(dim, metric, { ...NO_LIMITS, maxAspect: limits.maxAspect }, onWalls);
    extra?.(metric, limits);
    easing?.apply(metric);
    if (periodic) makeMetricPeriodic(dim, metric, periodic);
  };
  const field = buildMetric(
    prepared,
    { minimiseError: 'unlessNoisy', remeshed: true, ...settings, localBounds, periodicPairs: periodic },
    context,
    (curvature ?? easing ?? periodic ?? extra) && constrain,
  );
  if (periodic) makeMetricPeriodic(dim, field.metric, periodic);
  if (easing?.conflicts) {
    context.warn(
      'frozen-conflict',
      `${easing.conflicts} of ${easing.edges} frozen edges are more than ${CONFLICT_FACTOR} times longer or shorter than the ` +
        'metric asks. They stay, and sizes beside them are eased toward theirs.',
    );
  }
  return field;
}

/** How far the metric may be scaled to meet a count or a tolerance: freely, or where that would pass a limit on size. */
const SCALE_RANGE = { free: 64, limited: 1.3 };

/** The least and the most that the planned metric may be multiplied by. */
export function scaleRange(
  dim: number,
  { predictedCells, supplied, limits: { minSizes, maxSizes } }: MetricField,
  settings: MetricSettings,
  { limits }: Context,
): [number, number] {
  const range = (limit: unknown): number => SCALE_RANGE[limit === undefined ? 'free' : 'limited'];
  // Most cells then hold no error yet, which is no reason to coarsen them.
  const looksAhead = settings.velocity !== undefined && hasTolerance(settings);
  const roomToGrow = Math.max(1, limits.maxOutputCells / predictedCells) ** (2 / dim);
  return [
    looksAhead
      ? 1
      : 1 / range(maxSizes ?? settings.maxSize ?? settings.maxSizeField ?? (supplied ? undefined : settings.metric)),
    Math.min(range(minSizes ?? settings.minSize ?? settings.minSizeField), roomToGrow),
  ];
}

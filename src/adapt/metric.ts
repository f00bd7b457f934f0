import type { Context } from '../runtime/context.js';
import type { Prepared } from '../mesh/prepare.js';
import { makeMetricPeriodic } from '../metric/periodic.js';
import { CONFLICT_FACTOR, FrozenEasing } from '../metric/frozen-easing.js';
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { type MetricField, buildMetric } from '../metric/build.js';
import type { Constraint } from '../metric/scaling.js';
import { hasTolerance, type MetricSettings } from '../metric/settings.js';
import { hasNothingToFollow } from '../metric/sources.js';
import { wallConstraint } from './wall-constraint.js';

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
  const walls =
    curved && wallConstraint(classified, curved, !!settings.keepSizes || hasNothingToFollow(prepared, settings));
  const easing = (frozen.cells ?? frozen.facets ?? frozen.ridges) && new FrozenEasing(classified);
  const constrain: Constraint = (metric, limits) => {
    walls?.(metric, limits);
    extra?.(metric, limits);
    easing?.apply(metric);
    if (periodic) makeMetricPeriodic(dim, metric, periodic);
  };
  const field = buildMetric(
    prepared,
    { minimiseError: 'unlessNoisy', remeshed: true, ...settings, localBounds, periodicPairs: periodic },
    context,
    (walls ?? easing ?? periodic ?? extra) && constrain,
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
  settings: MetricSettings & { keepGoodCells?: boolean },
  { limits }: Context,
): [number, number] {
  // Where good cells are kept, scaling falls on the few others, which must come out good too.
  const range = (limit: unknown): number =>
    SCALE_RANGE[limit === undefined && !settings.keepGoodCells ? 'free' : 'limited'];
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

import type { Context } from '../../context.js';
import { tensorWidth } from '../../math/symmetric.js';
import type { Prepared } from '../../mesh/prepare.js';
import { intersect } from '../../metric/intersect.js';
import { curvatureMetric } from '../../remesh/boundary/curvature.js';
import { makeMetricPeriodic } from '../../remesh/boundary/periodic.js';
import { CONFLICT_FACTOR, FrozenEasing } from '../../remesh/constraints/ease.js';
import type { Layout } from '../../remesh/start.js';
import { type MetricPlan, planMetric } from '../metric-options.js';
import type { AdaptOptions } from './schema.js';

/** The metric that the options ask for, made to agree with curved, frozen and periodic boundaries. */
export function planAdaptedMetric(
  prepared: Prepared,
  layout: Layout,
  options: AdaptOptions,
  context: Context,
): MetricPlan {
  const {
    curved,
    periodic,
    frozen,
    mesh: { dim },
  } = layout;
  const width = tensorWidth(dim);
  const bends = curved && curvatureMetric(curved.shape, curved.hausdorff, options.featureAngle);
  const easing = (frozen.cells ?? frozen.facets ?? frozen.ridges) && new FrozenEasing(layout);
  const constrain = (metric: Float64Array): void => {
    bends?.vertices.forEach((v, k) => intersect(dim, metric, width * v, bends.tensors, width * k));
    easing?.apply(metric);
    if (periodic) makeMetricPeriodic(dim, metric, periodic);
  };
  const plan = planMetric(
    prepared,
    { minimiseError: 'unlessNoisy', rescaled: true, ...options },
    context,
    (bends ?? easing ?? periodic) && constrain,
  );
  if (periodic) makeMetricPeriodic(dim, plan.metric, periodic);
  if (easing?.conflicts) {
    context.warn(
      'frozen-conflict',
      `${easing.conflicts} of ${easing.edges} frozen edges are more than ${CONFLICT_FACTOR} times longer or shorter than the ` +
        'metric asks. They stay, and sizes beside them are eased toward theirs.',
    );
  }
  return plan;
}

/** How far the metric may be scaled to meet a count or a tolerance: freely, or where that would pass a limit on size. */
const SCALE_RANGE = { free: 64, limited: 1.3 };

/** The least and the most that the planned metric may be multiplied by. */
export function scaleRange(
  dim: number,
  { predictedCells, supplied }: MetricPlan,
  options: AdaptOptions,
  { limits }: Context,
): [number, number] {
  const range = (limit: unknown): number => SCALE_RANGE[limit === undefined ? 'free' : 'limited'];
  const roomToGrow = Math.max(1, limits.maxOutputCells / predictedCells) ** (2 / dim);
  return [
    1 / range(options.maxSize ?? (supplied ? undefined : options.metric)),
    Math.min(range(options.minSize), roomToGrow),
  ];
}

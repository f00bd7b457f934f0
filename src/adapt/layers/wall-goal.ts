// From the goal of the whole adaptation to the metric along the walls that carry a layer.
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { tensorWidth } from '../../math/symmetric.js';
import type { Prepared } from '../../mesh/prepare.js';
import { buildMetric } from '../../metric/build.js';
import { Domain } from '../../metric/domain.js';
import type { Norm } from '../../metric/error-model.js';
import { withDefaultLimits } from '../../metric/limits.js';
import { resolveFields, solutionFields } from '../../metric/named-fields.js';
import { followsSolution, hasTolerance, type MetricSettings } from '../../metric/settings.js';
import { withLocalBounds } from '../../metric/size-bounds.js';
import { hasNothingToFollow, nodalFields } from '../../metric/sources.js';
import { type Context, createContext } from '../../runtime/context.js';
import type { LayerDesign } from './design.js';
import { placeOfVertex } from './place.js';
import { wallHessians } from './wall-hessian.js';
import { WallMetrics } from './wall-metric.js';

/** The layers' share of all vertices. It stays what it was, but a wall must be able to adapt, and so must the rest. */
const SHARE = { least: 0.2, most: 0.7, utmost: 0.8 };
/** A wall gets this many times the vertices that its shape alone takes, so that some are left for the fields. */
const SHAPE_MARGIN = 1.5;
/** Columns are smooth only if the wall's spacing is. Surfaces pay for that in two directions. */
const WALL_GRADATION = { 2: 1.25, 3: 1.7 };
/** The fields are looked at on this many levels of a layer, from the wall to the top. */
const LEVELS = 6;
/** The other norms ask for the same error in every facet. */
const LP_POWERS: Partial<Record<Norm, number>> = { L1: 1, L2: 2 };

/** The vertices that the whole mesh is to have, unless a tolerance or a supplied metric decides. */
export const countGoal = (goal: MetricSettings, given: number): number | undefined =>
  goal.vertices ?? (followsSolution(goal) && !hasTolerance(goal) ? given : undefined);

export interface WallGoal {
  /** At the vertices of the design's wall. */
  metric: Float64Array;
  spacings: Float64Array;
  /** The spacings that the columns' heights go by. */
  heightSpacings: Float64Array;
  /** The vertices that the wall is to have, if a count is the goal. */
  vertices?: number;
  /** The longest edge anywhere. */
  maxSize: number;
}

export function wallGoal(
  design: LayerDesign,
  prepared: Prepared,
  classified: ClassifiedMesh,
  goal: MetricSettings,
  context: Context,
): WallGoal {
  const { wall, shapeHessians } = design,
    domain = new Domain(prepared.mesh, context),
    { localBounds = [] } = classified;
  const { minSize, maxSize, maxAspect } = goal,
    gradation = Math.min(goal.gradation || Infinity, WALL_GRADATION[wall.dim]);
  const general = withDefaultLimits(domain, { minSize, maxSize, maxAspect, gradation });
  const metrics = new WallMetrics(wall, classified, {
    ...general,
    ...withLocalBounds(general, localBounds, domain.vertices),
  });
  const costs = (metric: Float64Array): Float64Array =>
    metrics.spacings(metric).map((spacing, v) => 1 + design.heightsAt(placeOfVertex(wall, v), spacing).length);
  const vertices = countGoal(goal, domain.usedVertices),
    allowed = vertices && budget(design, metrics, costs, domain.usedVertices, vertices);
  const finished = (base: Float64Array): Float64Array =>
    allowed ? metrics.scaled(base, costs, allowed) : metrics.finish(base, 1);

  // The volume's metric is built again later, and gives its warnings then.
  const quiet = createContext({ limits: { ...context.limits, maxOutputCells: Infinity }, team: context });
  const power = LP_POWERS[goal.norm ?? 'L2'] ?? Infinity;
  let metric: Float64Array, ofShape: Float64Array | undefined;
  if (allowed && followsPlainFields(prepared, goal)) {
    const hessians = wallHessians(wall, scalarsOnLevels(design, prepared, domain, goal, quiet));
    ofShape = shapeHessians && metrics.spacings(finished(metrics.forHessians(shapeHessians, power)));
    metrics.leastSizes = ofShape?.map((spacing) => (design.leastSpacing ?? 0) * spacing);
    // Where a field has no data, its Hessian is NaN.
    metric = finished(
      metrics.forHessians(
        hessians.map((entry, at) => (entry || 0) + (shapeHessians?.[at] ?? 0)),
        power,
      ),
    );
  } else
    metric = finished(metrics.ofColumns(buildMetric(prepared, { ...goal, localBounds }, quiet).metric, design.columns));

  const spacings = metrics.spacings(metric);
  return {
    metric,
    vertices:
      allowed &&
      metrics.count(
        metric,
        spacings.map(() => 1),
      ),
    spacings,
    heightSpacings: (design.evenTop && ofShape) || spacings,
    maxSize: general.maxSize,
  };
}

/** Whether the Hessians of some fields are all that shapes the metric. Anything else is taken from the volume's. */
function followsPlainFields(prepared: Prepared, goal: MetricSettings): boolean {
  const { metric, size, hessian, indicator, velocity, errorWeight, adjoint, method = 'hessian' } = goal;
  const plain = (metric ?? size ?? hessian ?? indicator ?? velocity ?? errorWeight ?? adjoint) === undefined;
  return plain && method === 'hessian' && followsSolution(goal) && !hasNothingToFollow(prepared, goal);
}

/** The vertices that the columns may take in all. The wall keeps its own, and gains or loses as the whole mesh does. */
function budget(
  design: LayerDesign,
  metrics: WallMetrics,
  costs: (metric: Float64Array) => Float64Array,
  given: number,
  wanted: number,
): number {
  const { wall, columns } = design,
    had = columns.reduce((sum, { length }) => sum + length, 0);
  const ofShape = metrics.finish(new Float64Array(tensorWidth(wall.dim) * columns.length), 1),
    cost = costs(ofShape);
  const kept =
    cost.reduce((sum, one) => sum + one) * (wanted / given) ** (had === columns.length ? 1 - 1 / wall.dim : 1);
  const usual = Math.min(Math.max(kept, SHARE.least * wanted), Math.max(SHARE.most, had / given) * wanted);
  return Math.min(SHARE.utmost * wanted, Math.max(design.budget ?? usual, SHAPE_MARGIN * metrics.count(ofShape, cost)));
}

/** Each component of each field, over its range and times its weight, on some levels of the input's columns. */
function scalarsOnLevels(
  { columns }: LayerDesign,
  prepared: Prepared,
  domain: Domain,
  goal: MetricSettings,
  context: Context,
): Float64Array[] {
  const fields = nodalFields(prepared, goal, context),
    levels = columns.some(({ length }) => length > 1) ? LEVELS : 1;
  return resolveFields(goal.field === undefined ? solutionFields(fields, goal) : fields, goal.field).flatMap(
    ({ field, weight }) => {
      const { width, values } = field,
        factor = weight / (levels * (domain.range(field) || 1));
      const rows = columns.map(({ length }) => length - 1).sort((a, b) => a - b)[columns.length >> 1];
      return Array.from({ length: width * levels }, (_, k) => {
        const row = Math.round((rows * Math.floor(k / width)) / (LEVELS - 1));
        return Float64Array.from(
          columns,
          (column) => factor * values[width * column[Math.min(row, column.length - 1)] + (k % width)],
        );
      });
    },
  );
}

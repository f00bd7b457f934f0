// From the goal of the whole adaptation to the metric along the walls that carry a layer.
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { tensorWidth } from '../../math/symmetric.js';
import type { Prepared } from '../../mesh/prepare.js';
import { buildMetric } from '../../metric/build.js';
import { Domain } from '../../metric/domain.js';
import { withDefaultLimits } from '../../metric/limits.js';
import { resolveFields, solutionFields } from '../../metric/named-fields.js';
import { followsSolution, hasTolerance, type MetricSettings } from '../../metric/settings.js';
import { withCellFields } from '../../recovery/cell-fields.js';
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
  const { wall } = design,
    domain = new Domain(prepared.mesh, context);
  const gradation = Math.min(goal.gradation || Infinity, WALL_GRADATION[wall.dim]);
  const limits = withDefaultLimits(domain, {
    minSize: goal.minSize,
    maxSize: goal.maxSize,
    maxAspect: goal.maxAspect,
    gradation,
  });
  const metrics = new WallMetrics(wall, classified, limits);
  const vertices = countGoal(goal, domain.usedVertices);
  // The volume's metric is built again later, and gives its warnings then.
  const quiet = createContext({ limits: { ...context.limits, maxOutputCells: Infinity }, team: context });
  const recovered = vertices !== undefined && goal.metric === undefined && goal.hessian === undefined;
  const { shapeHessians } = design,
    power = goal.norm === 'L1' ? 1 : (goal.norm ?? 'L2') === 'L2' ? 2 : Infinity;
  const costs = (metric: Float64Array): Float64Array =>
    metrics.spacings(metric).map((spacing, v) => 1 + design.heightsAt(placeOfVertex(wall, v), spacing).length);
  const ofShapeAlone = metrics.finish(new Float64Array(tensorWidth(wall.dim) * wall.vertices.length), 1),
    cost = costs(ofShapeAlone);
  const least = SHAPE_MARGIN * metrics.count(ofShapeAlone, cost);
  const allowed =
    vertices === undefined
      ? Infinity
      : Math.max(
          design.budget ?? budget(design, cost, domain.usedVertices, vertices),
          Math.min(least, SHARE.utmost * vertices),
        );
  const finished = (base: Float64Array): Float64Array =>
    vertices === undefined ? metrics.finish(base, 1) : metrics.scaled(base, costs, allowed);
  const hessians = recovered ? wallHessians(wall, scalarsOnLevels(design, prepared, domain, goal, quiet)) : undefined;
  const ofShape = hessians && shapeHessians && metrics.spacings(finished(metrics.forHessians(shapeHessians, power)));
  metrics.leastSizes = ofShape?.map((spacing) => (design.leastSpacing ?? 0) * spacing);
  const metric = finished(
    hessians
      ? metrics.forHessians(
          hessians.map((entry, at) => entry + (shapeHessians?.[at] ?? 0)),
          power,
        )
      : metrics.ofColumns(buildMetric(prepared, goal, quiet).metric, design.columns),
  );
  const spacings = metrics.spacings(metric);
  const count = vertices && metrics.count(metric, cost.fill(1));
  return {
    metric,
    vertices: count,
    spacings,
    heightSpacings: (design.evenTop && ofShape) || spacings,
    maxSize: limits.maxSize,
  };
}

/** The wall keeps its vertices, and gains or loses as the whole mesh does. */
function budget({ wall, columns }: LayerDesign, costs: Float64Array, given: number, wanted: number): number {
  const had = columns.reduce((sum, { length }) => sum + length, 0),
    bare = had === columns.length;
  const kept = costs.reduce((sum, cost) => sum + cost) * (wanted / given) ** (bare ? 1 - 1 / wall.dim : 1);
  return Math.min(
    Math.max(kept, SHARE.least * wanted),
    Math.min(SHARE.utmost, Math.max(SHARE.most, had / given)) * wanted,
  );
}

/** Each component of each field, over its range and times its weight, on some levels of the input's columns. */
function scalarsOnLevels(
  { columns }: LayerDesign,
  prepared: Prepared,
  domain: Domain,
  goal: MetricSettings,
  context: Context,
): Float64Array[] {
  const fields = withCellFields(prepared, goal, context),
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

import type { Context } from '../../context.js';
import { OFF_SHAPE, ON_POOR_CELL, POOR_QUALITY } from '../../kernel/shared.js';
import { type Mesh, type SimplexMesh, vertexCount } from '../../mesh/mesh.js';
import { tagSizes } from '../../mesh/sizes.js';
import { type Boundary, boundaryDistance, shapeDistance } from '../../remesh/boundary/distance.js';
import { sampleLengths } from '../../remesh/cell-sample.js';
import type { Course } from '../../remesh/course.js';
import type { Draft } from '../../remesh/draft.js';
import type { Layout } from '../../remesh/start.js';
import type { Fit } from '../../remesh/statistics.js';
import type { AdaptReport } from './schema.js';

/** Below this share of edges in range the metric counts as not met. The error stage departs from it on purpose. */
const LEAST_IN_RANGE = { fitted: 0.8, minimised: 0.5 };
/** A sample this far above that spares measuring every edge. */
const SAMPLING_MARGIN = 0.1;
/** The report samples facets in other places than the remesher does. */
const HAUSDORFF_SLACK = 1.5;
const COUNT_SLACK = { 2: 0.03, 3: 0.05 };

export const countsOf = (mesh: Mesh): AdaptReport['input'] => ({
  vertices: vertexCount(mesh),
  cells: mesh.cells.tags.length,
  facets: mesh.facets.tags.length,
});

export function tagReport(
  given: Mesh,
  before: SimplexMesh,
  after: SimplexMesh,
): Pick<AdaptReport, 'cellTags' | 'facetTags'> {
  const [was, is] = [tagSizes(before), tagSizes(after)];
  const rows = (part: 'cells' | 'facets', names?: Map<number, string>): AdaptReport['cellTags'] =>
    [...was[part]].map(([tag, size]) => ({
      tag,
      ...(names?.has(tag) && { name: names.get(tag) }),
      before: size,
      after: is[part].get(tag) ?? 0,
    }));
  return { cellTags: rows('cells', given.cellTagNames), facetTags: rows('facets', given.facetTagNames) };
}

const boundaryOf = ({ dim, points, simplices }: Draft): Boundary => ({ dim, points, facets: simplices[dim - 2].nodes });

export const distanceToInput = ({ mesh: { dim, points }, features }: Layout, draft: Draft): number =>
  boundaryDistance({ dim, points, facets: features.facets.nodes }, boundaryOf(draft));

/** Measures how closely a smooth boundary is followed, and warns where it is not. */
export function checkShape({ curved }: Layout, draft: Draft, context: Context): Pick<AdaptReport, 'shapeDistance'> {
  if (!curved) return {};
  const onChords = draft.flags.reduce((count, flag) => count + (flag & OFF_SHAPE ? 1 : 0), 0);
  if (onChords > 0) {
    context.warn(
      'off-boundary',
      `${onChords} new vertices stop short of the smooth boundary, since cells would have inverted.`,
    );
  }
  const fromShape = shapeDistance(boundaryOf(draft), curved.shape);
  const allowed = curved.hausdorff.facets.reduce((most, one) => Math.max(most, one), 0);
  if (fromShape > HAUSDORFF_SLACK * allowed) {
    context.warn(
      'off-boundary',
      `Some facets are ${fromShape.toPrecision(2)} from the smooth boundary, beyond the ${allowed.toPrecision(2)} that \`hausdorff\` allows, and could not be mended.`,
    );
  }
  return { shapeDistance: fromShape };
}

/** What the remesher may not touch, in words, with the way out where there is one. */
function obstacles({ features, frozen, curved, mesh }: Layout, draft: Draft): string {
  const corners = features.corner.reduce((sum, one) => sum + one, 0);
  const onBoundary = draft.rank.reduce((count, rank) => count + (rank < mesh.dim ? 1 : 0), 0);
  const faceted = corners > 24 && corners > onBoundary / 4 && !curved;
  return [
    corners > 0 &&
      `${corners} corners must stay${faceted ? ' (a faceted boundary keeps every facet under `boundary: exact`; `smooth` frees them)' : ''}`,
    (frozen.cells ?? frozen.facets ?? frozen.ridges) && 'some parts are frozen',
    curved && 'facets must stay within `hausdorff` of the boundary',
    'cells must fit the domain and stay valid',
  ]
    .filter(Boolean)
    .join(', ')
    .replace(/, (?=cells must)/, ', and ');
}

export function warnOfShortfalls(
  layout: Layout,
  course: Course,
  measure: () => Fit,
  goal: { vertices?: number; minimised: boolean },
): void {
  const { draft, context } = course;
  if (Date.now() > context.deadline) {
    context.warn('time-budget', 'The time budget ran out. The mesh is valid, but may not fit the metric yet.');
    return;
  }
  const { vertices = draft.rank.length } = goal;
  const warned = context.warnings.some(({ code }) => code === 'vertex-target-unreachable');
  if (!warned && Math.abs(draft.rank.length - vertices) > COUNT_SLACK[draft.dim] * vertices) {
    context.warn(
      'vertex-target-unreachable',
      `The mesh has ${draft.rank.length} vertices, not the ${vertices} asked for: ${obstacles(layout, draft)}.`,
    );
  }
  const least = LEAST_IN_RANGE[goal.minimised ? 'minimised' : 'fitted'],
    lengths = sampleLengths(course).flat();
  const sampled = lengths.filter((length) => length >= Math.SQRT1_2 && length <= Math.SQRT2).length / lengths.length;
  if (sampled > least + SAMPLING_MARGIN && !draft.flags.some((flag) => flag & ON_POOR_CELL)) return;
  const fit = measure(),
    { inRange } = fit.edgeLength;
  if (inRange < least || fit.quality.min < POOR_QUALITY) {
    context.warn(
      'metric-not-met',
      `Only ${Math.floor(100 * inRange)}% of edges have a metric length near 1, and the worst mean ratio is ` +
        `${fit.quality.min.toPrecision(2)}. The metric may change faster than cells can, or ask for longer cells than the domain holds; also ${obstacles(layout, draft)}.`,
    );
  }
}

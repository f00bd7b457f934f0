import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { type Mesh, type SimplexMesh, vertexCount } from '../mesh/mesh.js';
import { tagSizes } from '../mesh/sizes.js';
import { Remesher } from '../remesh/remesher.js';
import { type Fit, measureFit } from '../remesh/statistics.js';
import type { Warning } from '../runtime/context.js';
import { checkShape, distanceToInput } from './boundary-report.js';
import { type ErrorPlan, type ErrorReport, errorReport } from './error.js';
import type { BoundaryReport } from './flow/boundaries.js';
import type { GoalPlan } from './goals.js';
import type { Layered } from './layers/layers.js';
import type { LayerPlan, Peeled } from './layers/peel.js';
import { reviewLayers, type WallReport } from './layers/report.js';
import type { Room } from './layers/room.js';
import { warnOfShortfalls } from './shortfalls.js';

interface Counts {
  vertices: number;
  cells: number;
  facets: number;
}

interface TagSize {
  tag: number;
  name?: string;
  before: number;
  after: number;
}

export interface Report extends Fit, ErrorReport {
  input: Counts;
  output: Counts;
  boundaryDistance: number;
  shapeDistance?: number;
  projected: number;
  cellTags: TagSize[];
  facetTags: TagSize[];
  layers?: WallReport[];
  boundaries?: BoundaryReport[];
  warnings: Warning[];
}

/** What the steps of one adaptation leave behind. */
interface Run {
  plan: { goal: GoalPlan; layers: LayerPlan };
  steering: { boundaries?: BoundaryReport[] };
  peeled: Peeled;
  room?: Room;
  layered: Layered;
  mesh: Mesh;
  classified: ClassifiedMesh;
  /** Its mesh lacks the new layers, which are not fitted to the metric. */
  remesher: Remesher;
  error?: ErrorPlan;
  projected: number;
}

/** Gives every warning on the result now, and returns the function that measures the rest. */
export function review({
  plan,
  peeled,
  classified,
  steering,
  room,
  remesher,
  layered,
  mesh,
  error,
  projected,
}: Run): () => Report {
  const { given } = peeled,
    { arrays, simplices } = layered,
    { problem, context } = remesher;
  const whole = Object.assign(new Remesher(problem, arrays, context), { scale: remesher.scale });
  const fit = once(() => measureFit(remesher, context));
  const errors = once(() => error && errorReport(error, whole));
  if (error?.goal.tolerances.length) errors();
  const shape = checkShape(classified, arrays, context);
  warnOfShortfalls(classified, remesher, fit, {
    vertices: plan.goal.vertices,
    ...(room && { inLayers: room.vertices }),
    minimised: error?.goal.minimise ?? false,
  });
  const layers = reviewLayers(peeled, plan.layers, room, layered, context);
  return () => ({
    input: countsOf(given),
    output: countsOf(mesh),
    ...fit(),
    ...(steering.boundaries && plan.goal.hessian === undefined ? asEstimated(errors()) : errors()),
    boundaryDistance: distanceToInput(classified, arrays),
    ...shape,
    projected,
    ...tagReport(given, peeled.input, simplices),
    ...layers,
    ...(steering.boundaries && { boundaries: steering.boundaries }),
    warnings: context.warnings,
  });
}

/** A flow's Hessian reaches the metric as if it were supplied, but it was recovered. */
const asEstimated = (report: ErrorReport | undefined): ErrorReport | undefined =>
  report?.error ? { ...report, error: { ...report.error, curvature: 'estimated' } } : report;

function once<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: compute() }).value;
}

const countsOf = (mesh: Mesh): Counts => ({
  vertices: vertexCount(mesh),
  cells: mesh.cells.tags.length,
  facets: mesh.facets.tags.length,
});

function tagReport(given: Mesh, before: SimplexMesh, after: SimplexMesh): Pick<Report, 'cellTags' | 'facetTags'> {
  const [was, is] = [tagSizes(before), tagSizes(after)];
  const rows = (part: 'cells' | 'facets', names?: Map<number, string>): TagSize[] =>
    [...was[part]].map(([tag, size]) => ({
      tag,
      ...(names?.has(tag) && { name: names.get(tag) }),
      before: size,
      after: is[part].get(tag) ?? 0,
    }));
  return { cellTags: rows('cells', given.cellTagNames), facetTags: rows('facets', given.facetTagNames) };
}

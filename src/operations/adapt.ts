import { Type } from '@sinclair/typebox';
import type { Context } from '../context.js';
import { type Dataset, vertexCount } from '../mesh/mesh.js';
import { prepare, type Prepared, toMesh } from '../mesh/prepare.js';
import { remesh } from '../remesh/remesh.js';
import { type Layout, meshOfDraft, startRemeshing } from '../remesh/start.js';
import { measureFit } from '../remesh/statistics.js';
import { carryFields, withoutOptionFields } from './adapt/carry.js';
import { type ErrorPlan, errorReport, planError } from './adapt/error.js';
import { keepsLayers, restoreLayers } from './adapt/layers.js';
import { planLayout } from './adapt/layout.js';
import { carryMarks } from './adapt/marks.js';
import { planAdaptedMetric, scaleRange } from './adapt/metric.js';
import { checkShape, countsOf, distanceToInput, tagReport, warnOfShortfalls } from './adapt/report.js';
import { AdaptOptions, AdaptReport } from './adapt/schema.js';
import type { MetricPlan } from './metric-options.js';
import { defineOperation } from './operation.js';

export const adaptOperation = defineOperation({
  name: 'adapt',
  summary: 'Adapt a mesh to a solution or a metric, and carry its fields over.',
  options: AdaptOptions,
  extraMeshes: {
    reference: {
      description: 'A finer mesh of the boundary for `boundary: smooth` to follow, so that many cycles do not drift.',
      required: false,
    },
  },
  details: Type.Object({ report: AdaptReport }),
  run(input, options, context) {
    const prepared = prepare(input, context);
    const layout = planLayout(input, prepared, options, context);
    const { plan, error } = planGoals(prepared, layout, options, context);
    const course = startRemeshing(layout, plan.metric, context);
    const unused = vertexCount(prepared.mesh) - course.vertices;
    if (unused > 0) context.warn('unused-vertices', `${unused} vertices belong to no cell, and are left out.`);

    remesh(course, { ...plan, scales: scaleRange(prepared.mesh.dim, plan, options, context), error: error?.goal });

    const { draft } = course;
    const simplices = meshOfDraft(draft, layout);
    const { fields, cellFields, projected } = carryFields(
      withoutOptionFields(prepared, input),
      layout,
      draft,
      simplices,
      options.transfer,
      context,
    );
    let adapted: Dataset = { mesh: toMesh(simplices, input.mesh), fields, cellFields };
    if (keepsLayers(input.mesh, prepared, layout)) {
      adapted = restoreLayers(input, adapted, draft);
      withdraw(context, 'cells-split');
    }
    const mesh = carryMarks(input.mesh, adapted.mesh, draft, layout);

    // Measuring costs a tenth of the run, and an answer that is only a mesh file needs no more than its warnings.
    const fit = once(() => measureFit(course, context));
    const errors = once(() => error && errorReport(error, course));
    if (error?.goal.tolerances.length) errors();
    const offShape = checkShape(layout, draft, context);
    warnOfShortfalls(layout, course, fit, { vertices: options.vertices, minimised: error?.goal.minimise ?? false });
    const details = {
      get report(): AdaptReport {
        return {
          input: countsOf(input.mesh),
          output: countsOf(mesh),
          ...fit(),
          ...errors(),
          boundaryDistance: distanceToInput(layout, draft),
          ...offShape,
          projected,
          ...tagReport(input.mesh, prepared.mesh, simplices),
          warnings: context.warnings,
        };
      },
    };
    return { ...adapted, mesh, details };
  },
});

/** The derivatives are copied into the error's rows, and are let go of here. */
function planGoals(
  prepared: Prepared,
  layout: Layout,
  options: AdaptOptions,
  context: Context,
): { plan: MetricPlan; error?: ErrorPlan } {
  const plan = planAdaptedMetric(prepared, layout, options, context);
  return { plan: { ...plan, curvature: undefined }, error: planError(prepared.mesh.dim, plan, options, context) };
}

function once<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: compute() }).value;
}

function withdraw({ warnings }: Context, code: string): void {
  const index = warnings.findIndex((warning) => warning.code === code);
  if (index >= 0) warnings.splice(index, 1);
}

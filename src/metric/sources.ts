// Chooses what the metric comes from: a solution, an indicator, the caller's metric or the mesh itself.
import type { CheckedMesh, Fields } from '../mesh/mesh.js';
import { withCellFields } from '../recovery/cell-fields.js';
import type { Context } from '../runtime/context.js';
import type { ErrorField } from './error-field.js';
import { heldAt, intersectedFamily, type MetricFamily, scaledFamily, uniformFamily } from './family.js';
import { indicatorFamily } from './indicator.js';
import type { MetricJob } from './job.js';
import { lookingAhead } from './look-ahead.js';
import { namedField } from './named-fields.js';
import { followsSolution, hasTolerance, type MetricSettings } from './settings.js';
import { solutionMetrics } from './solution.js';
import type { MeshFields } from './supplied.js';

export type MetricInput = MeshFields & { mesh: CheckedMesh };

interface Source {
  family: MetricFamily;
  curvature?: ErrorField;
}

/** Whether the input has no field to adapt to, and no option speaks of one. */
export function hasNothingToFollow(input: MeshFields, settings: MetricSettings): boolean {
  const { field, adjoint, hessian, metric, size, method, norm, indicator, velocity } = settings;
  const silent =
    (field ?? adjoint ?? hessian ?? metric ?? size ?? method ?? norm ?? indicator ?? velocity) === undefined;
  return silent && !hasTolerance(settings) && isBare(candidates(input, settings));
}

const isBare = ({ fields, cellFields }: MeshFields): boolean => fields.size === 0 && !cellFields?.size;

/** The input without the fields that only steer, so that the default `field` is the only other one. */
function candidates<Input extends MeshFields>(
  input: Input,
  { field, velocity, minSizeField, maxSizeField }: MetricSettings,
): Input {
  if (field !== undefined) return input;
  const without = (names: unknown[]): Input => {
    const rest = (fields: Fields = new Map()): Fields => new Map([...fields].filter(([name]) => !names.includes(name)));
    return { ...input, fields: rest(input.fields), cellFields: rest(input.cellFields) };
  };
  const others = without([minSizeField, maxSizeField, velocity]);
  return isBare(others) ? without([minSizeField, maxSizeField]) : others;
}

export const usesField = (settings: MetricSettings): boolean =>
  settings.indicator === undefined ? followsSolution(settings) : (settings.field ?? settings.hessian) !== undefined;

/** The fields that a solution is chosen from, and those that its options name. */
export function nodalFields(input: MetricInput, settings: MetricSettings, context: Context): Fields {
  if (!usesField(settings)) return input.fields;
  // A metric on cells reaches the vertices in a way of its own.
  const naming = { ...settings, metric: settings.metric === undefined ? undefined : [] };
  return withCellFields(candidates(input, settings), naming, context);
}

/** `given` is the metric that needs no solution, if there is one. `target` is the count, if that is the goal. */
export function familyOf(job: MetricJob, input: MetricInput, given: Float64Array | undefined, target?: number): Source {
  const { domain, settings, limits, context } = job;
  const moving = (family: MetricFamily): MetricFamily => {
    const { velocity } = settings;
    if (velocity === undefined) return family;
    const fields = job.fields.has(velocity) ? job.fields : withCellFields(input, { field: velocity }, context);
    return lookingAhead(job, family, namedField(fields, velocity, 'velocity'), target);
  };
  if (!followsSolution(settings)) return { family: moving(scaledFamily(domain, given!, limits)) };
  const { family, curvature } = settings.indicator === undefined ? ofSolution(job) : ofIndicator(job, input);
  const families = [moving(family), ...(given ? [heldAt(scaledFamily(domain, given, limits), 0)] : [])];
  return { family: intersectedFamily(domain, families, limits), curvature };
}

function ofSolution(job: MetricJob): Source {
  const { domain, settings, limits } = job;
  const { families, curvature } = solutionMetrics(job);
  if (families.length > 0) return { family: intersectedFamily(domain, families, limits), curvature };
  // Any mesh carries a flat field exactly: spread the count evenly, or meet the tolerance with the largest cells.
  const uniform = uniformFamily(domain, limits);
  return { family: hasTolerance(settings) ? heldAt(uniform, -Infinity) : uniform, curvature };
}

/** The field's own error is not the one to lower, so there is no error stage and no report on it. */
function ofIndicator(job: MetricJob, input: MetricInput): Source {
  const shapes = usesField(job.settings)
    ? ofSolution({ ...job, settings: { ...job.settings, tolerance: undefined, minimiseError: false } }).family
    : uniformFamily(job.domain, job.limits);
  return { family: indicatorFamily(job, input, shapes) };
}

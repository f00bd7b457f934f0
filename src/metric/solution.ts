// From the fields that the settings name to the metrics that they ask for.
import { recoverDerivatives, recoveryGraph } from '../recovery/derivatives.js';
import { solutionSurface } from '../recovery/surface.js';
import { goalField } from './adjoint.js';
import { diffusionByRegion, errorWeighting } from './coefficients.js';
import { chosenFields, type CurvedField, recovered, supplied, warnFlat } from './curved-field.js';
import type { ErrorField } from './error-field.js';
import { windowFamilies } from './error-weight.js';
import { heldAt, type MetricFamily, shifted } from './family.js';
import { fieldFamilies } from './field-families.js';
import { isLinear } from './flatness.js';
import type { MetricJob } from './job.js';
import { resolveFields } from './named-fields.js';
import { hasTolerance } from './settings.js';
import { normOf } from './solution-settings.js';
import { curvatureFamily, deformationFamily } from './surface-family.js';

export interface SolutionMetrics {
  /** To be intersected. Empty if nothing is curved. With a tolerance, each is held at the level that meets it. */
  families: MetricFamily[];
  curvature?: ErrorField;
}

export const solutionMetrics = (job: MetricJob): SolutionMetrics =>
  (job.settings.method ?? 'hessian') === 'hessian' ? hessianMetrics(job) : { families: surfaceMetrics(job) };

function hessianMetrics(job: MetricJob): SolutionMetrics {
  const { domain, settings, context } = job;
  const { hessian, adjoint, tolerance, gradientTolerance, minimiseError = false } = settings;
  const graph = recoveryGraph(domain.mesh, domain.around),
    norm = normOf(settings);
  const diffusion = norm === 'energy' ? diffusionByRegion(job, graph) : undefined;
  const fields =
    hessian === undefined
      ? chosenFields(job).map((field) => recovered(job, graph, field))
      : [supplied(job, graph, hessian)];
  const weighting = errorWeighting(job, graph, fields);
  const adjoints = adjoint === undefined ? [] : resolveFields(job.fields, adjoint, context, 'adjoint');
  const ofAdjoints = adjoints.map((field) => recovered(job, graph, field));
  const goal = adjoint === undefined ? undefined : goalField(domain, graph.around, fields, ofAdjoints);
  const steering = goal ? [goal] : fields;
  const wanted = minimiseError === 'unlessNoisy' ? !steering.some(({ noisy }) => noisy) : minimiseError;
  const errorFieldOf = (sources: CurvedField[]): ErrorField => ({
    opened: graph.opened,
    around: graph.around,
    norm,
    hessians: sources.flatMap(({ hessians }) => hessians),
    gradients: sources[0].gradients && sources.flatMap(({ gradients = [] }) => gradients),
    solutions: sources[0].solutions && sources.flatMap(({ solutions = [] }) => solutions),
    thirdDerivatives: sources[0].thirdDerivatives && sources.flatMap(({ thirdDerivatives = [] }) => thirdDerivatives),
    weights: sources.flatMap(({ hessians, weight, range }) => hessians.map(() => weight / range)),
    toleranceWeights: sources.flatMap(({ hessians, weight }) => hessians.map(() => weight)),
    diffusion,
    ...weighting,
    source: hessian === undefined ? 'estimated' : 'supplied',
    // The error stage knows the error of linear elements only.
    minimise: wanted && settings.elementOrder !== 2,
  });
  const curvature = { ...errorFieldOf(fields), goal: goal && errorFieldOf([goal]) };
  const limit = goal && tolerance ? Math.sqrt(tolerance) : tolerance;
  const families = steering.flatMap((field) => [
    ...(limit !== undefined || !hasTolerance(settings) ? fieldFamilies(job, curvature, field, norm, limit) : []),
    ...(gradientTolerance !== undefined ? fieldFamilies(job, curvature, field, 'gradient', gradientTolerance) : []),
  ]);
  if (settings.errorWeight !== undefined && families.length > 0)
    families.push(...windowFamilies(job, weighting.errorWeight!));
  return { families, curvature };
}

function surfaceMetrics(job: MetricJob): MetricFamily[] {
  const { domain, settings, limits, context } = job;
  const { method, tolerance, noise = 0 } = settings;
  const graph = recoveryGraph(domain.mesh, domain.around);
  return chosenFields(job).flatMap(({ name, field, weight }) => {
    const derivatives = recoverDerivatives(domain.mesh, field, context, { graph, noise });
    const heightScale = settings.heightScale ?? domain.defaultHeightScale(field);
    const families: MetricFamily[] = [];
    for (let component = 0; component < field.width; component++) {
      if (isLinear(domain, field, component)) continue;
      const surface = solutionSurface(domain.mesh, field, derivatives, component, heightScale);
      const family =
        method === 'deformation'
          ? deformationFamily(domain, surface, limits)
          : curvatureFamily(domain, surface, method === 'curvature-isotropic', limits);
      families.push(
        tolerance === undefined ? shifted(family, Math.log(weight)) : heldAt(family, Math.log(weight / tolerance)),
      );
    }
    if (families.length === 0) warnFlat(job, name);
    return families;
  });
}

// From the fields that the settings name to the metrics that they ask for.
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { tensorWidth } from '../math/symmetric.js';
import type { Fields } from '../mesh/mesh.js';
import type { Domain } from './domain.js';
import type { ErrorField } from './error-field.js';
import { ERROR_MODELS, type Objective, SUPERACCURATE_STRETCH } from './error-model.js';
import { heldAt, type MetricFamily, shifted } from './family.js';
import { isLinear } from './flatness.js';
import { HessianFamily } from './hessian-family.js';
import type { MetricLimits } from './limits.js';
import { curvatureFamily, deformationFamily } from './surface-family.js';
import { recoverDerivatives } from '../recovery/derivatives.js';
import { solutionSurface } from '../recovery/surface.js';
import { quote } from '../words.js';
import { resolveDiffusion, resolveFields, resolveHessian, solutionFields, type WeightedField } from './named-fields.js';
import { hasTolerance, type MetricSettings } from './settings.js';

export type Derivatives = ErrorField;

export interface SolutionMetrics {
  /** To be intersected. Empty if nothing is curved. With a tolerance, each is held at the level that meets it. */
  families: MetricFamily[];
  curvature?: ErrorField;
}

export interface MetricJob {
  domain: Domain;
  fields: Fields;
  settings: MetricSettings;
  limits: MetricLimits;
  context: Context;
}

/** The Hessians of one field. */
interface CurvedField {
  hessians: Float64Array[];
  gradients?: Float64Array[];
  /** The Hessians that are not zero throughout. */
  curved: Float64Array[];
  weight: number;
  range: number;
  noisy?: boolean;
}

/** Curvature below this, for a field of unit range on a domain of unit diameter, counts as none. */
const LEAST_CURVATURE = 1e-9;

export const solutionMetrics = (job: MetricJob): SolutionMetrics =>
  (job.settings.method ?? 'hessian') === 'hessian' ? hessianMetrics(job) : { families: surfaceMetrics(job) };

function chosenFields({ fields, settings }: MetricJob): WeightedField[] {
  return resolveFields(settings.field === undefined ? solutionFields(fields, settings) : fields, settings.field);
}

function warnFlat({ context }: MetricJob, name: string): void {
  context.warn(
    'flat-field',
    `Field ${quote(name)} has no curvature that the mesh shows, so it does not shape the metric.`,
  );
}

function hessianMetrics(job: MetricJob): SolutionMetrics {
  const { domain, fields, settings, limits } = job;
  const { norm = 'L2', hessian, tolerance, gradientTolerance } = settings;
  const diffusion =
    norm === 'energy' ? resolveDiffusion(domain.dim, fields, settings.diffusion ?? 1, domain.vertices) : undefined;
  const sources =
    hessian === undefined ? chosenFields(job).map((field) => recovered(job, field)) : [supplied(job, hessian)];
  const { minimiseError = false, conditioning = 0 } = settings;
  const minimise = minimiseError === 'unlessNoisy' ? !sources.some(({ noisy }) => noisy) : minimiseError;
  const familiesOf = ({ curved, weight, range }: CurvedField, objective: Objective, goal?: number): MetricFamily[] => {
    const source = {
      weight: weight / range,
      floor: (weight * LEAST_CURVATURE) / domain.diameter ** 2,
      diffusion: objective === 'energy' ? diffusion : undefined,
      stretch: (minimise && ERROR_MODELS[objective].ofGradient ? SUPERACCURATE_STRETCH : 1) * (1 - conditioning),
    };
    const components = curved.map(
      (hessians) => new HessianFamily(domain, { ...source, hessians }, ERROR_MODELS[objective], limits),
    );
    if (goal === undefined || components.length === 0) return components;
    const level = HessianFamily.levelForError(components, goal / range);
    return components.map((component) => heldAt(component, level));
  };
  const families = sources.flatMap((source) => [
    ...(tolerance !== undefined || !hasTolerance(settings) ? familiesOf(source, norm, tolerance) : []),
    ...(gradientTolerance !== undefined ? familiesOf(source, 'gradient', gradientTolerance) : []),
  ]);
  const curvature: ErrorField = {
    norm,
    hessians: sources.flatMap(({ hessians }) => hessians),
    gradients: hessian === undefined ? sources.flatMap(({ gradients = [] }) => gradients) : undefined,
    weights: sources.flatMap(({ hessians, weight, range }) => hessians.map(() => weight / range)),
    toleranceWeights: sources.flatMap(({ hessians, weight }) => hessians.map(() => weight)),
    diffusion,
    source: hessian === undefined ? 'estimated' : 'supplied',
    minimise,
  };
  return { families, curvature };
}

const isCurved = (hessians: Float64Array): boolean => hessians.some((entry) => entry !== 0);

function recovered(job: MetricJob, { name, field, weight }: WeightedField): CurvedField {
  const { domain, settings, context } = job;
  const recovery = { around: domain.around, noise: settings.noise, name };
  const { gradients, hessians, noisy } = recoverDerivatives(domain.mesh, field, context, recovery);
  for (let component = 0; component < field.width; component++) {
    if (!isLinear(domain, field, component)) continue;
    gradients[component].fill(0);
    hessians[component].fill(0);
  }
  const curved = hessians.filter(isCurved);
  if (curved.length === 0) warnFlat(job, name);
  return { hessians, gradients, curved, noisy, weight, range: domain.range(field) || 1 };
}

function supplied(job: MetricJob, name: string): CurvedField {
  const { domain, fields, settings } = job;
  const named = settings.field === undefined ? [] : chosenFields(job);
  if (named.length > 1) {
    throw new InputError('conflicting-options', 'Option `hessian` serves one field, but option `field` names several.');
  }
  const hessians = resolveHessian(domain.dim, fields, name);
  const curved = [hessians].filter(isCurved);
  if (curved.length === 0) warnFlat(job, name);
  // The field itself may be absent, so its range is that which its mean curvature would give it.
  const width = tensorWidth(domain.dim);
  const total = hessians.reduce((sum, entry, k) => sum + Math.abs(entry) * domain.vertexVolumes[(k / width) | 0], 0);
  const range = (total / domain.volume) * domain.diameter ** 2 || 1;
  return { hessians: [hessians], curved, weight: named[0]?.weight ?? 1, range };
}

function surfaceMetrics(job: MetricJob): MetricFamily[] {
  const { domain, settings, limits, context } = job;
  const { method, tolerance, noise = 0 } = settings;
  return chosenFields(job).flatMap(({ name, field, weight }) => {
    const derivatives = recoverDerivatives(domain.mesh, field, context, { around: domain.around, noise });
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

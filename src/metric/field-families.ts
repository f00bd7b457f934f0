// The metrics that one field asks for: for a count, or held at the level that meets a tolerance.
import { edgeForm, tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { Dim } from '../mesh/mesh.js';
import { strongestSide } from '../recovery/regions.js';
import { kinkHeight, type Unresolved } from '../recovery/unresolved.js';
import { cubicShapes } from './cubic-shapes.js';
import { type CurvedField, isCurved } from './curved-field.js';
import { errorFactors, type ErrorField } from './error-field.js';
import { errorModel, type Objective, SUPERACCURATE_STRETCH } from './error-model.js';
import { complexityFor, heldAt, type MetricFamily } from './family.js';
import { HessianFamily } from './hessian-family.js';
import type { MetricJob } from './job.js';
import { unresolvedZones } from './unresolved-zones.js';

/** Curvature below this, for a field of unit range on a domain of unit diameter, counts as none. */
const LEAST_CURVATURE = 1e-9;
/**
 * An edge e across a kink, where the gradient changes by k, is off by up to k·e / 4. This times k² / tolerance is the
 * curvature whose metric keeps that within the tolerance on edges of about unit length.
 */
const KINK_CURVATURE = 0.5;

/** One family for each curved component, and under a tolerance another for each zone that the input does not resolve. */
export function fieldFamilies(
  job: MetricJob,
  shared: ErrorField,
  field: CurvedField,
  kind: Objective,
  tolerance?: number,
): MetricFamily[] {
  const { dim } = job.domain,
    { weight, range, solutions, thirdDerivatives } = field;
  const curvatures = thirdDerivatives?.map((rows) => cubicShapes(dim, rows)) ?? field.hessians;
  const familyOf = (hessians: Float64Array): HessianFamily[] =>
    isCurved(hessians) ? [componentFamily(job, shared, field, kind, hessians)] : [];
  if (tolerance === undefined) return curvatures.flatMap(familyOf);

  const parts = curvatures.flatMap((given, k) => {
    const solution: Unresolved = solutions?.[k] ?? {};
    const hessians =
      solution.kinks && kind === 'Linf' ? withKinks(shared, given, solution.kinks, tolerance / weight) : given;
    const zones = unresolvedZones(shared, solution, kind, tolerance / weight);
    const zoneOf = new Int8Array(hessians.length / tensorWidth(dim)).fill(-1);
    zones.forEach(({ marks }, zone) => marks.forEach((mark, v) => mark && (zoneOf[v] = zone)));
    return [undefined, ...zones].flatMap((zone, z) => {
      const inZone = hessians.map((entry, at) => (zoneOf[Math.floor(at / tensorWidth(dim))] === z - 1 ? entry : 0));
      return familyOf(inZone).map((family) => ({ family, zone }));
    });
  });
  const converging = parts.filter(({ zone }) => zone?.converges ?? true).map(({ family }) => family);
  const level = converging.length > 0 ? HessianFamily.levelForError(converging, tolerance / range) : 0;
  return parts.map(({ family, zone }) => {
    if (!zone) return heldAt(family, level);
    const wanted = zone.converges ? level : HessianFamily.levelForError([family], tolerance / range);
    return heldAt(family, Math.min(wanted, family.levelFor(complexityFor(job.domain, zone.allowance))));
  });
}

function componentFamily(
  { domain, settings, limits }: MetricJob,
  shared: ErrorField,
  { weight, range, thirdDerivatives }: CurvedField,
  kind: Objective,
  hessians: Float64Array,
): HessianFamily {
  const { dim, diameter } = domain,
    width = tensorWidth(dim),
    order = thirdDerivatives ? 2 : 1,
    model = errorModel(kind, order);
  const diffusion = kind === 'energy' ? shared.diffusion : undefined,
    factors = errorFactors(shared, kind);
  // A vertex on a border has one metric, so the side with the greater error sets it.
  const pick = strongestSide(shared.opened, (v) => {
    const size = Math.hypot(...hessians.subarray(width * v, width * (v + 1)));
    return size ** model.power * (diffusion ? trace(dim, diffusion, width * v) : 1) * (factors?.[v] ?? 1);
  });
  const stretch = shared.minimise && model.ofGradient ? SUPERACCURATE_STRETCH[dim] : 1;
  const source = {
    hessians: pick(hessians),
    // The shape of a cubic is its third derivatives to the power 2/3.
    weight: (weight / range) ** (2 / (order + 1)),
    floor: (weight * LEAST_CURVATURE) / diameter ** 2,
    diffusion: diffusion && pick(diffusion),
    factors: factors && pick(factors),
    stretch: stretch * (1 - (settings.conditioning ?? 0)),
  };
  return new HessianFamily(domain, source, model, limits);
}

const trace = (dim: Dim, t: Float64Array, at: number): number => t[at] + t[at + 2] + (dim === 3 ? t[at + 5] : 0);

/** Raises the curvature across each kink, at its vertices and their neighbours, since it may lie anywhere between. */
function withKinks(
  { opened: { dim }, around, errorWeight }: ErrorField,
  given: Float64Array,
  kinks: Float64Array,
  tolerance: number,
): Float64Array {
  const width = tensorWidth(dim),
    hessians = given.slice(),
    ends = new Float64Array(2 * dim);
  const raise = (v: number, kink: number): void => {
    const height = kinkHeight(kinks, dim, kink);
    for (let i = 0; i < dim; i++) ends[dim + i] = kinks[(dim + 1) * kink + i] / height;
    const curvature = edgeForm(dim, hessians, width * v, ends, 0, 1),
      lack = (KINK_CURVATURE * height ** 2 * (errorWeight?.[v] ?? 1)) / tolerance - Math.abs(curvature);
    for (let i = 0; i < dim && lack > 0; i++) {
      for (let j = 0; j <= i; j++)
        hessians[width * v + tensorIndex(i, j)] += (curvature < 0 ? -lack : lack) * ends[dim + i] * ends[dim + j];
    }
  };
  for (let v = 0; v < around.starts.length - 1; v++) {
    if (kinks[(dim + 1) * v + dim] === 0) continue;
    raise(v, v);
    for (let at = around.starts[v]; at < around.starts[v + 1]; at++) raise(around.items[at], v);
  }
  return hessians;
}

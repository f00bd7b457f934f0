// The derivatives of the fields that the settings name, recovered or supplied, on the opened mesh.
import { InputError } from '../errors.js';
import { tensorWidth } from '../math/symmetric.js';
import { recoverDerivatives, type RecoveryGraph } from '../recovery/derivatives.js';
import { fillGaps } from '../recovery/fill-gaps.js';
import { withCopies } from '../recovery/regions.js';
import { recoverThirdDerivatives } from '../recovery/third-derivatives.js';
import { findUnresolved } from '../recovery/unresolved.js';
import { quote } from '../words.js';
import type { Domain } from './domain.js';
import type { NodalSolution } from './error-field.js';
import { isLinear } from './flatness.js';
import type { MetricJob } from './job.js';
import { resolveFields, resolveHessian, solutionFields, type WeightedField } from './named-fields.js';

/** The lists have one entry for each component. */
export interface CurvedField {
  hessians: Float64Array[];
  gradients?: Float64Array[];
  solutions?: NodalSolution[];
  thirdDerivatives?: Float64Array[];
  weight: number;
  range: number;
  noisy?: boolean;
  /** Set if the field has gaps: 0 where its error does not count, else 1. */
  hasData?: Float64Array;
}

/** A difference within this many standard deviations may be noise, even among millions of values. */
const NOISE_DEVIATIONS = 6;
/** As a share of the field's range: the rounding of a file with six or seven digits. */
const LEAST_DIFFERENCE = 1e-5;

/** With any gaps filled. */
export function chosenFields({ domain, fields, settings, context }: MetricJob): WeightedField[] {
  const candidates = settings.field === undefined ? solutionFields(fields, settings) : fields;
  return resolveFields(candidates, settings.field, context).map((chosen) => {
    const { field, hasData = chosen.field.hasData } = fillGaps(domain.mesh, chosen.field, context);
    return { ...chosen, field: { ...field, hasData } };
  });
}

export function warnFlat({ context }: MetricJob, name: string): void {
  context.warn(
    'flat-field',
    `Field ${quote(name)} has no curvature that the mesh shows, so it does not shape the metric.`,
  );
}

export const isCurved = (derivatives: Float64Array): boolean => derivatives.some((entry) => entry !== 0);

export function recovered(job: MetricJob, graph: RecoveryGraph, { name, field, weight }: WeightedField): CurvedField {
  const { domain, input, settings, context } = job;
  const recovery = recoverDerivatives(domain.mesh, field, context, { graph, noise: settings.noise, name });
  const { opened, around, gradients, hessians } = recovery.byRegion,
    { width, values: rows } = recovery.byRegion.field;
  const isQuadratic = settings.elementOrder === 2;
  const thirdDerivatives = isQuadratic ? recoverThirdDerivatives(domain.mesh, field, graph, input) : undefined;
  const hasData = field.hasData && withCopies(opened, Float64Array.from(field.hasData), 1);
  const solutions = hessians.map((_, k): NodalSolution => {
    const values = width === 1 ? rows : new Float64Array(rows.length / width).map((_, v) => rows[width * v + k]);
    const [low, high] = domain.extremes(field.values, width, k),
      range = high - low;
    if (isLinear(domain, field, k)) {
      for (const derivatives of [gradients, hessians, thirdDerivatives]) derivatives?.[k].fill(0);
      return { values, range, floor: Infinity };
    }
    const floor = Math.max(LEAST_DIFFERENCE * range, NOISE_DEVIATIONS * recovery.deviations[k]);
    const { misfits, jumps, kinks } = findUnresolved(
      { ...opened, around, values, gradients: gradients[k], hessians: hessians[k] },
      floor,
    );
    if (hasData)
      for (const nodal of [hessians[k], thirdDerivatives?.[k], misfits, jumps, kinks])
        if (nodal) keepWhere(hasData, nodal);
    // Quadratic elements resolve a bend with so few cells that it looks like a kink to their corners.
    return { values, range, floor, misfits, jumps, kinks: isQuadratic ? undefined : kinks };
  });
  if (!(thirdDerivatives ?? hessians).some(isCurved)) warnFlat(job, name);
  const { noisy } = recovery;
  return { hessians, gradients, solutions, thirdDerivatives, noisy, hasData, weight, range: domain.range(field) || 1 };
}

function keepWhere(mask: Float64Array, rows: Float64Array): void {
  const width = rows.length / mask.length;
  for (let at = 0; at < rows.length; at++) rows[at] *= mask[Math.floor(at / width)];
}

export function supplied(job: MetricJob, { opened }: RecoveryGraph, name: string): CurvedField {
  const { domain, fields, settings } = job;
  const named = settings.field === undefined ? [] : chosenFields(job);
  if (named.length > 1) {
    throw new InputError('conflicting-options', 'Option `hessian` serves one field, but option `field` names several.');
  }
  const hessians = withCopies(opened, resolveHessian(domain.dim, fields, name), tensorWidth(domain.dim));
  if (!isCurved(hessians)) warnFlat(job, name);
  return { hessians: [hessians], weight: named[0]?.weight ?? 1, range: impliedRange(domain, hessians) };
}

/** For a field that is itself absent: the range that its mean curvature would give it. */
export function impliedRange(
  { dim, vertices, vertexVolumes, volume, diameter }: Domain,
  hessians: Float64Array,
): number {
  const width = tensorWidth(dim);
  let total = 0;
  for (let k = 0; k < width * vertices; k++) total += Math.abs(hessians[k]) * vertexVolumes[(k / width) | 0];
  return (total / volume) * diameter ** 2 || 1;
}

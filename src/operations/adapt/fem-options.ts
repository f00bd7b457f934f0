import type { MeshFields } from '../../metric/supplied.js';
import { followsSolution } from '../../metric/settings.js';
import { hasNothingToFollow, usesField } from '../../metric/sources.js';
import { metricSettingsOf } from '../metric-schema.js';
import type { AdaptOptions } from './schema.js';

/**
 * Measured with examples/solver-loop: against 0, conjugate gradients take up to a sixth fewer steps for at most 6% more
 * error in the energy norm. At 0.3 that error is up to a fifth more.
 */
const CONDITIONING = 0.15;

/**
 * Preset `fem`, for an elliptic solver. Its solution is the best one in the energy norm, so that is the error to lower.
 * The corners of a faceted curve are singular points, so curves are followed. Options that would go unused are left out.
 */
export function femOptions(input: MeshFields, given: AdaptOptions): AdaptOptions {
  const stated = metricSettingsOf(given);
  const options: AdaptOptions = { boundary: 'smooth' };
  if (!followsSolution(stated) || hasNothingToFollow(input, stated)) return options;
  if ((stated.method ?? 'hessian') !== 'hessian') return options;
  if (stated.adjoint === undefined) options.norm = stated.diffusion === undefined ? 'H1' : 'energy';
  if (usesField(stated)) options.conditioning = CONDITIONING;
  return options;
}

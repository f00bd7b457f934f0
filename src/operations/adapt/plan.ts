import type { AdaptPlan } from '../../adapt/adapt.js';
import type { Context } from '../../runtime/context.js';
import { checkMetricOptions, metricSettingsOf } from '../metric-schema.js';
import type { Input } from '../operation.js';
import { planCarry } from '../transfer-options.js';
import { planBoundary } from './boundary-options.js';
import { femOptions } from './fem-options.js';
import { planLayers } from './layer-options.js';
import { checkMovingOptions } from './moving-options.js';
import { planFlow } from './preset-options.js';
import type { AdaptOptions } from './schema.js';

/** Checks the options against each other, and sorts them by the step that they steer. */
export function planAdaptation(input: Input, stated: AdaptOptions, context: Context): AdaptPlan {
  const options = metricSettingsOf({ ...presetOf(input, stated), ...stated });
  const boundary = planBoundary(input, options, context),
    flow = planFlow(options, context);
  checkMovingOptions(stated);
  checkMetricOptions(options, input.mesh.dim, context);
  return {
    layers: { ...planLayers(options), ruled: flow !== undefined },
    boundary,
    goal: options,
    carry: planCarry(input, options),
    flow,
  };
}

function presetOf(input: Input, stated: AdaptOptions): AdaptOptions {
  if (stated.preset === 'fem') return femOptions(input, stated);
  return stated.preset === 'cfd' ? { boundary: 'smooth', layers: stated.keepLayers ? 'keep' : 'adapt' } : {};
}

import type { Fields } from '../mesh/mesh.js';
import type { QuadraticInput } from '../recovery/third-derivatives.js';
import type { Context } from '../runtime/context.js';
import type { Domain } from './domain.js';
import type { MetricLimits } from './limits.js';
import type { MetricSettings } from './settings.js';

export interface MetricJob {
  domain: Domain;
  /** Nodal, with the cell fields that the settings name brought to the vertices. */
  fields: Fields;
  /** What else came with the mesh. */
  input: { cellFields?: Fields } & QuadraticInput;
  settings: MetricSettings;
  limits: MetricLimits;
  context: Context;
}

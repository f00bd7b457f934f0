import type { AdaptPlan } from '../../adapt/adapt.js';
import type { ReshapePlan } from '../../adapt/reshape.js';
import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import type { Input } from '../operation.js';
import { planCut } from './level-set-options.js';
import { planAdaptation } from './plan.js';
import type { ReshapeOptions } from './reshape-options.js';
import type { AdaptOptions } from './schema.js';

/** With none of these, a mesh that is cut keeps its own sizes. */
const SIZING = [
  'field',
  'hessian',
  'metric',
  'size',
  'tolerance',
  'gradientTolerance',
  'indicator',
  'adjoint',
  'method',
  'norm',
];

export function planReshaping(input: Input, options: AdaptOptions & ReshapeOptions, context: Context): ReshapePlan {
  const cut = planCut(input, options, context);
  const { untangle = false, innerVertices = false, oldNumbers = false } = options;
  const plan = cut ? planWithCut(input, options, context) : planAdaptation(input, options, context);
  if (plan.carry.order === 2 && (cut || innerVertices)) {
    throw new InputError(
      'conflicting-options',
      `Option \`${cut ? 'levelSet' : 'innerVertices'}\` needs \`outputOrder\` 1.`,
    );
  }
  return { ...plan, untangle, cut, innerVertices, oldNumbers, givenNumbers: input.givenNumbers };
}

/** The options of a smooth boundary apply to the cut, whatever the mode of the other walls. */
function planWithCut(input: Input, options: AdaptOptions, context: Context): AdaptPlan {
  const isSized =
    options.preset === 'cfd' ||
    Object.entries(options).some(([name, value]) => SIZING.includes(name) && value !== undefined);
  const sized = isSized ? options : { keepSizes: true, ...options };
  const mode = options.boundary ?? (options.preset === 'cfd' ? 'smooth' : 'exact');
  if (input.reference && mode !== 'smooth') {
    throw new InputError('conflicting-options', 'A `reference` mesh needs option `boundary` to be `smooth`.');
  }
  const plan = planAdaptation(input, { ...sized, boundary: 'smooth' }, context);
  return { ...plan, boundary: { ...plan.boundary, mode } };
}

// The options that say which fields shape the mesh, and how their error is measured.
import { Type } from '@sinclair/typebox';
import { InputError } from '../errors.js';
import { NORMS } from '../metric/error-model.js';
import type { MetricSettings } from '../metric/settings.js';
import { METHODS, normOf } from '../metric/solution-settings.js';
import type { Context } from '../runtime/context.js';
import { axisymmetricOption, fillValueOption } from './data-options.js';
import {
  adjointOption,
  diffusionOption,
  fieldOption,
  heightScaleOption,
  hessianOption,
  noiseOption,
} from './field-options.js';
import { oneOf } from './schema-parts.js';

export const solutionOptionProperties = {
  field: Type.Optional(fieldOption),
  hessian: Type.Optional(hessianOption),
  method: Type.Optional(
    oneOf(
      METHODS,
      'What the metric bounds: the interpolation error (hessian), or the gap to the solution surface, from its ' +
        'principal curvatures (2D only) or its local deformation.',
      'hessian',
    ),
  ),
  norm: Type.Optional(oneOf(NORMS, 'The norm of the error to minimise. `energy` needs `diffusion`.', 'L2')),
  diffusion: Type.Optional(diffusionOption),
  errorWeight: Type.Optional(
    Type.String({
      description:
        'A vertex or cell field, 0 or more, that multiplies the error, so that vertices are spent where it matters.',
    }),
  ),
  adjoint: Type.Optional(adjointOption),
  elementOrder: Type.Optional(
    Type.Union([Type.Literal(1), Type.Literal(2)], {
      default: 1,
      description:
        "The degree of the solver's elements. With 2, the error of quadratic elements is lowered and reported.",
    }),
  ),
  conditioning: Type.Optional(
    Type.Number({
      minimum: 0,
      maximum: 1,
      default: 0,
      description:
        'Trades error for a better conditioned stiffness matrix: 0 gives the cells of least error, and 1 cells that are ' +
        'regular (under the F map, with norm `energy`).',
    }),
  ),
  heightScale: Type.Optional(heightScaleOption),
  noise: Type.Optional(noiseOption),
  fillValue: Type.Optional(fillValueOption),
  axisymmetric: Type.Optional(axisymmetricOption),
};

/** Refuses those of these options that contradict each other. */
export function checkSolutionOptions(options: MetricSettings, context: Context): void {
  const { method = 'hessian', norm, hessian, adjoint, errorWeight, elementOrder, gradientTolerance } = options;
  const conflict = (message: string): never => {
    throw new InputError('conflicting-options', message);
  };
  const given = { adjoint, errorWeight, elementOrder: elementOrder === 2 ? 2 : undefined };
  for (const [name, value] of Object.entries(given)) {
    if (value !== undefined && method !== 'hessian')
      conflict(`Option \`${name}\` needs method \`hessian\`, not \`${method}\`.`);
  }
  if (elementOrder === 2 && hessian !== undefined)
    conflict(
      'Option `elementOrder: 2` needs third derivatives, which option `hessian` does not give. Supply the field.',
    );
  if (adjoint === undefined) return;
  if (gradientTolerance !== undefined)
    conflict('Option `adjoint` lowers the error in a goal. Bound that with `tolerance`, not `gradientTolerance`.');
  if (norm !== undefined && norm !== normOf(options))
    context.warn(
      'unused-option',
      `Option \`norm\` has no effect beside \`adjoint\`, which uses \`${normOf(options)}\`.`,
    );
}

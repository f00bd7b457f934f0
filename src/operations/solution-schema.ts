// The options that say which fields shape the mesh, and how their error is measured.
import { Type } from '@sinclair/typebox';
import { NORMS } from '../metric/error-model.js';
import { METHODS } from '../metric/solution-settings.js';
import { diffusionOption, fieldOption, heightScaleOption, hessianOption, noiseOption } from './field-options.js';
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
};

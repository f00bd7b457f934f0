// The options that `metric` and `adapt` share.
import {
  type Static,
  type TNumber,
  type TObject,
  type TOptional,
  type TString,
  type TUnion,
  Type,
} from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { DEFAULT_GRADATION, DEFAULT_MAX_ASPECT, DEFAULT_MIN_SIZE, LARGEST_ASPECT } from '../metric/limits.js';
import { followsSolution, hasTolerance, type MetricSettings } from '../metric/settings.js';
import { metricOption } from './field-options.js';
import { checkSolutionOptions, solutionOptionProperties } from './solution-schema.js';

const positive = (description: string): TOptional<TNumber> =>
  Type.Optional(Type.Number({ exclusiveMinimum: 0, description }));

const sizeBound = (description: string): TOptional<TUnion<[TNumber, TString]>> =>
  Type.Optional(Type.Union([Type.Number({ exclusiveMinimum: 0 }), Type.String()], { description }));

export const metricOptionProperties = {
  ...solutionOptionProperties,
  metric: Type.Optional(metricOption),
  size: positive('One edge length for the whole mesh, to remesh with no field.'),
  keepSizes: Type.Optional(
    Type.Boolean({
      description:
        'Follow the sizes and the stretch that the mesh has, in place of a field, so as to improve its cells. ' +
        'Default: true if the input has no field.',
    }),
  ),
  indicator: Type.Optional(
    Type.String({
      description:
        "The cell field with the solver's own estimate of each cell's error in `norm`, not squared. It sets the " +
        'density; `field`, if given, sets the stretch.',
    }),
  ),
  velocity: Type.Optional(
    Type.String({
      description: 'The vector field with which the features of the solution move. It needs `lookAhead`.',
    }),
  ),
  lookAhead: positive(
    'The time until the next remeshing. The features are resolved along their whole path until then.',
  ),
  vertices: Type.Optional(
    Type.Integer({ minimum: 1, description: 'How many vertices to spend. Default: as many as came in.' }),
  ),
  tolerance: positive(
    "The error to reach in place of a count, in the field's units: over the mesh, or in every cell with Linf. " +
      'For the curvature methods, the gap as a share of the radius of curvature; for deformation, as a length.',
  ),
  gradientTolerance: positive("The gradient's error to reach in every cell, in place of a count."),
  minSize: sizeBound(
    `The shortest edge to ask for: a length, or the name of a field. Default: ${DEFAULT_MIN_SIZE} of the domain's diagonal; none for a supplied metric.`,
  ),
  maxSize: sizeBound(
    "The longest edge to ask for: a length, or the name of a field. Default: the domain's diagonal; none for a supplied metric.",
  ),
  maxAspect: Type.Optional(
    Type.Number({
      minimum: 1,
      description:
        `The largest ratio of two sizes at one place: 1 is isotropic, and more than ${LARGEST_ASPECT} is never ` +
        `built. Default: ${DEFAULT_MAX_ASPECT}; none for a supplied metric.`,
    }),
  ),
  gradation: Type.Optional(
    Type.Union([Type.Number({ minimum: 1 }), Type.Literal(0)], {
      description:
        'The most that sizes may grow from one cell to the next, as a ratio; 0 turns this off. ' +
        `Default: ${DEFAULT_GRADATION}; none for a supplied metric.`,
    }),
  ),
};

export type MetricOptions = Static<TObject<typeof metricOptionProperties>>;

/** Tells the bounds on size that name a field from those that are a length. */
export function metricSettingsOf<Options extends MetricOptions>({
  minSize,
  maxSize,
  ...others
}: Options): Omit<Options, 'minSize' | 'maxSize'> &
  Pick<MetricSettings, 'minSize' | 'maxSize' | 'minSizeField' | 'maxSizeField'> {
  return {
    ...others,
    ...(typeof minSize === 'string' ? { minSizeField: minSize } : { minSize }),
    ...(typeof maxSize === 'string' ? { maxSizeField: maxSize } : { maxSize }),
  };
}

/** Refuses options that contradict each other, and warns of those that have no effect. */
export function checkMetricOptions(options: MetricSettings, dim: number, context: Context): void {
  const { method = 'hessian', norm, minSize = 0, maxSize = Infinity } = options;
  const conflict = (message: string): never => {
    throw new InputError('conflicting-options', message);
  };
  const unused = (names: (keyof MetricSettings)[], reason: string): void => {
    for (const name of names) {
      if (options[name] !== undefined) context.warn('unused-option', `Option \`${name}\` has no effect ${reason}.`);
    }
  };
  if (minSize > maxSize) conflict(`Option \`minSize\` (${minSize}) is larger than \`maxSize\` (${maxSize}).`);
  if (options.vertices !== undefined && hasTolerance(options)) {
    conflict('Give option `vertices` or a tolerance, not both: each of them sets the size of the mesh.');
  }
  const exclusive = (name: keyof MetricSettings, others: (keyof MetricSettings)[], advice: string): void => {
    const other = options[name] && others.find((candidate) => options[candidate]);
    if (other) conflict(`Give option \`${name}\` or \`${other}\`, not both. ${advice}`);
  };
  const following: (keyof MetricSettings)[] = [
    'field',
    'adjoint',
    'hessian',
    'metric',
    'indicator',
    'velocity',
    'tolerance',
    'gradientTolerance',
  ];
  exclusive(
    'size',
    [...following, 'vertices', 'keepSizes'],
    'To bound the sizes that something else sets, use `maxSize`.',
  );
  exclusive('keepSizes', following, 'Each of them sets the sizes.');
  exclusive('indicator', ['gradientTolerance'], "Bound the indicator's own norm with `tolerance`.");
  if ((options.velocity === undefined) !== (options.lookAhead === undefined)) {
    throw new InputError('missing-option', 'Options `velocity` and `lookAhead` need each other.');
  }
  checkSolutionOptions(options, context);
  if (!followsSolution(options)) {
    unused(
      ['method', 'norm', 'conditioning', 'heightScale', 'noise', 'errorWeight'],
      options.metric === undefined
        ? 'unless a field is adapted to'
        : 'on a supplied metric, unless `field` is also given',
    );
  } else if (options.indicator !== undefined && (options.field ?? options.hessian) === undefined) {
    unused(['method', 'conditioning', 'heightScale', 'noise'], 'on an indicator, unless `field` is also given');
  } else if (method === 'hessian') {
    if (norm === 'energy' && options.diffusion === undefined) {
      throw new InputError('missing-option', 'Norm `energy` needs option `diffusion`. Without diffusion it is `H1`.');
    }
    unused(['heightScale'], 'with method `hessian`');
  } else {
    if (method !== 'deformation' && dim === 3) {
      throw new InputError(
        'unsupported-method',
        `Method \`${method}\` works on 2D meshes only. For tetrahedra use \`hessian\` or \`deformation\`.`,
      );
    }
    for (const name of ['hessian', 'gradientTolerance'] as const) {
      if (options[name] !== undefined) conflict(`Option \`${name}\` needs method \`hessian\`, not \`${method}\`.`);
    }
    unused(['norm', 'conditioning'], `with method \`${method}\``);
  }
}

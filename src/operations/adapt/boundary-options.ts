import { type Static, type TNumber, Type } from '@sinclair/typebox';
import type { BoundaryPlan } from '../../adapt/classify.js';
import { InputError } from '../../errors.js';
import { DEFAULT_FEATURE_ANGLE } from '../../geometry/features.js';
import { vertexCount } from '../../mesh/mesh.js';
import { followsSolution, hasTolerance, type MetricSettings } from '../../metric/settings.js';
import type { Context } from '../../runtime/context.js';
import type { Input } from '../operation.js';
import { tag } from '../schema-parts.js';

const length = (description: string): TNumber => Type.Number({ exclusiveMinimum: 0, description });

const LocalSize = Type.Partial(
  Type.Object({
    facetTag: tag,
    cellTag: tag,
    minSize: length('The shortest edge to ask for there.'),
    maxSize: length('The longest edge to ask for there.'),
    hausdorffDistance: length('How far facets may stray from a smooth boundary there.'),
  }),
  { additionalProperties: false },
);

export const BoundaryOptions = Type.Partial(
  Type.Object({
    boundary: Type.Union([Type.Literal('exact'), Type.Literal('smooth'), Type.Literal('frozen')], {
      default: 'exact',
      description:
        'exact: the domain stays the same polygon or polyhedron. smooth: curved parts are rebuilt and followed ' +
        'within `hausdorff`. frozen: no facet changes.',
    }),
    hausdorff: Type.Number({
      exclusiveMinimum: 0,
      description:
        'How far facets may stray from a smooth boundary, as a share of the diagonal of each connected piece of it. ' +
        'By default it is at most 0.001, and follows the curvature and thickness of each wall.',
    }),
    hausdorffDistance: Type.Number({
      exclusiveMinimum: 0,
      description: 'The same as a length, in place of `hausdorff`.',
    }),
    featureAngle: Type.Number({
      exclusiveMinimum: 0,
      exclusiveMaximum: 180,
      default: DEFAULT_FEATURE_ANGLE,
      description: 'In degrees: a smooth boundary keeps a corner or a ridge where it turns by more.',
    }),
    localSizes: Type.Array(LocalSize, {
      description:
        'Limits for one `facetTag` or `cellTag` each, by number or name. Their `minSize`, `maxSize` and ' +
        '`hausdorffDistance` replace the general ones there.',
    }),
    frozenTags: Type.Array(tag, { description: 'Facet tags, by number or name, whose facets stay untouched.' }),
    frozenRegions: Type.Array(tag, { description: 'Cell tags, by number or name, whose cells stay untouched.' }),
    periodic: Type.Array(Type.Array(tag, { minItems: 2, maxItems: 2 }), {
      description: 'Pairs of facet tags, by number or name, whose sides must match vertex for vertex.',
    }),
  }),
);
export type BoundaryOptions = Static<typeof BoundaryOptions>;

export function planBoundary(input: Input, options: BoundaryOptions & MetricSettings, context: Context): BoundaryPlan {
  checkBoundaryOptions(input, options, context);
  return {
    mode: options.boundary ?? 'exact',
    hausdorff: options.hausdorff,
    hausdorffDistance: options.hausdorffDistance,
    localSizes: options.localSizes,
    vertices:
      options.vertices ?? (followsSolution(options) && !hasTolerance(options) ? vertexCount(input.mesh) : undefined),
    featureAngle: options.featureAngle ?? DEFAULT_FEATURE_ANGLE,
    reference: input.reference,
    frozenTags: options.frozenTags ?? [],
    frozenRegions: options.frozenRegions ?? [],
    periodic: options.periodic ?? [],
  };
}

function checkBoundaryOptions({ reference }: Input, options: BoundaryOptions, context: Context): void {
  if (options.hausdorff !== undefined && options.hausdorffDistance !== undefined) {
    throw new InputError('conflicting-options', 'Give option `hausdorff` or `hausdorffDistance`, not both.');
  }
  options.localSizes?.forEach(checkLocalSize);
  if (options.boundary === 'smooth') return;
  if (options.localSizes?.some((size) => size.hausdorffDistance !== undefined))
    context.warn('unused-option', 'A `hausdorffDistance` in `localSizes` has no effect unless `boundary` is `smooth`.');
  if (reference)
    throw new InputError('conflicting-options', 'A `reference` mesh needs option `boundary` to be `smooth`.');
  for (const name of ['hausdorff', 'hausdorffDistance', 'featureAngle'] as const) {
    if (options[name] !== undefined)
      context.warn('unused-option', `Option \`${name}\` has no effect unless \`boundary\` is \`smooth\`.`);
  }
}

function checkLocalSize(
  { facetTag, cellTag, minSize, maxSize, hausdorffDistance }: Static<typeof LocalSize>,
  entry: number,
): void {
  const refuse = (why: string): never => {
    throw new InputError('invalid-option', `Entry ${entry} of option \`localSizes\` (counting from 0) ${why}.`);
  };
  if ((facetTag === undefined) === (cellTag === undefined)) refuse('needs either a `facetTag` or a `cellTag`');
  if ((minSize ?? maxSize ?? hausdorffDistance) === undefined)
    refuse('needs a `minSize`, a `maxSize` or a `hausdorffDistance`');
  if ((minSize ?? 0) > (maxSize ?? Infinity))
    refuse(`has a \`minSize\` of ${minSize}, above its \`maxSize\` of ${maxSize}`);
}

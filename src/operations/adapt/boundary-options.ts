import { type Static, Type } from '@sinclair/typebox';
import type { BoundaryPlan } from '../../adapt/classify.js';
import { InputError } from '../../errors.js';
import { DEFAULT_FEATURE_ANGLE } from '../../geometry/features.js';
import type { Context } from '../../runtime/context.js';
import type { Input } from '../operation.js';
import { tag } from '../schema-parts.js';

const DEFAULT_HAUSDORFF = 1e-3;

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
      default: DEFAULT_HAUSDORFF,
      description:
        'How far facets may stray from a smooth boundary, as a share of the diagonal of each connected piece of it.',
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
    frozenTags: Type.Array(tag, { description: 'Facet tags, by number or name, whose facets stay untouched.' }),
    frozenRegions: Type.Array(tag, { description: 'Cell tags, by number or name, whose cells stay untouched.' }),
    periodic: Type.Array(Type.Array(tag, { minItems: 2, maxItems: 2 }), {
      description: 'Pairs of facet tags, by number or name, whose sides must match vertex for vertex.',
    }),
  }),
);
export type BoundaryOptions = Static<typeof BoundaryOptions>;

export function planBoundary(input: Input, options: BoundaryOptions, context: Context): BoundaryPlan {
  checkBoundaryOptions(input, options, context);
  return {
    mode: options.boundary ?? 'exact',
    hausdorff: options.hausdorff ?? DEFAULT_HAUSDORFF,
    hausdorffDistance: options.hausdorffDistance,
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
  if (options.boundary === 'smooth') return;
  if (reference)
    throw new InputError('conflicting-options', 'A `reference` mesh needs option `boundary` to be `smooth`.');
  for (const name of ['hausdorff', 'hausdorffDistance', 'featureAngle'] as const) {
    if (options[name] !== undefined)
      context.warn('unused-option', `Option \`${name}\` has no effect unless \`boundary\` is \`smooth\`.`);
  }
}

import { type Static, type TLiteral, type TUnion, Type } from '@sinclair/typebox';
import type { FlowPlan } from '../../adapt/flow/flow.js';
import { ROLES } from '../../flow/roles.js';
import { DEFAULT_HEAT_RATIO } from '../../flow/state.js';
import type { Context } from '../../runtime/context.js';
import { tag } from '../schema-parts.js';

const literals = <Name extends string>(names: readonly Name[], description: string): TUnion<TLiteral<Name>[]> =>
  Type.Union(
    names.map((name) => Type.Literal(name)),
    { description },
  );

export const PresetOptions = Type.Partial(
  Type.Object({
    preset: literals(
      ['cfd', 'fem'] as const,
      'The options that suit a kind of solver; a stated option comes first. cfd: for finite volumes, with a regular ' +
        'layer on each solid wall. fem: for elliptic solvers, with the energy norm, smooth walls and slightly rounder cells.',
    ),
    boundaryRoles: Type.Array(
      Type.Object(
        {
          tag,
          role: literals(
            [...ROLES, 'wall', 'far-field'] as const,
            '`wall` is viscous or not as the flow shows. `far-field` is `open`.',
          ),
        },
        { additionalProperties: false },
      ),
      {
        description:
          'Under preset `cfd`, what some boundaries are: { tag, role }, or as text "tag:role". Default: found from the flow.',
      },
    ),
    yPlus: Type.Number({
      exclusiveMinimum: 0,
      description:
        'Under preset `cfd`, the median y+ of the first row on viscous walls. Default: found from the flow and its mesh.',
    }),
    specificHeatRatio: Type.Number({
      exclusiveMinimum: 1,
      default: DEFAULT_HEAT_RATIO,
      description: 'Of the ideal gas whose Pressure and Mach are derived from conserved variables.',
    }),
  }),
);
export type PresetOptions = Static<typeof PresetOptions>;

export function planFlow(options: PresetOptions, context: Context): FlowPlan | undefined {
  const { preset, boundaryRoles = [], yPlus, specificHeatRatio = DEFAULT_HEAT_RATIO } = options;
  if (preset === 'cfd') return { roles: boundaryRoles, yPlus, heatRatio: specificHeatRatio };
  for (const name of ['boundaryRoles', 'yPlus'] as const) {
    if (options[name] !== undefined)
      context.warn('unused-option', `Option \`${name}\` has no effect unless \`preset\` is \`cfd\`.`);
  }
  return undefined;
}

/** The report's member on the flow. */
export const flowReportProperties = {
  boundaries: Type.Optional(
    Type.Array(
      Type.Object({
        tag: Type.Integer(),
        name: Type.Optional(Type.String()),
        role: literals(ROLES, 'Walls get a layer. An open boundary is a far field, an inlet or an outlet.'),
        source: literals(['stated', 'flow', 'geometry'] as const, 'What the role was taken from.'),
      }),
      { description: 'Under preset `cfd`, what each tag of the outer boundary was taken for.' },
    ),
  ),
};

import { type Static, Type } from '@sinclair/typebox';
import { DEFAULT_QUALITY_FLOOR } from '../../adapt/error.js';
import { MISS_REASONS } from '../../adapt/tolerance-report.js';
import { Change, described, number } from '../schema-parts.js';

export const ErrorOptions = Type.Partial(
  Type.Object({
    minimiseError: Type.Boolean({
      description:
        'End with a stage that swaps, moves and trades vertices to lower the error itself. Default: true when ' +
        'adapting to a field, unless it is noisy.',
    }),
    qualityFloor: Type.Number({
      exclusiveMinimum: 0,
      maximum: 1,
      default: DEFAULT_QUALITY_FLOOR,
      description: "That stage takes no cell's mean ratio in the metric below this.",
    }),
  }),
);
export type ErrorOptions = Static<typeof ErrorOptions>;

const ErrorReport = Type.Object(
  {
    norm: Type.String({ description: 'The chosen norm, or `goal` with an adjoint.' }),
    curvature: Type.Union([Type.Literal('supplied'), Type.Literal('estimated')], {
      description: 'Bounds hold only as far as the curvature is right; an estimated one gives estimates.',
    }),
    before: number('On the input mesh, in the chosen norm.'),
    after: number('On the output mesh, in the chosen norm.'),
    L2: described(Change, 'The L2 norm of the error.'),
    H1: described(Change, 'The H1 seminorm of the error.'),
    Linf: described(Change, "The largest of the cells' bounds on the error."),
    gradient: described(Change, "The largest of the cells' bounds on the gradient's error."),
  },
  { description: "The interpolation error of the fields adapted to, each times its weight, in the fields' units." },
);

const ToleranceReport = Type.Object({
  met: Type.Boolean(),
  missedCells: Type.Integer({ description: 'How many cells have a bound above a tolerance.' }),
  misses: Type.Array(
    Type.Object({
      cell: Type.Integer(),
      point: Type.Array(Type.Number(), { description: 'Its centre.' }),
      excess: number('Its bound over the tolerance; for a norm over the mesh, that norm over the tolerance.'),
      reason: Type.Union(MISS_REASONS.map((reason) => Type.Literal(reason))),
    }),
    { description: 'The worst of those cells. For a norm over the mesh, the cell that adds most to it.' },
  ),
});

/** The report's members on the error. */
export const errorReportProperties = { error: Type.Optional(ErrorReport), tolerance: Type.Optional(ToleranceReport) };

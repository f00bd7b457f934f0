// The answers of `score` and of the catalogue, for OpenAPI.
import { type TArray, type TInteger, type TNumber, type TObject, type TOptional, Type } from '@sinclair/typebox';

const number = (description: string): TNumber => Type.Number({ description });
const count = (description: string): TInteger => Type.Integer({ description });
const estimate = (description: string): TOptional<TNumber> => Type.Optional(number(description));
const cellList = (description: string): TArray<TInteger> => Type.Array(Type.Integer(), { description });
const timeStep = (description: string): TOptional<TObject> =>
  Type.Optional(Type.Object({ stableBelow: Type.Number(), unstableAbove: Type.Number() }, { description }));

/** What both `score` and `flag` say about the mesh. */
export const cellReport = {
  cells: count('How many cells were scored: those of the input, in its order.'),
  curvature: Type.Union([Type.Literal('supplied'), Type.Literal('recovered'), Type.Literal('absent')], {
    description: 'Where the Hessian came from. With a recovered one, bounds are estimates.',
  }),
  inverted: cellList('The cells whose Jacobian determinant is negative somewhere.'),
  flat: cellList('The other cells in which it reaches zero.'),
  notApplicable: cellList('The cells that are not simplices, if a measure for simplices is in use. It holds 0 there.'),
};

const summary = Type.Object({
  values: Type.Optional(Type.Array(Type.Number(), { description: 'One for each cell. 1e300 stands for infinity.' })),
  min: Type.Number(),
  max: Type.Number(),
  mean: number('Of the finite values.'),
  infinite: count('How many values are infinite.'),
  notApplicable: count('How many cells the measure does not apply to. They count in nothing else here.'),
  histogram: Type.Object(
    {
      scale: Type.Union([Type.Literal('linear'), Type.Literal('log')]),
      edges: Type.Array(Type.Number()),
      counts: Type.Array(Type.Integer()),
    },
    { description: 'Of the finite values.' },
  ),
  worst: Type.Array(Type.Object({ cell: Type.Integer(), value: Type.Number() }), { description: 'The worst first.' }),
});

export const scoreDetails = Type.Object({
  ...cellReport,
  aboveTolerance: Type.Optional(
    Type.Object({
      value: Type.Optional(count('How many cells have a valueErrorBound above `tolerance`.')),
      gradient: Type.Optional(count('How many cells have a gradientErrorBound above `gradientTolerance`.')),
    }),
  ),
  estimates: Type.Object(
    {
      l2Error: estimate('The L2 norm of the interpolation error.'),
      h1Error: estimate('Its H1 seminorm.'),
      energyError: estimate('Its energy norm.'),
      edgeShapeEstimate: estimate("Tsukerman's estimate of the H1 error, up to a constant of the field."),
      edgeShapeTraceEstimate: estimate('Its trace form.'),
      discretizationErrorBound: estimate('Bounds the H1 norm of the Galerkin error for -Δu + u = f.'),
      energyErrorBound: estimate('Bounds the energy norm of the Galerkin error for -∇·B∇u = f.'),
      stiffnessEigenvalue: Type.Optional(
        Type.Object(
          { lower: Type.Number(), upper: Type.Number(), maxCellsAtVertex: Type.Integer() },
          { description: 'Bounds on the largest eigenvalue of the assembled stiffness matrix.' },
        ),
      ),
      parabolicTimeStep: timeStep('For forward Euler on the diffusion equation, with lumped mass.'),
      hyperbolicTimeStep: timeStep('For centred differences on the wave equation, with lumped mass.'),
    },
    { description: 'Figures for the whole mesh: those that follow from the measures returned.' },
  ),
  measures: Type.Record(Type.String(), summary, { description: 'By name.' }),
});

/** One entry of `listMeasures()`. */
export const measureDescription = Type.Object({
  name: Type.String(),
  group: Type.String(),
  description: Type.String(),
  better: Type.Union([Type.Literal('lower'), Type.Literal('higher')]),
  cells: Type.Union([Type.Literal('all'), Type.Literal('simplices'), Type.Literal('tetrahedra')]),
  needs: Type.Array(Type.Union([Type.Literal('field'), Type.Literal('diffusion'), Type.Literal('metric')]), {
    description: 'What the input must have for `score` to return it unasked.',
  }),
  fair: Type.Boolean({ description: 'Unchanged by rotation and scale, 1 on the regular simplex, 0 on a flat one.' }),
});

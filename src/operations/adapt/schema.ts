import { type Static, type TNumber, type TSchema, Type } from '@sinclair/typebox';
import { DEFAULT_FEATURE_ANGLE } from '../../remesh/boundary/features.js';
import { metricOptionProperties } from '../metric-schema.js';
import { transferOption } from '../transfer.js';

export const DEFAULT_HAUSDORFF = 1e-3;
export const DEFAULT_QUALITY_FLOOR = 0.4;

const tag = Type.Union([Type.Integer(), Type.String()]);

export const AdaptOptions = Type.Object(
  {
    ...metricOptionProperties,
    ...Type.Partial(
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
        keepLayers: Type.Boolean({
          default: false,
          description:
            'Keep quadrilaterals, prisms, pyramids and hexahedra as they are, and adapt the simplices round them.',
        }),
        periodic: Type.Array(Type.Array(tag, { minItems: 2, maxItems: 2 }), {
          description: 'Pairs of facet tags, by number or name, whose sides must match vertex for vertex.',
        }),
        transfer: transferOption,
      }),
    ).properties,
  },
  { additionalProperties: false },
);
export type AdaptOptions = Static<typeof AdaptOptions>;

const Counts = Type.Object({ vertices: Type.Integer(), cells: Type.Integer(), facets: Type.Integer() });
const Change = Type.Object({ before: Type.Number(), after: Type.Number() });
const TagSizes = Type.Array(
  Type.Object({ tag: Type.Integer(), name: Type.Optional(Type.String()), ...Change.properties }),
);

const described = <Schema extends TSchema>(schema: Schema, description: string): Schema => ({ ...schema, description });
const number = (description: string): TNumber => Type.Number({ description });

const ErrorReport = Type.Object(
  {
    norm: Type.String(),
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
      excess: number('Its bound over the tolerance.'),
      reason: Type.Union(['minSize', 'frozen', 'timeBudget', 'stalled'].map((reason) => Type.Literal(reason))),
    }),
    { description: 'The worst of those cells.' },
  ),
});

export const AdaptReport = Type.Object({
  input: described(Counts, 'The size of the input mesh.'),
  output: described(Counts, 'The size of the adapted mesh.'),
  edgeLength: Type.Object(
    { min: Type.Number(), mean: Type.Number(), max: Type.Number(), inRange: number('The share from 1/√2 to √2.') },
    { description: 'Lengths in the metric.' },
  ),
  quality: Type.Object({ min: Type.Number(), mean: Type.Number() }, { description: 'Mean ratio in the metric.' }),
  error: Type.Optional(ErrorReport),
  tolerance: Type.Optional(ToleranceReport),
  boundaryDistance: number('The largest distance between the boundaries of the two meshes, inner ones included.'),
  shapeDistance: Type.Optional(
    number('The largest distance between the new boundary and the smooth one that it follows.'),
  ),
  projected: Type.Integer({
    description: 'Vertices outside the input mesh. They take the values at its nearest point.',
  }),
  cellTags: described(TagSizes, 'The area or volume of each cell tag.'),
  facetTags: described(TagSizes, 'The length or area of each facet tag.'),
  warnings: Type.Array(Type.Object({ code: Type.String(), message: Type.String() })),
});
export type AdaptReport = Static<typeof AdaptReport>;

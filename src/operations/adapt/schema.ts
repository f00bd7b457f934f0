import { type Static, Type } from '@sinclair/typebox';
import { metricOptionProperties } from '../metric-schema.js';
import { Change, described, number } from '../schema-parts.js';
import { TransferOptions } from '../transfer-options.js';
import { BoundaryOptions } from './boundary-options.js';
import { ErrorOptions, errorReportProperties } from './error-options.js';
import { LayerOptions, layerReportProperties } from './layer-options.js';
import { MovingOptions } from './moving-options.js';
import { flowReportProperties, PresetOptions } from './preset-options.js';
import { ReshapeOptions } from './reshape-options.js';

export const AdaptOptions = Type.Object(
  {
    ...PresetOptions.properties,
    ...metricOptionProperties,
    ...ErrorOptions.properties,
    ...BoundaryOptions.properties,
    ...LayerOptions.properties,
    ...MovingOptions.properties,
    ...ReshapeOptions.properties,
    ...TransferOptions.properties,
  },
  { additionalProperties: false },
);
export type AdaptOptions = Static<typeof AdaptOptions>;

const Counts = Type.Object({ vertices: Type.Integer(), cells: Type.Integer(), facets: Type.Integer() });
const TagSizes = Type.Array(
  Type.Object({ tag: Type.Integer(), name: Type.Optional(Type.String()), ...Change.properties }),
);

export const AdaptReport = Type.Object({
  input: described(Counts, 'The size of the input mesh.'),
  output: described(Counts, 'The size of the adapted mesh.'),
  edgeLength: Type.Object(
    { min: Type.Number(), mean: Type.Number(), max: Type.Number(), inRange: number('The share from 1/√2 to √2.') },
    { description: 'Lengths in the metric.' },
  ),
  quality: Type.Object({ min: Type.Number(), mean: Type.Number() }, { description: 'Mean ratio in the metric.' }),
  ...errorReportProperties,
  boundaryDistance: number('The largest distance between the boundaries of the two meshes, inner ones included.'),
  shapeDistance: Type.Optional(
    number('The largest distance between the new boundary and the smooth one that it follows.'),
  ),
  projected: Type.Integer({
    description: 'Vertices outside the input mesh. They take the values at its nearest point.',
  }),
  cellTags: described(TagSizes, 'The area or volume of each cell tag.'),
  facetTags: described(TagSizes, 'The length or area of each facet tag.'),
  ...layerReportProperties,
  ...flowReportProperties,
  warnings: Type.Array(Type.Object({ code: Type.String(), message: Type.String() })),
});
export type AdaptReport = Static<typeof AdaptReport>;

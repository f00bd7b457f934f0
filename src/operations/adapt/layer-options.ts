import { type Static, Type } from '@sinclair/typebox';
import { DEFAULT_GROWTH } from '../../adapt/layers/design.js';
import type { LayerPlan } from '../../adapt/layers/peel.js';
import { InputError } from '../../errors.js';
import { described, oneOf, tag } from '../schema-parts.js';

const MOST_ROWS = 500;

const WallSpacing = Type.Object(
  {
    tag,
    height: Type.Number({ exclusiveMinimum: 0, description: 'The height of the first row.' }),
    growth: Type.Optional(
      Type.Number({
        minimum: 1,
        maximum: 10,
        default: DEFAULT_GROWTH,
        description: 'The ratio of each row to the one below.',
      }),
    ),
    count: Type.Optional(Type.Integer({ minimum: 1, maximum: MOST_ROWS, description: 'The number of rows.' })),
  },
  { additionalProperties: false },
);

export const LayerOptions = Type.Partial(
  Type.Object({
    layers: oneOf(
      ['split', 'keep', 'adapt'] as const,
      'What becomes of wall layers. split: all cells become simplices. keep: quadrilaterals and solids stay as they ' +
        'are. adapt: layers are adapted along the wall, and keep their heights and kinds of cell.',
      'split',
    ),
    keepLayers: Type.Boolean({ default: false, description: 'The same as `layers: keep`.' }),
    wallSpacing: Type.Array(WallSpacing, {
      description:
        'The layer to have on each of some walls: { tag, height, growth, count }, or as text "tag:height:growth:count". ' +
        'The last two may be left out. Its cells are quadrilaterals or prisms under `layers: adapt`, and else simplices.',
    }),
  }),
);
export type LayerOptions = Static<typeof LayerOptions>;

export function planLayers({ layers, keepLayers, wallSpacing = [] }: LayerOptions): LayerPlan {
  const mode = layers ?? (keepLayers ? 'keep' : 'split');
  if (keepLayers && mode !== 'keep') {
    throw new InputError(
      'conflicting-options',
      `Option \`keepLayers\` contradicts \`layers: ${mode}\`. Give one of them.`,
    );
  }
  if (mode === 'keep' && wallSpacing.length > 0) {
    throw new InputError(
      'conflicting-options',
      'Option `wallSpacing` changes layers, so they cannot be kept. Set `layers` to `adapt`.',
    );
  }
  return { mode, spacings: wallSpacing };
}

const LayerState = Type.Object({
  facets: Type.Integer(),
  firstHeight: described(
    Type.Object({ min: Type.Number(), median: Type.Number(), max: Type.Number() }),
    'The heights of the cells on the wall.',
  ),
  count: Type.Integer({ description: 'The rows of the layer, as the median over the facets.' }),
});

/** The report's member on layers. */
export const layerReportProperties = {
  layers: Type.Optional(
    Type.Array(
      Type.Object({ tag: Type.Integer(), name: Type.Optional(Type.String()), before: LayerState, after: LayerState }),
      {
        description: 'Each wall that had a layer or has one now.',
      },
    ),
  ),
};

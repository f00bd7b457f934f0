import { type Static, Type } from '@sinclair/typebox';
import type { CutPlan } from '../../adapt/cut/cut.js';
import { InputError } from '../../errors.js';
import { refuseMissingValues } from '../../mesh/missing-values.js';
import { cellDimension } from '../../mesh/split.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import type { Input } from '../operation.js';
import { tag } from '../schema-parts.js';

const newTag = Type.Integer({ minimum: -(2 ** 31), maximum: 2 ** 31 - 1 });

/** As in Mmg. */
const DEFAULT_TAGS = [3, 2, 10];

export const LevelSetOptions = Type.Partial(
  Type.Object({
    levelSet: Type.String({
      description:
        'A scalar vertex field to cut the mesh along. The cut becomes a smooth inner wall. Unless other options set the ' +
        'sizes, the mesh keeps its own.',
    }),
    levelSetValue: Type.Number({ default: 0, description: 'The value of `levelSet` on the cut.' }),
    levelSetTags: Type.Array(newTag, {
      minItems: 3,
      maxItems: 3,
      default: DEFAULT_TAGS,
      description: 'The tags of the cells below the level, of those above it, and of the facets of the cut.',
    }),
    levelSetRegions: Type.Array(
      Type.Object({ cellTag: tag, below: newTag, above: newTag }, { additionalProperties: false }),
      {
        description:
          'Regions, by number or name, whose two sides get tags of their own. With one tag for both, a region is not cut.',
      },
    ),
    levelSetKeep: Type.Union([Type.Literal('below'), Type.Literal('above')], {
      description: 'Keep only this side of the cut, which then becomes a boundary. Default: both.',
    }),
    levelSetMinPiece: Type.Number({
      exclusiveMinimum: 0,
      exclusiveMaximum: 0.5,
      description: "A piece of either side with less than this share of the mesh's volume goes to the other side.",
    }),
  }),
);
export type LevelSetOptions = Static<typeof LevelSetOptions>;

export function planCut(input: Input, options: LevelSetOptions, context: Context): CutPlan | undefined {
  const { levelSet: field, levelSetValue: value = 0, levelSetRegions: regions = [] } = options;
  if (field === undefined) {
    for (const name of Object.keys(LevelSetOptions.properties).filter((each) => each in options)) {
      context.warn('unused-option', `Option \`${name}\` has no effect without \`levelSet\`.`);
    }
    return undefined;
  }
  checkField(input, field);
  const [below, above, cut] = options.levelSetTags ?? DEFAULT_TAGS;
  if (below === above)
    throw new InputError('invalid-option', `Option \`levelSetTags\` gives both sides the tag ${below}.`);
  const sides = [{ below, above }, ...regions].filter((each) => each.below !== each.above);
  const twoFaced = sides.find((one) => sides.some((other) => one.below === other.above));
  if (twoFaced) {
    throw new InputError(
      'invalid-option',
      `Option \`levelSetRegions\`: the tag ${twoFaced.below} would stand for cells below the level and for cells above it.`,
    );
  }
  return {
    field,
    value,
    tags: { below, above, cut, regions },
    keep: options.levelSetKeep,
    minPiece: options.levelSetMinPiece,
  };
}

function checkField({ mesh, fields }: Input, name: string): void {
  if (cellDimension(mesh) === 2 && mesh.dim === 3) {
    throw new InputError(
      'surface-mesh',
      'Option `levelSet` cuts a plane mesh or a volume mesh, but not a curved surface.',
    );
  }
  const field = fields.get(name);
  if (!field) {
    const known =
      fields.size > 0 ? `The vertex fields are ${[...fields.keys()].map(quote).join(', ')}.` : 'The input has none.';
    throw new InputError(
      'unknown-field',
      `Option \`levelSet\` names ${quote(name)}, which is not a vertex field. ${known}`,
    );
  }
  if (field.width !== 1) {
    throw new InputError(
      'field-width',
      `Option \`levelSet\` needs a scalar field, but ${quote(name)} has ${field.width} components.`,
    );
  }
  refuseMissingValues(field, name, 'levelSet');
}

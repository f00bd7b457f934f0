// The options of `flag`, and the rules that they stand for.
import { type Static, type TSchema, Type } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import type { Dataset } from '../mesh/mesh.js';
import { namedMeasure } from '../scoring/catalogue.js';
import { norm } from '../scoring/estimates.js';
import { countCut, type Cut, dorflerCut, worseSide } from '../scoring/marking.js';
import type { Measure } from '../scoring/measure.js';
import { hasField, requireField, scoringOptions } from './scoring-options.js';

const DEFAULT_DORFLER = 0.5;
const MEASURE_OF_NORM = { Linf: 'valueErrorBound', L2: 'l2Error', H1: 'h1Error', energy: 'energyError' };

const limits = (description: string): TSchema & { static: Record<string, number> | [string, number][] } =>
  Type.Union([Type.Record(Type.String(), Type.Number()), Type.Array(Type.Tuple([Type.String(), Type.Number()]))], {
    description: `${description}, as { measure: limit } or a list of pairs.`,
  });

export const flagOptions = Type.Partial(
  Type.Object(
    {
      tolerance: Type.Number({
        exclusiveMinimum: 0,
        description: 'Refine the cells whose valueErrorBound is above this; see `norm` for other errors.',
      }),
      gradientTolerance: Type.Number({
        exclusiveMinimum: 0,
        description: 'Refine the cells whose gradientErrorBound is above this.',
      }),
      norm: Type.Union([Type.Literal('Linf'), Type.Literal('L2'), Type.Literal('H1'), Type.Literal('energy')], {
        description:
          "With L2, H1 or energy, `tolerance` is for the whole mesh's error in that norm: while it is not met, cells above an equal share are refined. Default: Linf for `tolerance`, L2 for `by`.",
      }),
      floor: limits('Refine the cells where a measure is below its limit'),
      ceiling: limits('Refine the cells where a measure is above its limit'),
      dorfler: Type.Number({
        exclusiveMinimum: 0,
        maximum: 1,
        description: `Refine the fewest cells that hold this share of the sum of squares of \`by\`. Default: ${DEFAULT_DORFLER}, if there is a field and no other rule or metric.`,
      }),
      worst: Type.Integer({ minimum: 0, description: 'Refine this many cells, the worst in `by`.' }),
      by: Type.String({
        description:
          'The measure that `dorfler`, `worst` and `coarsenFraction` rank cells by. Default: the error in `norm`, or edgeShapeEstimate if there is no field.',
      }),
      indicator: Type.String({
        description:
          "The cell field with the solver's own estimate of each cell's error in `norm`, not squared. It takes the place of the estimated error in `tolerance` and `by`, and `norm` is L2 by default. `field`, if given, chooses the edges to split.",
      }),
      coarsenBelow: Type.Number({
        exclusiveMinimum: 0,
        exclusiveMaximum: 1,
        description: 'Coarsen the cells that stay below this share of every tolerance and ceiling.',
      }),
      coarsenFraction: Type.Number({
        minimum: 0,
        maximum: 1,
        description: 'Coarsen this share of the cells, the best in `by`.',
      }),
      ...scoringOptions,
    },
    { additionalProperties: false },
  ),
);
export type FlagOptions = Static<typeof flagOptions>;

export interface Rule {
  /** The option that it comes from. */
  option: keyof FlagOptions;
  flag: 1 | -1;
  measure: Measure;
  /** `cells` lists those that the measure applies to, if that is not all. */
  cut: (values: Float64Array, cells: Int32Array | undefined) => Cut;
}

const RANKING = ['dorfler', 'worst', 'coarsenFraction'] as const;
const REFINING = ['tolerance', 'gradientTolerance', 'floor', 'ceiling', 'dorfler', 'worst'] as const;

/** The rules that refine, in the order in which they count as the reason; then those that coarsen. */
export function rulesOf(input: Dataset, given: FlagOptions, context: Context): Rule[] {
  const options = withDefaultRule(input, given);
  const ranks = RANKING.some((option) => options[option] !== undefined);
  if (options.by !== undefined && !ranks) {
    context.warn('unused-option', 'Option `by` has no effect without `dorfler`, `worst` or `coarsenFraction`.');
  }
  const upper = upperLimits(input, options);
  const rules = [
    ...upper.map(({ refine }) => refine),
    ...pairsOf(options.floor).map(([name, limit]) =>
      fixed('floor', 1, measureNamed(name, 'floor', options), limit, -1),
    ),
    ...(ranks ? rankingRules(input, options) : []),
  ];
  if (options.coarsenBelow === undefined) return rules;
  if (upper.length === 0) {
    throw new InputError('missing-option', 'Option `coarsenBelow` needs a tolerance or a ceiling to be a share of.');
  }
  return [...rules, ...upper.map(({ coarsen }) => coarsen)];
}

function withDefaultRule(input: Dataset, options: FlagOptions): FlagOptions {
  const onlyCoarsens = options.coarsenFraction !== undefined && options.coarsenBelow === undefined;
  if (onlyCoarsens || REFINING.some((option) => options[option] !== undefined)) return options;
  const ranked = (options.indicator ?? options.by ?? options.norm ?? options.field ?? options.hessian) !== undefined;
  if (options.metric !== undefined && !ranked) return { ...options, ceiling: { metricMaxEdgeLength: Math.SQRT2 } };
  if (ranked || hasField(input, options)) return { ...options, dorfler: DEFAULT_DORFLER };
  throw new InputError(
    'missing-option',
    'There is nothing to flag by. Supply a field or a metric, or set one of `floor`, `ceiling`, `dorfler` and `worst`.',
  );
}

/** Stands for the solver's estimate where a measure is named. */
export const INDICATOR = 'indicator';

const errorIn = (normName: keyof typeof MEASURE_OF_NORM, { indicator }: FlagOptions): string =>
  indicator === undefined ? MEASURE_OF_NORM[normName] : INDICATOR;

/** The indicator's values are given. It splits edges as the field's error would, or by their length without a field. */
function measureNamed(name: string, option: string, options: FlagOptions): Measure {
  if (name !== INDICATOR || options.indicator === undefined) return namedMeasure(name, option);
  const hasShape = (options.field ?? options.hessian) !== undefined;
  const like = namedMeasure(hasShape ? MEASURE_OF_NORM[options.norm ?? 'L2'] : 'jacobianCondition', option);
  return { ...like, name };
}

const pairsOf = (option: FlagOptions['floor'] = []): [string, number][] =>
  Array.isArray(option) ? option : Object.entries(option);

const fixed = (option: Rule['option'], flag: 1 | -1, measure: Measure, limit: number, side: 1 | -1): Rule => ({
  option,
  flag,
  measure,
  cut: () => ({ limit, side, ties: 0 }),
});

/** For each limit from above: the rule that refines, and the one that coarsens at `coarsenBelow` times the limit. */
function upperLimits(input: Dataset, options: FlagOptions): { refine: Rule; coarsen: Rule }[] {
  const { norm: normName = options.indicator === undefined ? 'Linf' : 'L2', coarsenBelow = 0 } = options;
  const tolerances = (['tolerance', 'gradientTolerance'] as const).flatMap((option) => {
    const limit = options[option];
    if (limit === undefined) return [];
    if (option === 'gradientTolerance' || options.indicator === undefined)
      requireField(input, options, `Option \`${option}\``);
    return [{ option, name: option === 'tolerance' ? errorIn(normName, options) : 'gradientErrorBound', limit }];
  });
  const ceilings = pairsOf(options.ceiling).map(([name, limit]) => ({ option: 'ceiling' as const, name, limit }));
  return [...tolerances, ...ceilings].map(({ option, name, limit }) => {
    const measure = measureNamed(name, option, options);
    const forWholeMesh = option === 'tolerance' && normName !== 'Linf';
    const perCell = (cells: ArrayLike<number>): number => (forWholeMesh ? limit / Math.sqrt(cells.length) : limit);
    const refine: Rule['cut'] = (values, cells) => ({
      // No cell's error is above the whole mesh's, so once that meets the tolerance, this limit picks none.
      limit: forWholeMesh && norm(values) <= limit ? limit : perCell(cells ?? values),
      side: 1,
      ties: 0,
    });
    const coarsen: Rule['cut'] = (values, cells) => ({
      limit: coarsenBelow * perCell(cells ?? values),
      side: -1,
      ties: 0,
    });
    return {
      refine: { option, flag: 1, measure, cut: refine },
      coarsen: { option: 'coarsenBelow', flag: -1, measure, cut: coarsen },
    };
  });
}

function rankingRules(input: Dataset, options: FlagOptions): Rule[] {
  const { dorfler, worst, coarsenFraction } = options;
  const byError = (options.indicator ?? options.norm) !== undefined || hasField(input, options);
  const measure = measureNamed(
    options.by ?? (byError ? errorIn(options.norm ?? 'L2', options) : 'edgeShapeEstimate'),
    'by',
    options,
  );
  const side = worseSide(measure);
  const rules: Rule[] = [];
  const add = (option: Rule['option'], flag: 1 | -1, cut: Rule['cut']): number =>
    rules.push({ option, flag, measure, cut });
  if (dorfler !== undefined) {
    if (side < 0) {
      throw new InputError(
        'invalid-option',
        `Option \`dorfler\` sums errors, but for ${measure.name} higher is better. Use \`worst\` or \`floor\`.`,
      );
    }
    add('dorfler', 1, (values, cells) => dorflerCut(values, cells, dorfler));
  }
  if (worst !== undefined) add('worst', 1, (values, cells) => countCut(values, cells, worst, side));
  if (coarsenFraction !== undefined) {
    add('coarsenFraction', -1, (values, cells) =>
      countCut(values, cells, Math.round(coarsenFraction * (cells ?? values).length), side > 0 ? -1 : 1),
    );
  }
  return rules;
}

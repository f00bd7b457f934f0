import { type Static, Type } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { LimitError } from '../errors.js';
import { allOfKind, ELEMENT_KINDS, simplexKind } from '../mesh/elements.js';
import { cellDimension } from '../mesh/split.js';
import { namedMeasure } from '../scoring/catalogue.js';
import { errorNorms, ESTIMATE_INPUTS, type Estimates, meshEstimates } from '../scoring/estimates.js';
import { evaluate } from '../scoring/evaluate.js';
import type { Measure } from '../scoring/measure.js';
import { summarise, type Summary } from '../scoring/summary.js';
import { type CellReport, cellsOf, reportCells, VALIDITY, withCellData } from './cell-report.js';
import { defineOperation, type Input, type Outcome } from './operation.js';
import { scoreDetails } from './score-schema.js';
import { defaultMeasures, prepareScoring, requireField, type Scoring, scoringOptions } from './scoring-options.js';

const DEFAULT_BINS = 20;
const DEFAULT_WORST = 10;
/** An answer may hold this many values for each cell that a result mesh may have: about as many bytes as that mesh. */
const VALUES_PER_OUTPUT_CELL = 8;
/** Where only summaries are wanted, about this many values are held at a time. */
const BATCH_VALUES = 2 ** 24;

/** Computed for the report and the estimates, whether or not they are returned. */
const ALWAYS = [VALIDITY, 'volume'];

const optionSchema = Type.Object(
  {
    measures: Type.Optional(
      Type.Union([Type.String(), Type.Array(Type.String(), { minItems: 1 })], {
        description: 'The measures to return. Default: all that the input allows.',
      }),
    ),
    ...scoringOptions,
    tolerance: Type.Optional(
      Type.Number({ exclusiveMinimum: 0, description: 'Count the cells whose valueErrorBound is above this.' }),
    ),
    gradientTolerance: Type.Optional(
      Type.Number({ exclusiveMinimum: 0, description: 'Count the cells whose gradientErrorBound is above this.' }),
    ),
    values: Type.Optional(
      Type.Boolean({ description: "Return each cell's values; false leaves only the summaries. Default: true." }),
    ),
    bins: Type.Optional(
      Type.Integer({ minimum: 1, maximum: 1000, description: `The bins of a histogram. Default: ${DEFAULT_BINS}.` }),
    ),
    worst: Type.Optional(
      Type.Integer({
        minimum: 0,
        maximum: 10_000,
        description: `How many of the worst cells to list for each measure. Default: ${DEFAULT_WORST}.`,
      }),
    ),
  },
  { additionalProperties: false },
);
type Options = Static<typeof optionSchema>;

export interface ScoreDetails extends CellReport {
  aboveTolerance?: { value?: number; gradient?: number };
  estimates: Estimates;
  measures: Record<string, Summary & { values?: Float64Array }>;
}

const TOLERANCES = [
  { option: 'tolerance', member: 'value', name: 'valueErrorBound' },
  { option: 'gradientTolerance', member: 'gradient', name: 'gradientErrorBound' },
] as const;

function chooseMeasures(input: Input, options: Options): Measure[] {
  const names = [options.measures ?? defaultMeasures(input, options).map(({ name }) => name)].flat();
  for (const { option, name } of TOLERANCES) {
    if (options[option] === undefined) continue;
    requireField(input, options, `Option \`${option}\``);
    names.push(name);
  }
  // The mesh-wide time steps come with the bounds on the stiffness matrix.
  if (names.some((name) => name.endsWith('TimeStep'))) names.push('stiffnessEigenvalue');
  return [...new Set(names)].map((name) => namedMeasure(name, 'measures'));
}

function checkSize(cells: number, measures: number, { limits }: Context): void {
  const most = VALUES_PER_OUTPUT_CELL * limits.maxOutputCells;
  if (cells * measures <= most) return;
  throw new LimitError(
    'too-many-values',
    `${measures} measures of ${cells} cells are more than the limit of ${most} values. Name fewer in \`measures\`, or set \`values\` to false.`,
  );
}

/** The summaries, and the arrays of those measures that are returned or needed further on. */
function measureAll(
  scoring: Scoring,
  measures: Measure[],
  { values: keepAll = true, bins = DEFAULT_BINS, worst = DEFAULT_WORST }: Options,
  context: Context,
): { summaries: ScoreDetails['measures']; arrays: Map<string, Float64Array> } {
  const cells = scoring.mesh.cells.kinds.length;
  if (keepAll) checkSize(cells, measures.length, context);
  const names = [...new Set([...measures.map(({ name }) => name), ...ALWAYS])];
  const batch = keepAll ? names.length : Math.ceil(BATCH_VALUES / cells);
  const summaries: ScoreDetails['measures'] = {};
  const arrays = new Map<string, Float64Array>();
  for (let first = 0; first < names.length; first += batch) {
    const some = names.slice(first, first + batch);
    const progress = (fraction: number): void =>
      context.progress('score', (first + fraction * some.length) / names.length);
    evaluate(scoring.problems, some, context, progress).forEach((values, k) => {
      const name = some[k],
        measure = measures.at(first + k);
      if (keepAll || ALWAYS.includes(name) || ESTIMATE_INPUTS.includes(name)) arrays.set(name, values);
      if (!measure) return;
      const summary = summarise(values, cellsOf(measure, scoring), measure.better, { bins, worst });
      summaries[name] = keepAll ? { ...summary, values } : summary;
    });
  }
  return { summaries, arrays };
}

function estimatesOf({ mesh, problems }: Scoring, arrays: Map<string, Float64Array>, context: Context): Estimates {
  if (allOfKind(mesh.cells, simplexKind(cellDimension(mesh)))) return meshEstimates(problems[0], arrays);
  const isLinear = mesh.cells.kinds.every((kind) => ELEMENT_KINDS[kind].name === ELEMENT_KINDS[kind].linear),
    norms = isLinear ? errorNorms(arrays) : {};
  if (ESTIMATE_INPUTS.some((name) => arrays.has(name) && !(name in norms))) {
    context.warn(
      'no-estimates',
      `Mesh-wide estimates${isLinear ? " other than the error's norms" : ''} are left out: they hold only on linear triangles and tetrahedra.`,
    );
  }
  return norms;
}

function countAbove(arrays: Map<string, Float64Array>, options: Options): Pick<ScoreDetails, 'aboveTolerance'> {
  const counts = TOLERANCES.flatMap(({ option, member, name }) => {
    const limit = options[option];
    if (limit === undefined) return [];
    return [[member, arrays.get(name)!.reduce((count, value) => count + Number(value > limit), 0)] as const];
  });
  return counts.length > 0 ? { aboveTolerance: Object.fromEntries(counts) } : {};
}

export const scoreOperation = defineOperation({
  name: 'score',
  summary: 'Give error bounds and quality measures for each cell, their summaries, and estimates for the whole mesh.',
  options: optionSchema,
  details: scoreDetails,
  run(input, options, context): Outcome<ScoreDetails> {
    const measures = chooseMeasures(input, options);
    const scoring = prepareScoring(input, measures, options, context);
    const { summaries, arrays } = measureAll(scoring, measures, options, context);
    const report = reportCells(scoring, measures, arrays.get(VALIDITY)!, context);
    const estimates = estimatesOf(scoring, arrays, context);
    const cellData = (): [string, Float64Array][] => {
      if (options.values === false)
        context.warn('no-values', 'With `values` false, no measure is written to the file.');
      return Object.entries(summaries).flatMap(([name, { values }]) => (values ? [[name, values]] : []));
    };
    return {
      details: { ...report, ...countAbove(arrays, options), estimates, measures: summaries },
      ...withCellData(input, scoring, report, cellData, context),
    };
  },
});

import { Type } from '@sinclair/typebox';
import type { Dataset } from '../mesh/mesh.js';
import { estimatesOf } from '../metric/indicator.js';
import type { Context } from '../runtime/context.js';
import { evaluate } from '../scoring/evaluate.js';
import { type Criterion, edgesToSplit, mark } from '../scoring/marking.js';
import type { Measure } from '../scoring/measure.js';
import { type CellReport, cellsOf, reportCells, VALIDITY, withCellData } from './cell-report.js';
import { type FlagOptions, flagOptions, INDICATOR, rulesOf } from './flag-options.js';
import { defineOperation, type Outcome } from './operation.js';
import { cellReport } from './score-schema.js';
import { prepareScoring } from './scoring-options.js';

export interface FlagDetails extends CellReport {
  counts: { refine: number; keep: number; coarsen: number };
  rules: { option: string; measure: string; flag: 1 | -1; limit: number; cells: number }[];
  flags: Int32Array;
  reasons: Int32Array;
  splitEdges: Int32Array;
}

const details = Type.Object({
  ...cellReport,
  counts: Type.Object({ refine: Type.Integer(), keep: Type.Integer(), coarsen: Type.Integer() }),
  rules: Type.Array(
    Type.Object({
      option: Type.String({ description: 'The option that the rule comes from.' }),
      measure: Type.String(),
      flag: Type.Integer({ description: '1 if it refines, -1 if it coarsens.' }),
      limit: Type.Number({ description: 'The value of the measure at which it cuts.' }),
      cells: Type.Integer({ description: 'How many cells have it as their reason.' }),
    }),
  ),
  flags: Type.Array(Type.Integer(), { description: 'For each cell: refine (1), keep (0) or coarsen (-1).' }),
  reasons: Type.Array(Type.Integer(), { description: 'For each cell, the index in `rules` of its reason, or -1.' }),
  splitEdges: Type.Array(Type.Integer(), {
    description: 'Two numbers for each cell: the vertices of the edge to split, or -1, -1 if it is not refined.',
  }),
});

function tally(values: Int32Array, wanted: number): number {
  let count = 0;
  for (let k = 0; k < values.length; k++) if (values[k] === wanted) count++;
  return count;
}

function indicatorOf(
  input: Dataset,
  { indicator }: FlagOptions,
  used: Measure[],
  context: Context,
): Float64Array | undefined {
  if (indicator === undefined) return undefined;
  if (!used.some(({ name }) => name === INDICATOR))
    context.warn('unused-option', 'Option `indicator` has no effect on the rules in use.');
  return estimatesOf(input, indicator);
}

export const flagOperation = defineOperation({
  name: 'flag',
  summary: 'Mark each cell to be refined, kept or coarsened, with the reason and the edge to split.',
  options: flagOptions,
  details,
  run(input, options, context): Outcome<FlagDetails> {
    const rules = rulesOf(input, options, context);
    const measures = rules.map(({ measure }) => measure);
    const scoring = prepareScoring(input, measures, options, context);
    const names = [...new Set([VALIDITY, ...measures.map(({ name }) => name)])].filter((name) => name !== INDICATOR);
    const arrays = evaluate(scoring.problems, names, context, (fraction) => context.progress('flag', fraction));
    const indicator = indicatorOf(input, options, measures, context);
    const report = reportCells(scoring, measures, arrays[0], context);
    const criteria = rules.map(({ flag, measure, cut }): Criterion => {
      const [values, cells] = [
        measure.name === INDICATOR ? indicator! : arrays[names.indexOf(measure.name)],
        cellsOf(measure, scoring),
      ];
      return { flag, measure, values, cells, ...cut(values, cells) };
    });
    const { flags, causes } = mark(report.cells, criteria);
    const edges = edgesToSplit(scoring.problems, criteria, { flags, causes });
    const cellData = (): [string, ArrayLike<number>][] => [
      ['flag', flags],
      ['flagReason', causes],
      ['splitEdge', edges],
    ];
    return {
      details: {
        ...report,
        counts: { refine: tally(flags, 1), keep: tally(flags, 0), coarsen: tally(flags, -1) },
        rules: criteria.map(({ measure, flag, limit }, k) => {
          return { option: rules[k].option, measure: measure.name, flag, limit, cells: tally(causes, k) };
        }),
        flags,
        reasons: causes,
        splitEdges: edges,
      },
      ...withCellData(input, scoring, report, cellData, context),
    };
  },
});

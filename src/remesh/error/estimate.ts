import type { Context } from '../../context.js';
import { ERROR_MODELS, type Objective } from '../../metric/error-model.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../../tasks.js';
import { cellsOf, type Draft } from '../draft.js';
import { importCells } from '../kernel/drafts.js';
import { withKernel } from '../kernel/kernel.js';
import type { Problem } from '../problem.js';
import { ERROR_CODES, type ErrorMeasure } from './aim.js';

/** A problem that has an `error`, and the draft to measure. With none, it is the input mesh. */
export interface Subject {
  problem: Problem;
  draft?: Draft;
}

const cellCountOf = ({ problem: { background }, draft }: Subject): number =>
  draft ? cellsOf(draft).entity.length : background.cells.length / (background.dim + 1);

interface ErrorJobs extends Subject {
  measures: ErrorMeasure[];
  /** Filled with each cell's largest error over its limit. */
  excess?: Float64Array;
}

export const errorTask: Task<ErrorJobs, number[]> = {
  name: 'error',
  run({ problem, draft, measures, excess }, job) {
    const [from, to] = rangeOf(job, cellCountOf({ problem, draft }));
    return withKernel({ problem, scale: 1 }, (kernel) => {
      if (draft) importCells(kernel, draft, { from, to });
      return measures.map(({ kind, limit = 1 }) => {
        const errors = kernel.collect(to - from, (address) =>
          draft
            ? kernel.call.findErrors(ERROR_CODES[kind], address)
            : kernel.call.findInputErrors(ERROR_CODES[kind], from, to, address),
        );
        for (let k = 0; excess && k < errors.length; k++)
          excess[from + k] = Math.max(excess[from + k], errors[k] / limit);
        return combine(errors, kind);
      });
    });
  },
};

function combine(errors: ArrayLike<number>, kind: Objective): number {
  const { pointwise } = ERROR_MODELS[kind];
  let total = 0;
  for (let k = 0; k < errors.length; k++) total = pointwise ? Math.max(total, errors[k]) : total + errors[k];
  return total;
}

/** The error over the whole mesh in each of these norms. Pointwise ones are the largest of the cells' bounds. */
export function estimateErrors(subject: Subject, kinds: Objective[], context: Context): number[] {
  const measures = kinds.map((kind) => ({ kind }));
  const parts = context.runTasks(errorTask, { ...subject, measures }, rangeCount(cellCountOf(subject)));
  return kinds.map((kind, k) => {
    const { pointwise, power } = ERROR_MODELS[kind];
    return (
      combine(
        parts.map((part) => part[k]),
        kind,
      ) ** (pointwise ? 1 : 1 / power)
    );
  });
}

/** For each cell, the largest of its bounds over its limit. */
export function cellExcess(subject: Subject, measures: ErrorMeasure[], context: Context): Float64Array {
  const excess = jobArray(context, Float64Array, cellCountOf(subject));
  if (measures.length > 0) context.runTasks(errorTask, { ...subject, measures, excess }, rangeCount(excess.length));
  return excess;
}

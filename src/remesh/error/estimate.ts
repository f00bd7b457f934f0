import type { Context } from '../../runtime/context.js';
import { ERROR_MODELS, type Objective } from '../../metric/error-model.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../../runtime/tasks.js';
import { cellsOf, type MeshArrays } from '../mesh-arrays.js';
import { importCells } from '../kernel/exchange.js';
import { withKernel } from '../kernel/kernel.js';
import type { RemeshProblem } from '../problem.js';
import { ERROR_CODES, type ErrorMeasure } from './aim.js';

/** A problem that has an `error`, and the mesh to measure. With none, it is the input mesh. */
export interface Subject {
  problem: RemeshProblem;
  arrays?: MeshArrays;
}

const cellCountOf = ({ problem: { background }, arrays }: Subject): number =>
  arrays ? cellsOf(arrays).entity.length : background.cells.length / (background.dim + 1);

interface ErrorJobs extends Subject {
  measures: ErrorMeasure[];
  /** Filled with each cell's largest error over its limit. */
  excess?: Float64Array;
}

export const errorTask: Task<ErrorJobs, number[]> = {
  name: 'error',
  run({ problem, arrays, measures, excess }, job) {
    const [from, to] = rangeOf(job, cellCountOf({ problem, arrays }));
    return withKernel({ problem, scale: 1 }, (kernel) => {
      if (arrays) importCells(kernel, arrays, { from, to });
      return measures.map(({ kind, limit = 1 }) => {
        const errors = kernel.collect(to - from, (address) =>
          arrays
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

// Each cell's error as the kernel computes it from the recovered derivatives, which holds where the field is smooth.
import { ERROR_MODELS, type Objective } from '../../metric/error-model.js';
import type { Context } from '../../runtime/context.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../../runtime/tasks.js';
import { importCells } from '../kernel/exchange.js';
import { withKernel } from '../kernel/kernel.js';
import { cellsOf, type MeshArrays } from '../mesh-arrays.js';
import type { RemeshProblem } from '../problem.js';
import { ERROR_CODES } from './aim.js';

/** A problem, and the mesh to measure. With none, it is the input mesh. */
export interface Subject {
  problem: RemeshProblem;
  arrays?: MeshArrays;
}

const cellCountOf = ({ problem: { background }, arrays }: Subject): number =>
  arrays ? cellsOf(arrays).entity.length : background.cells.length / (background.dim + 1);

export const errorTask: Task<Subject & { kinds: Objective[]; errors: Float64Array[] }, void> = {
  name: 'error',
  run({ problem, arrays, kinds, errors }, job) {
    const [from, to] = rangeOf(job, errors[0].length);
    withKernel({ problem, scale: 1 }, (kernel) => {
      if (arrays) importCells(kernel, arrays, { from, to });
      kinds.forEach((kind, k) => {
        const find = (address: number): void =>
          arrays
            ? kernel.call.findErrors(ERROR_CODES[kind], address)
            : kernel.call.findInputErrors(ERROR_CODES[kind], from, to, address);
        errors[k].set(kernel.collect(to - from, find), from);
      });
    });
  },
};

/** For each kind, each cell's error: its square, where squares are summed. The problem must have an `error`. */
export function smoothErrors(subject: Subject, kinds: Objective[], context: Context): Float64Array[] {
  const errors = kinds.map(() => jobArray(context, Float64Array, cellCountOf(subject)));
  context.runTasks(errorTask, { ...subject, kinds, errors }, rangeCount(errors[0].length));
  return errors;
}

/** The error over the whole mesh. A pointwise one is the largest of the cells'. */
export function totalError(errors: Float64Array, kind: Objective): number {
  const { pointwise, power } = ERROR_MODELS[kind];
  let total = 0;
  for (let k = 0; k < errors.length; k++) total = pointwise ? Math.max(total, errors[k]) : total + errors[k];
  return pointwise ? total : total ** (1 / power);
}

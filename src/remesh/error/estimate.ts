import type { Context } from '../../context.js';
import { ERROR_MODELS, type Objective } from '../../metric/error-model.js';
import { rangeCount, rangeOf, sharedArray, type Task } from '../../tasks.js';
import { CellError, type CurvedPoints, type ErrorSource } from './cell-error.js';
import type { ErrorMeasure } from './error-objective.js';

export interface CurvedMesh extends CurvedPoints {
  cells: Int32Array;
}

interface ErrorJobs {
  mesh: CurvedMesh;
  layout: Omit<ErrorSource, 'curvature'>;
  measures: ErrorMeasure[];
  /** Filled with each cell's largest error over its limit. */
  excess?: Float64Array;
}

export const errorTask: Task<ErrorJobs, number[]> = {
  name: 'error',
  run({ mesh, layout, measures, excess }, job) {
    const { dim, cells } = mesh;
    const [from, to] = rangeOf(job, cells.length / (dim + 1));
    return measures.map(({ kind, limit = 1 }) => {
      const { pointwise } = ERROR_MODELS[kind];
      const error = new CellError(mesh, layout, kind, pointwise ? 1 : 0);
      let total = 0;
      for (let cell = from, at = (dim + 1) * from; cell < to; cell++, at += dim + 1) {
        error.measure(cells[at], cells[at + 1], cells[at + 2], cells[at + dim]);
        total = pointwise ? Math.max(total, error.value) : total + error.value;
        if (excess) excess[cell] = Math.max(excess[cell], error.value / limit);
      }
      return total;
    });
  },
};

function runJobs(
  mesh: CurvedMesh,
  source: ErrorSource,
  measures: ErrorMeasure[],
  context: Context,
  excess?: Float64Array,
): number[][] {
  const { dim, points, cells, curvature } = mesh,
    { components, hasGradients, width } = source;
  const jobs = {
    mesh: { dim, points, cells, curvature },
    layout: { components, hasGradients, width },
    measures,
    excess,
  };
  return context.runTasks(errorTask, jobs, rangeCount(cells.length / (dim + 1)));
}

/** The error over the whole mesh in each of these norms. Pointwise ones are the largest of the cells' bounds. */
export function estimateErrors(mesh: CurvedMesh, source: ErrorSource, kinds: Objective[], context: Context): number[] {
  const totals = runJobs(
    mesh,
    source,
    kinds.map((kind) => ({ kind })),
    context,
  );
  return kinds.map((kind, k) => {
    const { pointwise, power } = ERROR_MODELS[kind];
    return (
      totals.reduce((total, part) => (pointwise ? Math.max(total, part[k]) : total + part[k]), 0) **
      (pointwise ? 1 : 1 / power)
    );
  });
}

/** For each cell, the largest of its bounds over its limit. */
export function cellExcess(
  mesh: CurvedMesh,
  source: ErrorSource,
  measures: ErrorMeasure[],
  context: Context,
): Float64Array {
  const excess = sharedArray(mesh.cells.length / (mesh.dim + 1));
  runJobs(mesh, source, measures, context, excess);
  return excess;
}

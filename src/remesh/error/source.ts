import { FREEDOM_COLUMN, WEIGHT_COLUMN } from '../../kernel/shared.js';
import { allocate, isShared } from '../../math/arrays.js';
import { tensorWidth } from '../../math/symmetric.js';
import { type Dim, vertexCount } from '../../mesh/mesh.js';
import type { Objective } from '../../metric/error-model.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../../runtime/tasks.js';
import type { Remesher } from '../remesher.js';
import { withKernel } from '../kernel/kernel.js';
import type { ErrorSource, RemeshProblem } from '../problem.js';
import { ERROR_CODES } from './aim.js';

/** Nodal tensors of the input mesh. Each Hessian counts with its weight. */
export interface ErrorFields {
  hessians: Float64Array[];
  gradients?: Float64Array[];
  weights: number[];
  diffusion?: Float64Array;
}

/** Where a unit cell's error is within this factor of the usual, the error shapes the metric; elsewhere a limit does. */
const FREE_RANGE = 4;
const MEDIAN_SAMPLES = 2000;

export function errorSource(dim: Dim, { hessians, gradients, weights, diffusion }: ErrorFields): ErrorSource {
  const size = tensorWidth(dim),
    stride = size + dim,
    vertices = hessians[0].length / size;
  const width = stride * hessians.length + (diffusion ? size : 0) + 2;
  const derivatives = allocate(Float64Array, width * vertices, isShared(hessians[0]));
  const fill = (column: number, values: Float64Array, count: number, weight: number): void => {
    for (let v = 0; v < vertices; v++)
      for (let k = 0; k < count; k++) derivatives[width * v + column + k] = weight * values[count * v + k];
  };
  hessians.forEach((hessian, k) => fill(stride * k, hessian, size, weights[k]));
  gradients?.forEach((gradient, k) => fill(stride * k + size, gradient, dim, weights[k]));
  if (diffusion) fill(stride * hessians.length, diffusion, size, 1);
  return { components: hessians.length, hasGradients: gradients !== undefined, width, derivatives };
}

/**
 * Fills in the last two columns. The weight makes a usual cell's error 1, and holds it down where `minSize` forbids
 * the refinement that it calls for. Freedom is 1 where vertices may be traded by error, and 0 where a limit or the
 * gradation set the density. Returns false if there is no error to work on.
 */
export function weighAgainstMetric(
  source: ErrorSource,
  kind: Objective,
  { problem, arrays, scale, context }: Remesher,
): boolean {
  const { derivatives, width } = source,
    ideal = jobArray(context, Float64Array, vertexCount(problem.background));
  context.runTasks(
    unitErrorTask,
    { problem: { ...problem, error: source }, scale, kind, ideal },
    rangeCount(ideal.length),
  );
  const { dim, cells } = problem.background;
  const samples = Float64Array.from(
    { length: MEDIAN_SAMPLES },
    (_, k) =>
      ideal[cells[(dim + 1) * arrays.backgroundCell[Math.floor((k * arrays.backgroundCell.length) / MEDIAN_SAMPLES)]]],
  ).sort();
  const usual = Math.max(samples[MEDIAN_SAMPLES / 2], samples[0.9 * MEDIAN_SAMPLES] / FREE_RANGE);
  if (!(usual > 0 && usual < Infinity)) return false;
  for (let v = 0; v < ideal.length; v++) {
    const ratio = ideal[v] / usual;
    derivatives[width * (v + 1) + WEIGHT_COLUMN] = 1 / (usual * Math.max(1, ratio / FREE_RANGE));
    derivatives[width * (v + 1) + FREEDOM_COLUMN] = ratio > 1 / FREE_RANGE && ratio < FREE_RANGE ? 1 : 0;
  }
  return true;
}

/** Makes each cell's error count as it is. */
export function weighEvenly({ derivatives, width }: ErrorSource): void {
  for (let at = width + WEIGHT_COLUMN; at < derivatives.length; at += width) derivatives[at] = 1;
}

/** Fills `ideal` with the error, at each input vertex, of a cell that is regular with unit edges in the metric. */
export const unitErrorTask: Task<
  { problem: RemeshProblem; scale: number; kind: Objective; ideal: Float64Array },
  void
> = {
  name: 'unit-error',
  run({ problem, scale, kind, ideal }, job) {
    const [from, to] = rangeOf(job, ideal.length);
    withKernel({ problem, scale }, (kernel) => {
      const find = (address: number): void => kernel.call.findUnitCellErrors(ERROR_CODES[kind], from, to, address);
      ideal.set(kernel.collect(to - from, find), from);
    });
  },
};

// The error's data as the kernel reads it: one row for each input vertex.
import { FREEDOM_COLUMN, WEIGHT_COLUMN } from '../../kernel/shared.js';
import { allocate, isShared } from '../../math/arrays.js';
import { tensorWidth } from '../../math/symmetric.js';
import type { Dim } from '../../mesh/mesh.js';
import type { ErrorField } from '../../metric/error-field.js';
import type { Objective } from '../../metric/error-model.js';
import { rangeOf, type Task } from '../../runtime/tasks.js';
import { withKernel } from '../kernel/kernel.js';
import type { ErrorSource, RemeshProblem } from '../problem.js';
import { ERROR_CODES } from './aim.js';

/** How one pass counts the error, at each input vertex. */
export interface PassWeights {
  /** Multiplies a cell's error. */
  weight: Float64Array;
  /** 1 where vertices may be traded by error, and 0 where the metric alone sets the density. */
  freedom: Uint8Array;
}

/** Packs new rows. Without the weights of a pass, each cell's error counts as it is. */
export function errorSource(
  dim: Dim,
  { hessians, gradients, weights, diffusion }: Pick<ErrorField, 'hessians' | 'gradients' | 'weights' | 'diffusion'>,
  pass?: PassWeights,
): ErrorSource {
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
  for (let v = 0; v < vertices; v++) {
    derivatives[width * (v + 1) + WEIGHT_COLUMN] = pass ? pass.weight[v] : 1;
    derivatives[width * (v + 1) + FREEDOM_COLUMN] = pass ? pass.freedom[v] : 0;
  }
  return { components: hessians.length, hasGradients: gradients !== undefined, width, derivatives };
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

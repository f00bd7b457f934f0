// The error's data as the kernel reads it: one row for each vertex of the opened input mesh.
import { BORDER_COLUMN, FREEDOM_COLUMN, REGION_COLUMN, WEIGHT_COLUMN } from '../../kernel/shared.js';
import { allocate, isShared } from '../../math/arrays.js';
import { tensorWidth } from '../../math/symmetric.js';
import { vertexCount } from '../../mesh/mesh.js';
import type { ErrorField } from '../../metric/error-field.js';
import type { Objective } from '../../metric/error-model.js';
import { boundPairs } from '../../metric/size-bounds.js';
import { acrossBorders, withCopies } from '../../recovery/regions.js';
import { rangeOf, type Task } from '../../runtime/tasks.js';
import { withKernel } from '../kernel/kernel.js';
import type { ErrorSource, RemeshProblem } from '../problem.js';
import { ERROR_CODES } from './aim.js';

/** How one pass counts the error, at each vertex of the opened mesh. */
export interface PassWeights {
  /** Multiplies a cell's error. */
  weight: Float64Array;
  /** 1 where vertices may be traded by error, and 0 where the metric alone sets the density. */
  freedom?: Uint8Array;
}

export type KernelField = Pick<
  ErrorField,
  'opened' | 'hessians' | 'gradients' | 'weights' | 'diffusion' | 'sizeBounds'
>;

/** The problem with new rows for the error. Without the weights of a pass, each cell's error counts as it is. */
export function withError(problem: RemeshProblem, field: KernelField, pass?: PassWeights): RemeshProblem {
  const { opened } = field,
    { dim, points, cells } = opened;
  const error = errorSource(field, isShared(problem.metric), pass);
  if (!error.twoSided) return { ...problem, error };
  const metric = withCopies(opened, problem.metric, tensorWidth(dim));
  return { ...problem, error, metric, background: { ...problem.background, points, cells } };
}

function errorSource(
  { opened, hessians, gradients, weights, diffusion, sizeBounds }: KernelField,
  shared: boolean,
  pass?: PassWeights,
): ErrorSource {
  const { dim, cells, cellTags } = opened,
    size = tensorWidth(dim),
    vertices = vertexCount(opened);
  const across = opened.copied.length > 0 ? acrossBorders(opened) : undefined,
    sides = across ? [undefined, across] : [undefined];
  const components = sides.length * hessians.length;
  const width =
    (size + dim) * components +
    (diffusion ? sides.length * size : 0) +
    (sizeBounds ? 2 : 0) -
    (across ? REGION_COLUMN : WEIGHT_COLUMN);
  const derivatives = allocate(Float64Array, width * vertices, shared);
  let column = 0;
  const append = (values: Float64Array | undefined, count: number, weight: number, side?: Int32Array): void => {
    for (let v = 0; values && v < vertices; v++) {
      const from = count * (side ? side[v] : v);
      for (let k = 0; k < count; k++) derivatives[width * v + column + k] = weight * values[from + k];
    }
    column += count;
  };
  for (const side of sides) {
    hessians.forEach((hessian, k) => {
      append(hessian, size, weights[k], side);
      append(gradients?.[k], dim, weights[k], side);
    });
  }
  if (diffusion) for (const side of sides) append(diffusion, size, 1, side);
  if (sizeBounds) append(withCopies(opened, boundPairs(sizeBounds), 2), 2, 1);
  for (let v = 0; v < vertices; v++) {
    derivatives[width * (v + 1) + WEIGHT_COLUMN] = pass ? pass.weight[v] : 1;
    derivatives[width * (v + 1) + FREEDOM_COLUMN] = pass?.freedom ? pass.freedom[v] : 0;
    if (across) derivatives[width * (v + 1) + BORDER_COLUMN] = Number(across[v] !== v);
  }
  if (across)
    cells.forEach((v, at) => (derivatives[width * (v + 1) + REGION_COLUMN] = cellTags![Math.floor(at / (dim + 1))]));
  return { components, hasGradients: gradients !== undefined, twoSided: across !== undefined, width, derivatives };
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

import { Eigen, tensorWidth } from '../../math/symmetric.js';
import type { Dim } from '../../mesh/mesh.js';
import type { Objective } from '../../metric/error-model.js';
import type { Draft } from '../draft.js';
import type { Problem } from '../problem.js';
import { CellError, componentWidth, type ErrorSource } from './cell-error.js';

/** Nodal tensors of the input mesh. Each Hessian counts with its weight. */
export interface ErrorFields {
  hessians: Float64Array[];
  gradients?: Float64Array[];
  weights: number[];
  diffusion?: Float64Array;
}

/** Each row ends with these two. */
export const WEIGHT_COLUMN = -2;
export const FREEDOM_COLUMN = -1;

/** Where a unit cell's error is within this factor of the usual, the error shapes the metric; elsewhere a limit does. */
const FREE_RANGE = 4;
const MEDIAN_SAMPLES = 2000;

const REGULAR_SIMPLEX = {
  2: [
    [0, 0],
    [1, 0],
    [0.5, Math.sqrt(0.75)],
  ],
  3: [
    [0, 0, 0],
    [1, 0, 0],
    [0.5, Math.sqrt(0.75), 0],
    [0.5, Math.sqrt(1 / 12), Math.sqrt(2 / 3)],
  ],
};

export function errorSource(dim: Dim, { hessians, gradients, weights, diffusion }: ErrorFields): ErrorSource {
  const size = tensorWidth(dim),
    stride = componentWidth(dim),
    vertices = hessians[0].length / size;
  const width = stride * hessians.length + (diffusion ? size : 0) + 2;
  const curvature = new Float64Array(width * vertices);
  const fill = (column: number, values: Float64Array, count: number, weight: number): void => {
    for (let v = 0; v < vertices; v++)
      for (let k = 0; k < count; k++) curvature[width * v + column + k] = weight * values[count * v + k];
  };
  hessians.forEach((hessian, k) => fill(stride * k, hessian, size, weights[k]));
  gradients?.forEach((gradient, k) => fill(stride * k + size, gradient, dim, weights[k]));
  if (diffusion) fill(stride * hessians.length, diffusion, size, 1);
  return { components: hessians.length, hasGradients: gradients !== undefined, width, curvature };
}

/**
 * Fills in the last two columns. The weight makes a usual cell's error 1, and holds it down where `minSize` forbids
 * the refinement that it calls for. Freedom is 1 where vertices may be traded by error, and 0 where a limit or the
 * gradation set the density. Returns false if there is no error to work on.
 */
export function weighAgainstMetric(
  source: ErrorSource,
  objective: Objective,
  problem: Problem,
  draft: Draft,
  scale: number,
): boolean {
  const { curvature, width } = source;
  const ideal = unitCellErrors(source, objective, problem, scale);
  const { dim, cells } = problem.background;
  const samples = Float64Array.from(
    { length: MEDIAN_SAMPLES },
    (_, k) => ideal[cells[(dim + 1) * draft.host[Math.floor((k * draft.host.length) / MEDIAN_SAMPLES)]]],
  ).sort();
  const usual = Math.max(samples[MEDIAN_SAMPLES / 2], samples[0.9 * MEDIAN_SAMPLES] / FREE_RANGE);
  if (!(usual > 0 && usual < Infinity)) return false;
  for (let v = 0; v < ideal.length; v++) {
    const ratio = ideal[v] / usual;
    curvature[width * (v + 1) + WEIGHT_COLUMN] = 1 / (usual * Math.max(1, ratio / FREE_RANGE));
    curvature[width * (v + 1) + FREEDOM_COLUMN] = ratio > 1 / FREE_RANGE && ratio < FREE_RANGE ? 1 : 0;
  }
  return true;
}

/** Makes each cell's error count as it is. */
export function weighEvenly({ curvature, width }: ErrorSource): void {
  for (let at = width + WEIGHT_COLUMN; at < curvature.length; at += width) curvature[at] = 1;
}

/** At each input vertex, the error of a cell that is regular with unit edges in the metric. */
function unitCellErrors(
  source: ErrorSource,
  objective: Objective,
  { background: { dim }, logMetric }: Problem,
  scale: number,
): Float64Array {
  const { width } = source;
  const cell = { dim, points: new Float64Array(dim * (dim + 1)), curvature: new Float64Array(width * (dim + 1)) };
  const error = new CellError(cell, { ...source, hasGradients: false }, objective, 0),
    eigen = new Eigen(dim);
  const corners = REGULAR_SIMPLEX[dim];
  const errors = new Float64Array(source.curvature.length / width);
  for (let v = 0; v < errors.length; v++) {
    eigen.decompose(logMetric, tensorWidth(dim) * v);
    cell.points.fill(0);
    for (let k = 0; k < dim; k++) {
      const size = Math.exp(-eigen.values[k] / 2) / Math.sqrt(scale);
      for (let i = 1; i <= dim; i++) {
        for (let axis = 0; axis < dim; axis++)
          cell.points[dim * i + axis] += size * corners[i][k] * eigen.vectors[dim * k + axis];
      }
    }
    for (let i = 0; i <= dim; i++)
      for (let k = 0; k < width; k++) cell.curvature[width * i + k] = source.curvature[width * v + k];
    error.measure(0, 1, 2, 3);
    errors[v] = error.value;
  }
  return errors;
}

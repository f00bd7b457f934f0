import { pickRows } from '../math/arrays.js';
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import type { Dim } from '../mesh/mesh.js';
import { SIMPLEX_EDGES } from '../mesh/simplex.js';
import type { Scaled } from './problem.js';
import { cellsOf } from './mesh-arrays.js';
import { importCells } from './kernel/exchange.js';
import { withKernel } from './kernel/kernel.js';

/** Cell k has the points (dim + 1) k and on. */
export interface SampledCells {
  points: Float64Array;
  metric: Float64Array;
}

/** Up to `most` cells, spread evenly from the `first` on. */
export function sampleCells({ problem, arrays, scale }: Scaled, most: number, first: number = 0): SampledCells {
  const { dim } = arrays,
    { nodes, entity } = cellsOf(arrays);
  const count = Math.min(most, entity.length - first);
  const order = new Int32Array(count).map((_, k) => first + Math.floor((k * (entity.length - first)) / count));
  const metric = withKernel({ problem: { ...problem, error: undefined }, scale }, (kernel) => {
    importCells(kernel, arrays, { from: 0, to: count, order });
    return kernel.collect(tensorWidth(dim) * (dim + 1) * count, (to) => kernel.call.findMetrics(to)).slice();
  });
  return { points: pickRows(arrays.points, dim, pickRows(nodes, dim + 1, order)), metric };
}

const LENGTH_SAMPLES = 200;

/** The metric lengths of the edges of one of the sampled cells. */
export function lengthsOf(dim: Dim, { points, metric }: SampledCells, cell: number): number[] {
  const ends = SIMPLEX_EDGES[dim],
    lengths: number[] = [];
  for (let k = 0; k < ends.length; k += 2) {
    const a = (dim + 1) * cell + ends[k],
      b = (dim + 1) * cell + ends[k + 1];
    const product =
      edgeForm(dim, metric, tensorWidth(dim) * a, points, a, b) *
      edgeForm(dim, metric, tensorWidth(dim) * b, points, a, b);
    lengths.push(Math.sqrt(Math.sqrt(product)) || 0);
  }
  return lengths;
}

/** The metric lengths of the edges of each of some cells. */
export function sampleLengths(subject: Scaled): number[][] {
  const { dim } = subject.arrays,
    sample = sampleCells(subject, LENGTH_SAMPLES);
  return Array.from({ length: sample.points.length / (dim * (dim + 1)) }, (_, cell) => lengthsOf(dim, sample, cell));
}

import { pickRows } from '../math/arrays.js';
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import { SIMPLEX_EDGES } from '../mesh/simplex.js';
import type { Course } from './course.js';
import { cellsOf, type Draft } from './draft.js';
import { importCells } from './kernel/drafts.js';
import { withKernel } from './kernel/kernel.js';
import type { Problem } from './problem.js';

/**
 * The corners of up to `most` cells, spread evenly from the `first` on, and the metric at them. Sampled cell k has points
 * (dim + 1) k and on.
 */
export function sampleCells(
  { problem, draft, scale }: Pick<Course, 'problem' | 'draft' | 'scale'>,
  most: number,
  first: number = 0,
): { points: Float64Array; metric: Float64Array } {
  const { dim } = draft,
    { nodes, entity } = cellsOf(draft);
  const count = Math.min(most, entity.length - first);
  const order = new Int32Array(count).map((_, k) => first + Math.floor((k * (entity.length - first)) / count));
  const metric = withKernel({ problem: { ...problem, error: undefined }, scale }, (kernel) => {
    importCells(kernel, draft, { from: 0, to: count, order });
    return kernel.collect(tensorWidth(dim) * (dim + 1) * count, (to) => kernel.call.findMetrics(to)).slice();
  });
  return { points: pickRows(draft.points, dim, pickRows(nodes, dim + 1, order)), metric };
}

const LENGTH_SAMPLES = 200;

/** The metric lengths of the edges of each of some cells. */
export function sampleLengths(problem: Problem, draft: Draft, scale: number): number[][] {
  const { dim } = draft,
    { points, metric } = sampleCells({ problem, draft, scale }, LENGTH_SAMPLES);
  const width = dim + 1,
    ends = SIMPLEX_EDGES[dim];
  const squared = (a: number, b: number): number => edgeForm(dim, metric, tensorWidth(dim) * a, points, a, b);
  return Array.from({ length: points.length / (dim * width) }, (_, cell) =>
    Array.from({ length: ends.length / 2 }, (_, k) => {
      const [a, b] = [width * cell + ends[2 * k], width * cell + ends[2 * k + 1]];
      return (squared(a, b) * squared(b, a)) ** 0.25 || 0;
    }),
  );
}

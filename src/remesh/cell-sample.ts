import { pickRows } from '../math/arrays.js';
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import { SIMPLEX_EDGES } from '../mesh/simplex.js';
import { cellsOf, type Draft } from './draft.js';
import { importPoints } from './kernel/drafts.js';
import { withKernel } from './kernel/kernel.js';
import type { Problem } from './problem.js';

/** The corners of up to `most` cells, spread evenly through the draft. Sampled cell k has points (dim + 1) k and on. */
export function sampleCells(
  problem: Problem,
  draft: Draft,
  scale: number,
  most: number,
): { points: Float64Array; metric: Float64Array } {
  const { dim } = draft,
    { nodes, entity } = cellsOf(draft),
    count = Math.min(most, entity.length);
  const picked = new Int32Array(count).map((_, k) => Math.floor((k * entity.length) / count));
  const vertices = pickRows(nodes, dim + 1, picked),
    points = pickRows(draft.points, dim, vertices);
  return withKernel({ problem: { ...problem, error: undefined }, scale }, (kernel) => {
    importPoints(kernel, { points, host: pickRows(draft.host, 1, vertices) });
    return {
      points,
      metric: kernel.collect(tensorWidth(dim) * vertices.length, (to) => kernel.call.exportMetrics(to)),
    };
  });
}

const LENGTH_SAMPLES = 200;

/** The metric lengths of the edges of each of some cells. */
export function sampleLengths(problem: Problem, draft: Draft, scale: number): number[][] {
  const { dim } = draft,
    { points, metric } = sampleCells(problem, draft, scale, LENGTH_SAMPLES);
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

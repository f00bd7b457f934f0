import { pickRows } from '../math/arrays.js';
import { SIMPLEX_EDGES } from '../mesh/simplex.js';
import { cellsOf, type Draft } from './draft.js';
import type { Problem } from './problem.js';
import { SampledPoints } from './sampled-points.js';

/** The corners of up to `most` cells, spread evenly through the draft. Sampled cell k has points (dim + 1) k and on. */
export function sampleCells(problem: Problem, draft: Draft, scale: number, most: number): SampledPoints {
  const { nodes, entity } = cellsOf(draft),
    count = Math.min(most, entity.length);
  const picked = new Int32Array(count).map((_, k) => Math.floor((k * entity.length) / count));
  const vertices = pickRows(nodes, draft.dim + 1, picked);
  const corners = { points: pickRows(draft.points, draft.dim, vertices), host: pickRows(draft.host, 1, vertices) };
  return new SampledPoints({ ...problem, error: undefined }, corners, scale);
}

const LENGTH_SAMPLES = 200;

/** The metric lengths of the edges of each of some cells. */
export function sampleLengths(problem: Problem, draft: Draft, scale: number): number[][] {
  const sample = sampleCells(problem, draft, scale, LENGTH_SAMPLES),
    width = draft.dim + 1,
    ends = SIMPLEX_EDGES[draft.dim];
  return Array.from({ length: sample.density.length / width }, (_, cell) =>
    Array.from(
      { length: ends.length / 2 },
      (_, k) => sample.length4(width * cell + ends[2 * k], width * cell + ends[2 * k + 1]) ** 0.25 || 0,
    ),
  );
}

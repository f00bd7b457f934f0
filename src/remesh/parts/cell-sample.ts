import { pickRows } from '../../math/arrays.js';
import { cellsOf, type Draft } from '../draft.js';
import type { Problem } from '../problem.js';
import { SampledPoints } from '../sampled-points.js';

/** The corners of up to `most` cells, spread evenly through the draft. Sampled cell k has points (dim + 1) k and on. */
export function sampleCells(problem: Problem, draft: Draft, scale: number, most: number): SampledPoints {
  const { nodes, entity } = cellsOf(draft),
    count = Math.min(most, entity.length);
  const picked = new Int32Array(count).map((_, k) => Math.floor((k * entity.length) / count));
  const vertices = pickRows(nodes, draft.dim + 1, picked);
  const corners = { points: pickRows(draft.points, draft.dim, vertices), host: pickRows(draft.host, 1, vertices) };
  return new SampledPoints({ ...problem, error: undefined }, corners, scale);
}

import { edgeForm, tensorWidth } from '../math/symmetric.js';
import { verticesAroundVertices } from '../mesh/adjacency.js';
import { CellShape } from './distortion.js';
import { cellsOf, type Draft } from './draft.js';
import type { Problem } from './problem.js';
import { SampledPoints } from './sampled-points.js';

export interface Fit {
  edgeLength: { min: number; mean: number; max: number; inRange: number };
  quality: { min: number; mean: number };
}

/** How well a draft fits the problem's metric times `scale`. */
export function measureFit(problem: Problem, draft: Draft, scale: number): Fit {
  const sampled = new SampledPoints(problem, draft, scale);
  const { nodes } = cellsOf(draft);
  return { edgeLength: measureEdges(sampled, nodes), quality: measureCells(sampled, nodes) };
}

function measureEdges({ dim, points, metric, host }: SampledPoints, cells: Int32Array): Fit['edgeLength'] {
  const { starts, items } = verticesAroundVertices(cells, dim + 1, host.length);
  const width = tensorWidth(dim);
  let min = Infinity,
    max = 0,
    sum = 0,
    inRange = 0;
  for (let a = 0; a < host.length; a++) {
    for (let k = starts[a]; k < starts[a + 1]; k++) {
      const b = items[k];
      if (b < a) continue;
      const atA = Math.sqrt(edgeForm(dim, metric, width * a, points, a, b)),
        atB = Math.sqrt(edgeForm(dim, metric, width * b, points, a, b));
      // The logarithmic mean, to fourth order.
      const length = (atA + atB + 4 * Math.sqrt(atA * atB)) / 6 || 0;
      if (length < min) min = length;
      if (length > max) max = length;
      if (length >= Math.SQRT1_2 && length <= Math.SQRT2) inRange++;
      sum += length;
    }
  }
  return { min, mean: (2 * sum) / items.length, max, inRange: (2 * inRange) / items.length };
}

function measureCells(sampled: SampledPoints, cells: Int32Array): Fit['quality'] {
  const { dim } = sampled,
    shape = new CellShape(sampled);
  let min = 1,
    sum = 0;
  for (let at = 0; at < cells.length; at += dim + 1) {
    if (dim === 2) shape.triangle(cells[at], cells[at + 1], cells[at + 2]);
    else shape.tetrahedron(cells[at], cells[at + 1], cells[at + 2], cells[at + 3]);
    const quality = 1 / (dim === 2 ? shape.distortion : Math.cbrt(shape.distortion * shape.distortion));
    if (quality < min) min = quality;
    sum += quality;
  }
  return { min, mean: (sum * (dim + 1)) / cells.length };
}

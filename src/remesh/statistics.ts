import type { Context } from '../context.js';
import { edgeForm, tensorWidth } from '../math/symmetric.js';
import { type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { rangeCount, rangeOf, sharedArray, type Task } from '../tasks.js';
import { CellShape } from './distortion.js';
import { cellsOf, type Draft } from './draft.js';
import type { Problem } from './problem.js';
import { SampledPoints, type Samples } from './sampled-points.js';

export interface Fit {
  edgeLength: { min: number; mean: number; max: number; inRange: number };
  quality: { min: number; mean: number };
}

/** A draft's cells, with the problem's tensors at its vertices. */
export interface SampledMesh extends Samples {
  cells: Int32Array;
}

export const sampleTask: Task<{ problem: Problem; host: Int32Array; scale: number; into: Samples }, undefined> = {
  name: 'sample',
  run({ problem, host, scale, into }, job) {
    const [from, to] = rangeOf(job, host.length);
    const points = into.points.subarray(into.dim * from, into.dim * to);
    const sampled = new SampledPoints(problem, { points, host: host.subarray(from, to) }, scale);
    for (const name of ['metric', 'density', 'curvature'] as const)
      into[name].set(sampled[name], (from * sampled[name].length) / (to - from));
  },
};

export function sampleDraft(problem: Problem, draft: Draft, scale: number, context: Context): SampledMesh {
  const { dim, points, host } = draft;
  const [metric, density, curvature] = [tensorWidth(dim), 1, problem.error?.width ?? 0].map((width) =>
    sharedArray(width * host.length),
  );
  const into = { dim, points, metric, density, curvature };
  context.runTasks(sampleTask, { problem, host, scale, into }, rangeCount(host.length));
  return { ...into, cells: cellsOf(draft).nodes };
}

interface Tally {
  min: number;
  max: number;
  sum: number;
  count: number;
  inRange: number;
}

export const fitTask: Task<{ mesh: SampledMesh; around: VertexLists }, { edges: Tally; cells: Tally }> = {
  name: 'fit',
  run: ({ mesh, around }, job) => ({
    edges: tallyEdges(mesh, around, ...rangeOf(job, mesh.density.length)),
    cells: tallyCells(mesh, ...rangeOf(job, mesh.cells.length / (mesh.dim + 1))),
  }),
};

/** How well a mesh fits its metric. */
export function measureFit(mesh: SampledMesh, context: Context): Fit {
  const { dim, cells, density } = mesh;
  const around = verticesAroundVertices(cells, dim + 1, density.length);
  const parts = context.runTasks(
    fitTask,
    { mesh, around },
    rangeCount(Math.max(density.length, cells.length / (dim + 1))),
  );
  const [lengths, qualities] = [parts.map((part) => part.edges), parts.map((part) => part.cells)].map((tallies) => {
    const total = (name: keyof Tally): number => tallies.reduce((sum, tally) => sum + tally[name], 0);
    const [min, max] = [Math.min(...tallies.map((tally) => tally.min)), Math.max(...tallies.map((tally) => tally.max))];
    return { min, mean: total('sum') / total('count'), max, inRange: total('inRange') / total('count') };
  });
  return { edgeLength: lengths, quality: { min: qualities.min, mean: qualities.mean } };
}

function tallyEdges({ dim, points, metric }: Samples, { starts, items }: VertexLists, from: number, to: number): Tally {
  const width = tensorWidth(dim);
  let min = Infinity,
    max = 0,
    sum = 0,
    count = 0,
    inRange = 0;
  for (let a = from; a < to; a++) {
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
      count++;
    }
  }
  return { min, max, sum, count, inRange };
}

function tallyCells(mesh: SampledMesh, from: number, to: number): Tally {
  const { dim, cells } = mesh,
    shape = new CellShape(mesh);
  let min = 1,
    sum = 0;
  for (let at = (dim + 1) * from; at < (dim + 1) * to; at += dim + 1) {
    if (dim === 2) shape.triangle(cells[at], cells[at + 1], cells[at + 2]);
    else shape.tetrahedron(cells[at], cells[at + 1], cells[at + 2], cells[at + 3]);
    const quality = 1 / (dim === 2 ? shape.distortion : Math.cbrt(shape.distortion * shape.distortion));
    if (quality < min) min = quality;
    sum += quality;
  }
  return { min, max: 1, sum, count: Math.max(0, to - from), inRange: 0 };
}

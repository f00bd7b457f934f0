import type { Context } from '../context.js';
import { RANGE_SHIFT, rangeCount, rangeOf, type Task } from '../tasks.js';
import type { Course } from './course.js';
import { cellsOf, type Draft } from './draft.js';
import { importDraft } from './kernel/drafts.js';
import { withKernel } from './kernel/kernel.js';
import { extractCells } from './parts/division.js';

export interface Fit {
  edgeLength: { min: number; mean: number; max: number; inRange: number };
  quality: { min: number; mean: number };
}

/** The places in a tally of the kernel's. */
const [LEAST, MOST, SUM, COUNT, IN_RANGE] = [0, 1, 2, 3, 4];
const TALLY_WIDTH = 5;

/** The cells at the vertices of range r are `cells[starts[r]]` up to `cells[starts[r + 1]]`. */
interface Surroundings {
  starts: Int32Array;
  cells: Int32Array;
}

/** Tallies the edges, and the cells, that begin at one range of vertices. */
export const fitTask: Task<Pick<Course, 'problem' | 'draft' | 'scale'> & Surroundings, Float64Array[]> = {
  name: 'fit',
  run: ({ problem, draft, scale, starts, cells }, job) =>
    withKernel({ problem, scale }, (kernel) => {
      importDraft(kernel, extractCells(draft, cells.subarray(starts[job], starts[job + 1])));
      const [lengths, qualities] = [0, 1].map(() => kernel.put(new Float64Array(TALLY_WIDTH)));
      kernel.call.tallyFit(...rangeOf(job, draft.rank.length), lengths, qualities);
      return [lengths, qualities].map((tally) => kernel.take<Float64Array>(Float64Array, tally, TALLY_WIDTH));
    }),
};

/** How well a mesh fits its metric. */
export function measureFit({ problem, draft, scale }: Course, context: Context): Fit {
  const jobs = rangeCount(draft.rank.length);
  const parts = context.runTasks(fitTask, { problem, draft, scale, ...surroundings(draft, jobs) }, jobs);
  const [edgeLength, quality] = [0, 1].map((kind) => {
    const tallies = parts.map((part) => part[kind]).filter((tally) => tally[COUNT] > 0);
    const column = (place: number): number[] => tallies.map((tally) => tally[place]);
    const total = (place: number): number => column(place).reduce((sum, one) => sum + one);
    return {
      min: Math.min(...column(LEAST)),
      mean: total(SUM) / total(COUNT),
      max: Math.max(...column(MOST)),
      inRange: total(IN_RANGE) / total(COUNT),
    };
  });
  return { edgeLength, quality: { min: Math.min(1, quality.min), mean: quality.mean } };
}

function surroundings(draft: Draft, ranges: number): Surroundings {
  const { nodes } = cellsOf(draft),
    width = draft.dim + 1;
  const starts = new Int32Array(ranges + 2);
  const visit = (cells?: Int32Array): void => {
    const lastCell = new Int32Array(ranges).fill(-1);
    for (let at = 0, cell = 0; at < nodes.length; cell++) {
      for (let i = 0; i < width; i++) {
        const range = nodes[at++] >> RANGE_SHIFT;
        if (lastCell[range] === cell) continue;
        lastCell[range] = cell;
        if (cells) cells[starts[range + 1]++] = cell;
        else starts[range + 2]++;
      }
    }
  };
  visit();
  for (let range = 0; range <= ranges; range++) starts[range + 1] += starts[range];
  const cells = new Int32Array(starts[ranges + 1]);
  visit(cells);
  return { starts, cells };
}

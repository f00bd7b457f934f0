import type { Context } from '../runtime/context.js';
import { cellsAtRanges, type RangeLists } from '../mesh/ranges.js';
import { rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import type { Scaled } from './remesher.js';
import { cellsOf } from './mesh-arrays.js';
import { importCells } from './kernel/exchange.js';
import { withKernel } from './kernel/kernel.js';

export interface Fit {
  edgeLength: { min: number; mean: number; max: number; inRange: number };
  quality: { min: number; mean: number };
}

/** The places in a tally of the kernel's. */
const [LEAST, MOST, SUM, COUNT, IN_RANGE] = [0, 1, 2, 3, 4];
const TALLY_WIDTH = 5;

/** Tallies the edges, and the cells, that begin at one range of vertices. */
export const fitTask: Task<Scaled & RangeLists, Float64Array[]> = {
  name: 'fit',
  run: ({ problem, arrays, scale, starts, items }, job) =>
    withKernel({ problem, scale }, (kernel) => {
      importCells(kernel, arrays, { from: starts[job], to: starts[job + 1], order: items });
      const [lengths, qualities] = [0, 1].map(() => kernel.put(new Float64Array(TALLY_WIDTH)));
      kernel.call.tallyFit(...rangeOf(job, arrays.classDim.length), lengths, qualities);
      return [lengths, qualities].map((tally) => kernel.view<Float64Array>(Float64Array, tally, TALLY_WIDTH).slice());
    }),
};

/** How well a mesh fits its metric. */
export function measureFit({ problem, arrays, scale }: Scaled, context: Context): Fit {
  const jobs = rangeCount(arrays.classDim.length);
  const lists = cellsAtRanges(cellsOf(arrays).nodes, arrays.dim + 1, jobs, context);
  const parts = context.runTasks(fitTask, { problem, arrays, scale, ...lists }, jobs);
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

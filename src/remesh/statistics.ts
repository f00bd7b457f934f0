import type { Context } from '../runtime/context.js';
import { TALLY_COUNT, TALLY_IN_RANGE, TALLY_LEAST, TALLY_MOST, TALLY_SUM, TALLY_WIDTH } from '../kernel/shared.js';
import { cellsAtRanges, type RangeLists } from '../mesh/ranges.js';
import { rangeCount, rangeOf, type Task } from '../runtime/tasks.js';
import type { Scaled } from './problem.js';
import { cellsOf } from './mesh-arrays.js';
import { importCells } from './kernel/exchange.js';
import { withKernel } from './kernel/kernel.js';

export interface Fit {
  edgeLength: { min: number; mean: number; max: number; inRange: number };
  quality: { min: number; mean: number };
}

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
  const lists = cellsAtRanges(cellsOf(arrays).nodes, arrays.cellDim + 1, jobs, context);
  const parts = context.runTasks(fitTask, { problem, arrays, scale, ...lists }, jobs);
  const [edgeLength, quality] = [0, 1].map((kind) => {
    const tallies = parts.map((part) => part[kind]).filter((tally) => tally[TALLY_COUNT] > 0);
    const column = (place: number): number[] => tallies.map((tally) => tally[place]);
    const total = (place: number): number => column(place).reduce((sum, one) => sum + one);
    return {
      min: Math.min(...column(TALLY_LEAST)),
      mean: total(TALLY_SUM) / total(TALLY_COUNT),
      max: Math.max(...column(TALLY_MOST)),
      inRange: total(TALLY_IN_RANGE) / total(TALLY_COUNT),
    };
  });
  return { edgeLength, quality: { min: Math.min(1, quality.min), mean: quality.mean } };
}

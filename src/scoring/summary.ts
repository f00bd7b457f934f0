import { pickRows } from '../math/arrays.js';
import { INFINITE } from './evaluate.js';
import type { Measure } from './measure.js';

export interface Histogram {
  scale: 'linear' | 'log';
  /** One more than `counts`. A bin holds its lower edge; the last one holds both. */
  edges: number[];
  counts: number[];
}

export interface Summary {
  min: number;
  max: number;
  /** Of the finite values, like the histogram. */
  mean: number;
  /** How many cells have an infinite value. */
  infinite: number;
  /** How many cells the measure does not apply to. They count in nothing else here. */
  notApplicable: number;
  histogram: Histogram;
  /** The worst first. */
  worst: { cell: number; value: number }[];
}

export interface SummarySettings {
  bins: number;
  worst: number;
}

/** Values that span more than this factor are binned by their logarithm. */
const LOG_SPAN = 100;

/** `cells` lists those that the measure applies to, if that is not all. */
export function summarise(
  all: Float64Array,
  cells: Int32Array | undefined,
  better: Measure['better'],
  settings: SummarySettings,
): Summary {
  const values = cells ? pickRows(all, 1, cells) : all;
  let low = INFINITE,
    high = -INFINITE,
    min = Infinity,
    max = -Infinity,
    sum = 0,
    infinite = 0;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value < min) min = value;
    if (value > max) max = value;
    if (Math.abs(value) === INFINITE) infinite++;
    else {
      sum += value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  const count = values.length - infinite;
  return {
    min,
    max,
    mean: count > 0 ? Math.min(high, Math.max(low, sum / count)) : max,
    infinite,
    notApplicable: all.length - values.length,
    histogram: count > 0 ? histogram(values, low, high, settings.bins) : { scale: 'linear', edges: [], counts: [] },
    worst: worstCells(values, better, settings.worst).map((k) => ({ cell: cells ? cells[k] : k, value: values[k] })),
  };
}

function histogram(values: Float64Array, low: number, high: number, wanted: number): Histogram {
  const log = low > 0 && high > LOG_SPAN * low;
  // Values that differ by round-off alone share one bin.
  const bins = high - low <= 1e-12 * Math.max(high, -low) ? 1 : wanted;
  const [from, to] = log ? [Math.log(low), Math.log(high)] : [low, high];
  const edges = Float64Array.from({ length: bins + 1 }, (_, k) => {
    const edge = from + ((to - from) * k) / bins;
    return k === 0 ? low : k === bins ? high : log ? Math.exp(edge) : edge;
  });
  const counts = new Int32Array(bins);
  for (let k = 0, bin = 0; k < values.length; k++) {
    const value = values[k];
    if (Math.abs(value) === INFINITE) continue;
    // Neighbouring cells have similar values, so the search starts from the last bin.
    while (value < edges[bin]) bin--;
    while (bin < bins - 1 && value >= edges[bin + 1]) bin++;
    counts[bin]++;
  }
  return { scale: log ? 'log' : 'linear', edges: Array.from(edges), counts: Array.from(counts) };
}

/** The places of the `count` worst values, the worst first; of equal ones, the earlier. */
function worstCells(values: Float64Array, better: Measure['better'], count: number): number[] {
  if (count === 0) return [];
  const sign = better === 'lower' ? 1 : -1;
  const kept: number[] = [];
  const prune = (): void => {
    kept.sort((a, b) => sign * (values[b] - values[a]) || a - b);
    kept.length = Math.min(kept.length, count);
  };
  let bar = -Infinity;
  for (let k = 0; k < values.length; k++) {
    if (sign * values[k] <= bar || kept.push(k) < 2 * count + 64) continue;
    prune();
    bar = sign * values[kept[count - 1]];
  }
  prune();
  return kept;
}

/** The numbers below `count` that pass the test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const found = new Int32Array(count);
  let end = 0;
  for (let index = 0; index < count; index++) if (test(index)) found[end++] = index;
  return found.slice(0, end);
}

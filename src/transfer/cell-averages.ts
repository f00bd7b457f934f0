import type { CheckedMesh, Field, Fields } from '../mesh/mesh.js';
import { isMissing } from '../mesh/missing-values.js';
import { clamp } from './bounds.js';

/** A region that is not among this many nearest cells is not nearby, and the search gives up. */
const MAX_SEARCH = 2000;

/** Averages cell fields over the overlaps of one target cell after another. */
export class CellAverages {
  private readonly pairs: [Field, Float64Array][];
  private readonly sourceCells: number[] = [];
  private readonly weights: number[] = [];
  private count = 0;

  constructor(fields: Fields, averages: Fields) {
    this.pairs = [...fields].map(([name, field]) => [field, averages.get(name)!.values]);
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  add(sourceCell: number, weight: number): void {
    this.sourceCells[this.count] = sourceCell;
    this.weights[this.count++] = weight;
  }

  /** Gives a target cell the average of what was added, and starts afresh. */
  finish(cell: number): void {
    for (const [field, averages] of this.pairs) {
      const { width, values } = field,
        labelled = field.integer ? this.commonestLabel(field) : -1;
      for (let k = 0; k < width; k++)
        averages[width * cell + k] = labelled < 0 ? this.mean(field, k) : values[width * labelled + k];
    }
    this.count = 0;
  }

  /** The mean over the part that has data, unless that is the lesser part. */
  private mean({ width, values, fillValue }: Field, k: number): number {
    const { sourceCells, weights, count } = this;
    let total = 0,
      gap = 0,
      missing = NaN;
    for (let n = 0; n < count; n++) {
      const value = values[width * sourceCells[n] + k];
      if (isMissing(value, fillValue)) [gap, missing] = [gap + weights[n], value];
      else total += weights[n];
    }
    if (gap > total) return missing;
    let sum = -0,
      low = Infinity,
      high = -Infinity;
    for (let n = 0; n < count; n++) {
      const value = values[width * sourceCells[n] + k];
      if (gap > 0 && isMissing(value, fillValue)) continue;
      sum += (weights[n] / total) * value;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return clamp(sum, low, high);
  }

  /** A source cell with the label that covers most. */
  private commonestLabel({ width, values }: Field): number {
    const totals = new Map<number | string, number>();
    let best = 0,
      most = -1;
    for (let n = 0; n < this.count; n++) {
      const at = width * this.sourceCells[n],
        label = width === 1 ? values[at] : values.subarray(at, at + width).join();
      const total = (totals.get(label) ?? 0) + this.weights[n];
      totals.set(label, total);
      if (total > most) [best, most] = [n, total];
    }
    return this.sourceCells[best];
  }
}

/** The cell with a tag that is the fewest steps from `start`, or `start` if there is none nearby. */
export function nearestOfRegion({ dim, cellTags, neighbours }: CheckedMesh, start: number, tag: number): number {
  const seen = new Set([start]);
  for (const cell of seen) {
    if (cellTags[cell] === tag) return cell;
    for (let i = 0; i <= dim && seen.size < MAX_SEARCH; i++) {
      if (neighbours[(dim + 1) * cell + i] >= 0) seen.add(neighbours[(dim + 1) * cell + i]);
    }
  }
  return start;
}

import type { CheckedMesh, Field, Fields } from '../mesh/mesh.js';
import { clamp } from './bounds.js';

/** A region that is not among this many nearest cells is not nearby, and the search gives up. */
const MAX_SEARCH = 2000;

/** Averages cell fields over the overlaps of one target cell after another. */
export class CellAverages {
  private readonly pairs: [Field, Float64Array][];
  private readonly sourceCells: number[] = [];
  private readonly volumes: number[] = [];
  private count = 0;

  constructor(fields: Fields, averages: Fields) {
    this.pairs = [...fields].map(([name, field]) => [field, averages.get(name)!.values]);
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  add(sourceCell: number, volume: number): void {
    this.sourceCells[this.count] = sourceCell;
    this.volumes[this.count++] = volume;
  }

  /** Gives a target cell the average of what was added, and starts afresh. */
  finish(cell: number): void {
    const { sourceCells, volumes, count } = this;
    let total = 0;
    for (let n = 0; n < count; n++) total += volumes[n];
    for (let f = 0; f < this.pairs.length; f++) {
      const { width, values } = this.pairs[f][0],
        averages = this.pairs[f][1];
      for (let k = 0; k < width; k++) {
        let sum = -0,
          low = Infinity,
          high = -Infinity;
        for (let n = 0; n < count; n++) {
          const value = values[width * sourceCells[n] + k];
          sum += (volumes[n] / total) * value;
          low = Math.min(low, value);
          high = Math.max(high, value);
        }
        averages[width * cell + k] = clamp(sum, low, high);
      }
    }
    this.count = 0;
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

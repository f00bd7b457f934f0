// Decides which cells to refine or coarsen, from the values of measures.
import { pickRows } from '../math/arrays.js';
import { Cell } from './cell.js';
import { INFINITE } from './evaluate.js';
import { type Measure, valueOf } from './measure.js';
import type { ScoringProblem } from './problem.js';
import { chooseEdge } from './split-edge.js';

/** Picks the cells whose value is above a limit (`side` 1) or below it (-1), and `ties` of those at it. */
export interface Cut {
  limit: number;
  side: 1 | -1;
  ties: number;
}

export const worseSide = ({ better }: Measure): 1 | -1 => (better === 'lower' ? 1 : -1);

/** The values of the listed cells (or of all), times `side`, rising. */
function ranked(values: Float64Array, cells: Int32Array | undefined, side: 1 | -1): Float64Array {
  return (cells ? pickRows(values, 1, cells) : values).map((value) => side * value).sort();
}

function cutAt(sorted: Float64Array, count: number, side: 1 | -1): Cut {
  const first = Math.max(0, sorted.length - count);
  if (first === sorted.length) return { limit: side * sorted[first - 1], side, ties: 0 };
  return { limit: side * sorted[first], side, ties: sorted.lastIndexOf(sorted[first]) - first + 1 };
}

/** The `count` cells that are farthest to one side. */
export const countCut = (values: Float64Array, cells: Int32Array | undefined, count: number, side: 1 | -1): Cut =>
  cutAt(ranked(values, cells, side), count, side);

/** Dörfler's rule: the fewest cells whose squares make up `fraction` of the sum, and all that are infinite. */
export function dorflerCut(values: Float64Array, cells: Int32Array | undefined, fraction: number): Cut {
  const sorted = ranked(values, cells, 1);
  const finiteCount = sorted.findLastIndex((value) => value < INFINITE) + 1;
  const scale = sorted[finiteCount - 1] || 1;
  let sum = 0;
  for (let k = 0; k < finiteCount; k++) sum += (sorted[k] / scale) ** 2;
  // Summing what is left out, from the smallest up, makes a fraction of 1 leave out only zeros.
  const allowed = (1 - fraction) * sum * (1 + 1e-12);
  let leftOut = 0;
  for (let rest = 0; leftOut < finiteCount; leftOut++) {
    rest += (sorted[leftOut] / scale) ** 2;
    if (rest > allowed || (rest === sum && sum > 0)) break;
  }
  return cutAt(sorted, sorted.length - leftOut, 1);
}

export interface Criterion extends Cut {
  flag: 1 | -1;
  measure: Measure;
  values: Float64Array;
  /** The cells that the measure applies to, if that is not all. */
  cells: Int32Array | undefined;
}

export interface Marks {
  flags: Int32Array;
  /** For each cell, the criterion that flagged it, or -1. */
  causes: Int32Array;
}

/** Visits the cells that a criterion picks. Coarsening takes ties from the far end, where refining has not. */
function forEachPicked({ flag, values, cells, limit, side, ties }: Criterion, visit: (cell: number) => void): void {
  for (let k = 0, count = (cells ?? values).length; k < count; k++) {
    const place = flag > 0 ? k : count - 1 - k,
      cell = cells ? cells[place] : place;
    if (side * values[cell] > side * limit || (values[cell] === limit && ties-- > 0)) visit(cell);
  }
}

/**
 * A cell is refined for the first refining criterion that picks it. Failing that, it is coarsened if every coarsening
 * criterion picks it, since coarsening must harm none of them.
 */
export function mark(count: number, criteria: Criterion[]): Marks {
  const flags = new Int32Array(count),
    causes = new Int32Array(count).fill(-1),
    votes = new Uint8Array(count);
  criteria.forEach((criterion, k) => {
    forEachPicked(criterion, (cell) => {
      if (criterion.flag < 0) votes[cell]++;
      else if (causes[cell] < 0) causes[cell] = k;
    });
  });
  const first = criteria.findIndex(({ flag }) => flag < 0),
    needed = criteria.filter(({ flag }) => flag < 0).length;
  for (let cell = 0; cell < count; cell++) {
    if (causes[cell] >= 0) flags[cell] = 1;
    else if (needed > 0 && votes[cell] === needed) {
      flags[cell] = -1;
      causes[cell] = first;
    }
  }
  return { flags, causes };
}

/** Two vertices for each cell: the edge to split, or -1, -1. Of several fields, the one that fares worst decides. */
export function edgesToSplit(problems: ScoringProblem[], criteria: Criterion[], { flags, causes }: Marks): Int32Array {
  const cursors = problems.map((problem) => new Cell(problem));
  const edges = new Int32Array(2 * flags.length).fill(-1);
  for (let index = 0; index < flags.length; index++) {
    if (flags[index] !== 1) continue;
    const { measure } = criteria[causes[index]];
    let deciding = cursors[0],
      worst = -Infinity;
    for (const cell of cursors) {
      cell.load(index);
      const badness = cursors.length > 1 ? worseSide(measure) * valueOf(measure, cell) : 0;
      if (badness <= worst) continue;
      worst = badness;
      deciding = cell;
    }
    chooseEdge(deciding, measure.split ?? 'length', edges, 2 * index);
  }
  return edges;
}

import { jobArray, RANGE_SHIFT, type Team } from '../runtime/tasks.js';

/** The cells at the vertices of range r, rising, are `items[starts[r]]` up to `items[starts[r + 1]]`. */
export interface RangeLists {
  starts: Int32Array;
  items: Int32Array;
}

/** Lets a job that has one range of vertices see all the cells round them. */
export function cellsAtRanges(nodes: Int32Array, width: number, ranges: number, team: Team): RangeLists {
  const starts = new Int32Array(ranges + 2);
  visitRanges(nodes, width, starts.subarray(2));
  for (let range = 0; range <= ranges; range++) starts[range + 1] += starts[range];
  const items = jobArray(team, Int32Array, starts[ranges + 1]);
  visitRanges(nodes, width, starts.subarray(1), items);
  return { starts, items };
}

/** Counts each cell at each of its ranges, and lists it if there is a list. */
function visitRanges(nodes: Int32Array, width: number, counts: Int32Array, items?: Int32Array): void {
  for (let at = 0, cell = 0; at < nodes.length; at += width, cell++) {
    const a = nodes[at] >> RANGE_SHIFT,
      b = nodes[at + 1] >> RANGE_SHIFT,
      c = nodes[at + 2] >> RANGE_SHIFT,
      d = nodes[at + width - 1] >> RANGE_SHIFT;
    note(counts, items, a, cell);
    if (b !== a) note(counts, items, b, cell);
    if (c !== a && c !== b) note(counts, items, c, cell);
    if (d !== a && d !== b && d !== c) note(counts, items, d, cell);
  }
}

function note(counts: Int32Array, items: Int32Array | undefined, range: number, cell: number): void {
  const at = counts[range]++;
  if (items) items[at] = cell;
}

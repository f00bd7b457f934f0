import type { Context } from '../../runtime/context.js';
import { jobArray, rangeCount, rangeOf, type Task } from '../../runtime/tasks.js';
import { cellsOf, type MeshArrays, type Simplices } from '../mesh-arrays.js';
import { type Counts, type MeshPart, SHARED, type SimplexRange } from './part.js';
import { type Partition, partOfCell } from './partition.js';

/** Simplices by part. Those of part p are `order[starts[p]]` up to `order[starts[p + 1]]`, for each of the `starts`. */
interface Sorted {
  order: Int32Array;
  starts: Int32Array[];
}

/** What is not yet settled of a mesh, in parts that can be changed apart from one another. */
export interface Division {
  arrays: MeshArrays;
  settled: Counts;
  count: number;
  /** With several parts. For each vertex: one more than its part, or SHARED. */
  owner?: Uint16Array;
  /** With several parts, by dimension from 1. The simplices of "part" `count` have only vertices that are held. */
  sorted?: Sorted[];
}

export function divide(arrays: MeshArrays, settled: Counts, parts: Partition | undefined, context: Context): Division {
  if (!parts) return { arrays, settled, count: 1 };
  const { dim, cellDim, points } = arrays,
    { count } = parts;
  const first = settled.simplices[cellDim - 1],
    order = jobArray(context, Int32Array, cellsOf(arrays).entity.length - first);
  const owner = jobArray(context, Uint16Array, arrays.classDim.length);
  // The two sides of a periodic pair change together, so they wait for the band.
  for (const matches of arrays.matches ?? []) for (const v of matches) owner[v] = SHARED;
  const jobs = { dim, cellDim, points, nodes: cellsOf(arrays).nodes, first, parts, order, owner };
  const starts = context.runTasks(assignTask, jobs, rangeCount(order.length));
  const lower = arrays.simplices
    .slice(0, -1)
    .map((simplices, k) => sortByOwner(simplices, k + 2, settled.simplices[k], settled.vertices, owner, count));
  return { arrays, settled, count, owner, sorted: [...lower, { order, starts }] };
}

interface AssignJobs extends Pick<MeshArrays, 'dim' | 'cellDim' | 'points'> {
  nodes: Int32Array;
  first: number;
  parts: Partition;
  order: Int32Array;
  owner: Uint16Array;
}

/** Sorts one range of cells by part, and finds the owners of their vertices. Returns the `starts`. */
export const assignTask: Task<AssignJobs, Int32Array> = {
  name: 'assign',
  run({ dim, cellDim, points, nodes, first, parts: { root, count }, order, owner }, job) {
    const [from, to] = rangeOf(job, order.length);
    const partOf = new Uint16Array(to - from);
    for (let k = 0, cell = first + from; k < partOf.length; k++, cell++) {
      const claim = (partOf[k] = partOfCell(root, dim, cellDim, points, nodes, cell)) + 1;
      for (let at = (cellDim + 1) * cell, end = at + cellDim; at <= end; at++) {
        // In whatever order the jobs come, a vertex ends with its one claim or SHARED.
        const v = nodes[at],
          earlier = owner[v] || Atomics.compareExchange(owner, v, 0, claim);
        if (earlier !== 0 && earlier !== claim) owner[v] = SHARED;
      }
    }
    return sortInto(order, from, partOf, first + from, count);
  },
};

/** A facet or ridge goes with any vertex that one part has alone. With none it cannot change, and stays behind. */
function sortByOwner(
  { nodes, entity }: Simplices,
  width: number,
  first: number,
  firstVertex: number,
  owner: Uint16Array,
  count: number,
): Sorted {
  const partOf = new Uint16Array(entity.length - first).fill(count);
  for (let at = width * first; at < nodes.length; at++)
    if (nodes[at] >= firstVertex && owner[nodes[at]] !== SHARED)
      partOf[((at / width) | 0) - first] = owner[nodes[at]] - 1;
  const order = new Int32Array(partOf.length);
  return { order, starts: [sortInto(order, 0, partOf, first, count)] };
}

/** Writes the numbers from `first` on into `order` from `at` on, by their parts. */
function sortInto(order: Int32Array, at: number, partOf: Uint16Array, first: number, count: number): Int32Array {
  const starts = new Int32Array(count + 3);
  starts[0] = starts[1] = at;
  for (let k = 0; k < partOf.length; k++) starts[partOf[k] + 2]++;
  for (let part = 0; part <= count; part++) starts[part + 2] += starts[part + 1];
  for (let k = 0; k < partOf.length; k++) order[starts[partOf[k] + 1]++] = first + k;
  return starts;
}

export function partOf({ arrays, settled, owner, sorted }: Division, part: number): MeshPart {
  const ranges = arrays.simplices.map(
    ({ entity }, k): SimplexRange[] =>
      sorted?.[k].starts.map((starts) => ({ from: starts[part], to: starts[part + 1], order: sorted[k].order })) ?? [
        { from: settled.simplices[k], to: entity.length },
      ],
  );
  return { arrays, ranges, settled: settled.vertices, owner };
}

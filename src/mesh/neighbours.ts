// A side is `(dim + 1) * cell + i`: that opposite the cell's vertex i.
import { InputError } from '../errors.js';
import { jobArray, ONE_THREAD, rangeCount, rangeOf, type Task, type Team } from '../runtime/tasks.js';
import type { Dim } from './mesh.js';
import { cellsAtRanges, type RangeLists } from './ranges.js';
import { SIMPLEX_SIDES } from './simplex.js';

/** Hears of sides that a sound mesh does not have. */
export interface SideFaults {
  /** A third cell has a side that two others share. */
  crowded(side: number, twin: number, thirdCell: number): void;
  /** Two cells run through their shared side in the same direction: if both are positive, they lie on one side of it. */
  sameDirection?(side: number, twin: number): void;
}

/** The `neighbours` of a CheckedMesh. Unless told otherwise, refuses a side that more than two cells share. */
export function cellNeighbours(
  dim: Dim,
  cells: Int32Array,
  vertices: number,
  faults: SideFaults = refuseCrowding(dim),
  team: Team = ONE_THREAD,
): Int32Array {
  const neighbours = jobArray(team, Int32Array, cells.length),
    ranges = rangeCount(vertices);
  const jobs = { dim, cells, vertices, neighbours, ...cellsAtRanges(cells, dim + 1, ranges, team) };
  for (const found of team.runTasks(neighbourTask, jobs, ranges)) {
    for (let k = 0; k < found.length; k += 3) {
      if (found[k + 2] < 0) faults.sameDirection?.(found[k], found[k + 1]);
      else faults.crowded(found[k], found[k + 1], found[k + 2]);
    }
  }
  return neighbours;
}

interface NeighbourJobs extends RangeLists {
  dim: Dim;
  cells: Int32Array;
  vertices: number;
  neighbours: Int32Array;
}

/** Each vertex has this many slots for the sides that begin at it, so that a sweep stays in the cache. */
const SLOT_BITS = { 2: 3, 3: 5 };
/** Then double hashing takes over from linear probing, or the hub of a fan would crowd the table. */
const LINEAR_PROBES = 8;
const MOST_KEPT_SLOTS = 2 ** 21;
let keptSlots = new Int32Array(0);

function emptySlots(least: number): Int32Array {
  const size = 2 ** Math.ceil(Math.log2(least));
  if (size > MOST_KEPT_SLOTS) return new Int32Array(size).fill(-1);
  if (size > keptSlots.length) keptSlots = new Int32Array(size);
  return keptSlots.subarray(0, size).fill(-1);
}

/**
 * Matches the sides whose lowest vertex lies in one range, in a hash table of `4 * cell + i`. Returns a side, its twin
 * and the third cell or -1 for each fault.
 */
export const neighbourTask: Task<NeighbourJobs, number[]> = {
  name: 'neighbours',
  run({ dim, cells, vertices, neighbours, starts, items }, job) {
    const [from, to] = rangeOf(job, vertices);
    const width = dim + 1,
      sides = SIMPLEX_SIDES[dim],
      bits = SLOT_BITS[dim];
    const slots = emptySlots(Math.max((to - from) << bits, width * (starts[job + 1] - starts[job]) + 1)),
      mask = slots.length - 1;
    const faults: number[] = [];
    for (let k = starts[job], end = starts[job + 1]; k < end; k++) {
      const cell = items[k],
        base = width * cell;
      for (let i = 0; i < width; i++) {
        const a = cells[base + sides[dim * i]],
          b = cells[base + sides[dim * i + 1]],
          c = cells[base + sides[dim * i + dim - 1]];
        const low = Math.min(a, b, c);
        if (low < from || low >= to) continue;
        const hash = Math.imul(Math.imul(a ^ b ^ (dim === 3 ? c : 0), 0x9e3779b1) + Math.max(a, b, c), 0x85ebca6b);
        const leap = (hash >>> 8) | 1;
        let slot = ((low - from) << bits) | (hash >>> (32 - bits)),
          match = DIFFERENT;
        for (let tries = 0; slots[slot] >= 0; slot = (slot + (++tries < LINEAR_PROBES ? 1 : leap)) & mask)
          if ((match = compareSide(dim, cells, sides, slots[slot], a, b, c)) !== DIFFERENT) break;
        neighbours[base + i] = -1;
        if (match === DIFFERENT) {
          slots[slot] = 4 * cell + i;
          continue;
        }
        const other = slots[slot] >> 2,
          twin = width * other + (slots[slot] & 3);
        if (neighbours[twin] >= 0 || match === ALONG) faults.push(base + i, twin, neighbours[twin]);
        if (neighbours[twin] >= 0) continue;
        neighbours[twin] = cell;
        neighbours[base + i] = other;
      }
    }
    return faults;
  },
};

const DIFFERENT: number = 0,
  AGAINST = 1,
  ALONG = 2;

/** How the side of an entry runs beside a, b, c. In 2D, c repeats b. */
function compareSide(
  dim: Dim,
  cells: Int32Array,
  sides: Int8Array,
  entry: number,
  a: number,
  b: number,
  c: number,
): number {
  const base = (dim + 1) * (entry >> 2),
    at = dim * (entry & 3);
  const p = cells[base + sides[at]],
    q = cells[base + sides[at + 1]];
  if (dim === 2) return p === b && q === a ? AGAINST : p === a && q === b ? ALONG : DIFFERENT;
  const r = cells[base + sides[at + 2]];
  if ((p ^ q ^ r) !== (a ^ b ^ c)) return DIFFERENT;
  if ((p === a && q === c) || (p === c && q === b) || (p === b && q === a)) return AGAINST;
  return (p === a && q === b) || (p === b && q === c) || (p === c && q === a) ? ALONG : DIFFERENT;
}

const refuseCrowding = (dim: Dim): SideFaults => ({
  crowded(side, twin, thirdCell) {
    const cells = [Math.floor(twin / (dim + 1)), thirdCell, Math.floor(side / (dim + 1))];
    throw new InputError(
      'non-manifold-mesh',
      `The mesh is not manifold: cells ${cells.join(', ')} all share one side.`,
    );
  },
});

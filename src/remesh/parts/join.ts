// Pieces are joined so that all that is final comes first: what was settled before, then the cores. The seams and the
// bands round them come last, where the next round of jobs can replace them without moving the rest.
import type { Context } from '../../runtime/context.js';
import { ALL_WORK, BAND, CORE, ON_POOR_CELL, RIM, SEAM } from '../../kernel/shared.js';
import { allocateLike, type ArrayType, type NumberArray, pickRows } from '../../math/arrays.js';
import type { Task } from '../../runtime/tasks.js';
import {
  type MeshArrays,
  mapSimplexArrays,
  mapVertexArrays,
  type Simplices,
  VERTEX_ARRAYS,
  type VertexArrays,
  widthOf,
} from '../mesh-arrays.js';
import { type Division, partOf } from './division.js';
import type { Counts, Piece } from './part.js';

/** Where one piece goes. */
interface Place {
  core: Counts;
  band: Counts;
  /** The new numbers of its vertices on the seam. */
  seam: Int32Array;
}

/** What lies between the pieces and is in none of them, under new numbers. */
interface Between {
  vertices: VertexArrays;
  simplices: Simplices[];
  matches?: Int32Array[];
  seams: Int32Array[];
}

/** `inPlace` lets it overwrite what was not settled of the division's mesh. That must have come from a join. */
export function joinPieces(
  division: Division,
  pieces: Piece[],
  inPlace: boolean,
  context: Context,
): { arrays: MeshArrays; settled: Counts } {
  let end = division.settled;
  const append = (vertices: number, simplices: (k: number) => number): Counts => {
    const start = end;
    end = { vertices: start.vertices + vertices, simplices: start.simplices.map((count, k) => count + simplices(k)) };
    return start;
  };
  const cores = pieces.map(({ zones, inBand, simplices }) =>
    append(zones[CORE + 1] - zones[CORE], (k) => simplices[k].entity.length - inBand[k]),
  );
  const between = findBetween(division, pieces, end.vertices);
  const settled = append(between.vertices.classDim.length, (k) => between.simplices[k].entity.length);
  const bands = pieces.map(({ zones, inBand }) => append(zones[BAND + 1] - zones[BAND], (k) => inBand[k]));

  const arrays = resized(division, settled, end, inPlace, context);
  copyVertices(between.vertices, 0, between.vertices.classDim.length, arrays, settled.vertices);
  between.simplices.forEach(({ nodes, entity, frozen }, k) => {
    arrays.simplices[k].nodes.set(nodes, (k + 2) * settled.simplices[k]);
    arrays.simplices[k].entity.set(entity, settled.simplices[k]);
    arrays.simplices[k].frozen.set(frozen, settled.simplices[k]);
  });
  const places = pieces.map((_, p) => ({ core: cores[p], band: bands[p], seam: between.seams[p] }));
  context.runTasks(joinTask, { arrays, pieces, places }, pieces.length);
  const [{ matches }] = pieces,
    numbers = matches && newNumbers(pieces[0], places[0]);
  return {
    arrays: { ...arrays, matches: matches?.map((list) => list.map((v) => numbers![v])) ?? between.matches },
    settled,
  };
}

function findBetween(division: Division, pieces: Piece[], firstNumber: number): Between {
  const { arrays, count, sorted } = division;
  const numbers = new Map<number, number>();
  const seams = pieces.map(({ zones, origin }) =>
    origin.slice(zones[SEAM], zones[SEAM + 1]).map((v) => {
      if (!numbers.has(v)) numbers.set(v, firstNumber + numbers.size);
      return numbers.get(v)!;
    }),
  );
  const rows = Int32Array.from(numbers.keys());
  const vertices = mapVertexArrays(arrays, (array, width) => pickRows(array, width, rows));
  pieces.forEach(({ zones, flags }, p) =>
    seams[p].forEach((v, k) => (vertices.flags[v - firstNumber] |= ALL_WORK | (flags[zones[SEAM] + k] & ON_POOR_CELL))),
  );
  const renumbered = (nodes: Int32Array): Int32Array => nodes.map((v) => numbers.get(v) ?? v);
  const { ranges } = partOf(division, count);
  const simplices = arrays.simplices.map((all, k) => {
    const left = Int32Array.from(
      sorted ? ranges[k].flatMap(({ from, to, order }) => [...order!.subarray(from, to)]) : [],
    );
    const picked = mapSimplexArrays(all, k + 1, (array, width) => pickRows(array, width, left));
    return { ...picked, nodes: renumbered(picked.nodes) };
  });
  return { vertices, simplices, seams, matches: arrays.matches?.map(renumbered) };
}

/** The mesh with room for `end`, and what was settled in its place. Memory that is never touched costs nothing. */
function resized(
  { arrays, settled: before }: Division,
  settled: Counts,
  end: Counts,
  inPlace: boolean,
  { threads }: Context,
): MeshArrays {
  const resize = <Numbers extends NumberArray>(
    array: Numbers,
    width: number,
    of: (counts: Counts) => number,
  ): Numbers => {
    const length = width * of(end);
    if (!inPlace || array.buffer.byteLength < length * array.BYTES_PER_ELEMENT) {
      const old = array.subarray(0, width * of(before));
      array = allocateLike(array, 2 * length - width * of(settled), threads > 1);
      array.set(old);
    }
    return new (array.constructor as ArrayType<Numbers>)(array.buffer, 0, length);
  };
  return {
    dim: arrays.dim,
    cellDim: arrays.cellDim,
    ...mapVertexArrays(arrays, (array, width) => resize(array, width, ({ vertices }) => vertices)),
    simplices: arrays.simplices.map((all, k) =>
      mapSimplexArrays(all, k + 1, (array, width) => resize(array, width, ({ simplices }) => simplices[k])),
    ),
  };
}

export const joinTask: Task<{ arrays: MeshArrays; pieces: Piece[]; places: Place[] }, void> = {
  name: 'join',
  run({ arrays, pieces, places }, job) {
    const piece = pieces[job],
      { zones, inBand } = piece,
      { core, band } = places[job];
    copyVertices(piece, zones[BAND], zones[BAND + 1], arrays, band.vertices);
    copyVertices(piece, zones[CORE], zones[CORE + 1], arrays, core.vertices);
    const numbers = newNumbers(piece, places[job]);
    piece.simplices.forEach((simplices, k) => {
      copySimplices(simplices, k + 2, 0, inBand[k], numbers, arrays.simplices[k], band.simplices[k]);
      copySimplices(
        simplices,
        k + 2,
        inBand[k],
        simplices.entity.length,
        numbers,
        arrays.simplices[k],
        core.simplices[k],
      );
    });
  },
};

function newNumbers({ zones, origin }: Piece, { core, band, seam }: Place): Int32Array {
  const numbers = new Int32Array(origin.length);
  countUp(numbers.subarray(zones[BAND], zones[BAND + 1]), band.vertices);
  numbers.set(seam, zones[SEAM]);
  countUp(numbers.subarray(zones[CORE], zones[CORE + 1]), core.vertices);
  numbers.set(origin.subarray(zones[RIM]), zones[RIM]);
  return numbers;
}

function copyVertices(source: VertexArrays, from: number, to: number, arrays: MeshArrays, at: number): void {
  for (const name of VERTEX_ARRAYS) {
    const width = widthOf(arrays, name);
    arrays[name].set(source[name].subarray(width * from, width * to), width * at);
  }
}

function copySimplices(
  source: Simplices,
  width: number,
  from: number,
  to: number,
  numbers: Int32Array,
  { nodes, entity, frozen }: Simplices,
  at: number,
): void {
  pickRows(numbers, 1, source.nodes.subarray(width * from, width * to), nodes.subarray(width * at));
  entity.set(source.entity.subarray(from, to), at);
  frozen.set(source.frozen.subarray(from, to), at);
}

function countUp(numbers: Int32Array, first: number): void {
  for (let k = 0; k < numbers.length; k++) numbers[k] = first + k;
}

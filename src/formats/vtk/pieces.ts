// A solver that runs in parallel writes a piece for each process. Pieces repeat the points where they meet, and may
// repeat a layer of each other's cells, the ghosts.
import { InputError } from '../../errors.js';
import { pickRows } from '../../math/arrays.js';
import { firstInSamePlace } from '../../mesh/coincident.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { checkPoints } from '../check.js';
import { asReals, concatenate } from '../io/numbers.js';
import { checkCells } from './cells.js';
import { checkArrayLengths, type DataArray, type Grid, joinCells, startsOf } from './grid.js';

const GHOSTS = /^vtkGhost(Type|Levels)$/;
/** The bits of vtkGhostType for a cell that another piece owns, that finer cells cover, and that is hidden. */
const NOT_OWN_CELL = 1 | 8 | 32;
/** Two pieces' values at a point are the same if they differ by less than this share of the field's largest. */
const SAME_VALUE = 1e-5;

/** One grid without ghost cells, in which the pieces share their points. */
export function joinPieces(pieces: Grid[], context: Context): Grid {
  if (pieces.length === 1 && !ghostsIn(pieces[0].cellData))
    return { ...pieces[0], pointData: real(pieces[0].pointData) };
  for (const piece of pieces) checkArrayLengths(piece);
  for (const piece of pieces) checkCells(piece);
  const owned = pieces.map(withoutGhostCells).filter(({ points }) => points.length > 0);
  const ghosts = [pieces, owned].map((all) => all.reduce((sum, { types }) => sum + types.length, 0));
  if (ghosts[1] < ghosts[0]) context.warn('ghosts-dropped', `${ghosts[0] - ghosts[1]} ghost cells were left out.`);
  const starts = startsOf(owned.map(({ points }) => points.length / 3));
  const whole: Grid = {
    points: concatenate(owned.map(({ points }) => points)),
    ...joinCells(owned, starts),
    pointData: joinArrays(owned.map(({ pointData }) => pointData)),
    cellData: joinArrays(owned.flatMap(({ types, cellData }) => (types.length > 0 ? [cellData] : []))),
    fieldData: pieces[0].fieldData,
  };
  const joined = owned.length > 1 ? withSharedPoints(whole, starts, context) : whole;
  return { ...joined, pointData: real(joined.pointData), cellData: real(joined.cellData) };
}

const ghostsIn = (arrays: DataArray[]): DataArray | undefined => arrays.find(({ name }) => GHOSTS.test(name));
const real = (arrays: DataArray[]): DataArray[] => arrays.filter(({ name }) => !GHOSTS.test(name));
const indicesWhere = (count: number, holds: (index: number) => unknown): Int32Array =>
  new Int32Array(count).map((_, index) => index).filter(holds);
const pickArrays = (arrays: DataArray[], rows: Int32Array): DataArray[] =>
  arrays.map((array) => ({ ...array, values: pickRows(asReals(array.values), array.width, rows) }));

function withoutGhostCells(grid: Grid): Grid {
  const ghosts = ghostsIn(grid.cellData);
  if (!ghosts) return grid;
  const mask = ghosts.name.endsWith('Type') ? NOT_OWN_CELL : ~0;
  const cells = indicesWhere(grid.types.length, (cell) => !(ghosts.values[cell] & mask));
  const offsets = new Int32Array(cells.length + 1);
  const nodes = new Int32Array(cells.reduce((sum, cell) => sum + grid.offsets[cell + 1] - grid.offsets[cell], 0));
  cells.forEach((cell, k) => {
    const own = grid.nodes.subarray(grid.offsets[cell], grid.offsets[cell + 1]);
    nodes.set(own, offsets[k]);
    offsets[k + 1] = offsets[k] + own.length;
  });
  const standIns = new Int32Array(grid.points.length / 3).map((_, v) => v);
  for (const node of grid.nodes) standIns[node] = -1;
  for (const node of nodes) standIns[node] = node;
  const types = Uint8Array.from(cells, (cell) => grid.types[cell]);
  return withStandIns({ ...grid, types, offsets, nodes, cellData: pickArrays(real(grid.cellData), cells) }, standIns);
}

/** Keeps the points that stand for themselves. */
function withStandIns(grid: Grid, standIns: Int32Array): Grid {
  const kept = indicesWhere(standIns.length, (v) => standIns[v] === v);
  const numbers = new Int32Array(standIns.length);
  kept.forEach((v, number) => (numbers[v] = number));
  return {
    ...grid,
    points: pickRows(grid.points, 3, kept),
    nodes: new Int32Array(grid.nodes).map((node) => numbers[standIns[node]]),
    pointData: pickArrays(grid.pointData, kept),
  };
}

function joinArrays(pieces: DataArray[][]): DataArray[] {
  const named = pieces.map((arrays) => new Map(arrays.map((array) => [array.name, array])));
  return [...new Map(named.flatMap((arrays) => [...arrays]))].flatMap(([name, array]) => {
    const shares = named.map((arrays) => arrays.get(name));
    if (shares.every((share) => share?.width === array.width))
      return { ...array, values: concatenate(shares.map((share) => share!.values)) };
    if (GHOSTS.test(name)) return [];
    throw new InputError('field-length', `the array ${quote(name)} is not the same in every piece`);
  });
}

/**
 * Points of different pieces that lie in one place become one. Those of one piece stay apart, as they may be the faces
 * of a crack; each is then joined to the one with the nearest values.
 */
function withSharedPoints(grid: Grid, starts: number[], context: Context): Grid {
  checkPoints(grid.points, 3);
  const first = firstInSamePlace({ dim: 3, points: grid.points });
  const gap = valueGap(real(grid.pointData));
  const ghosts = ghostsIn(grid.pointData)?.values;
  const standIns = first.map((_, v) => v);
  /** The next point in the same place that stands for itself, and the last piece that was joined to each. */
  const [next, joinedIn] = [new Int32Array(first.length).fill(-1), new Int32Array(first.length)];
  let differing = 0;
  for (let v = 0, piece = 0; v < first.length; v++) {
    while (v >= starts[piece + 1]) piece++;
    let [nearest, least, last] = [-1, Infinity, v];
    for (let other = first[v]; other >= 0 && other !== v; [last, other] = [other, next[other]]) {
      if (joinedIn[other] < piece && gap(v, other) < least) [nearest, least] = [other, gap(v, other)];
    }
    joinedIn[nearest < 0 ? v : nearest] = piece;
    if (nearest < 0) {
      if (last !== v) next[last] = v;
      continue;
    }
    standIns[v] = nearest;
    if (!ghosts?.[v] && ghosts?.[nearest]) copyRow(grid.pointData, v, nearest);
    else if (!ghosts?.[v] && least > SAME_VALUE) differing++;
  }
  if (differing > 0) {
    context.warn(
      'pieces-differ',
      `At ${differing} points the pieces have different values; those of the first are kept.`,
    );
  }
  return withStandIns(grid, standIns);
}

/** The largest difference between the values at two points, as a share of each field's largest. */
function valueGap(arrays: DataArray[]): (a: number, b: number) => number {
  const scales = arrays.map(({ values }) =>
    asReals(values).reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0),
  );
  return (a, b) =>
    arrays.reduce((most, { width, values }, n) => {
      for (let k = 0; k < width; k++)
        most = Math.max(most, Math.abs(values[width * a + k] - values[width * b + k]) / scales[n] || 0);
      return most;
    }, 0);
}

function copyRow(arrays: DataArray[], from: number, to: number): void {
  for (const { width, values } of arrays) values.copyWithin(width * to, width * from, width * (from + 1));
}

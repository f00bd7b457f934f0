// FEniCS writes a mesh, each set of tags and each function as a grid of its own, all on the same points.
import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { KIND_DIMS } from '../draft.js';
import { concatenate } from '../io/numbers.js';
import { asBuffer } from '../io/text.js';
import { checkCells } from '../vtk/cells.js';
import { CELL_TAG_ARRAYS, findTags } from '../vtk/from-grid.js';
import { type DataArray, type Grid, joinCells, KIND_OF_TYPE, POLY_LINE, POLYGON, TAGS } from '../vtk/grid.js';

export interface NamedGrid extends Grid {
  name: string;
  /** Whether it is a step of a series, and so holds a function and not tags. */
  inTime: boolean;
}

function dimensionOf({ types }: Grid): number {
  const ofType = (type: number): number =>
    type === POLYGON ? 2 : type === POLY_LINE ? 1 : (KIND_DIMS[KIND_OF_TYPE[type]] ?? 0);
  return Math.max(-1, ...[...new Set(types)].map(ofType));
}

const isTags = ({ integral, width }: DataArray): boolean => integral && width === 1;

/** The largest grid gives the cells. The others give it their attributes or, if they are of a lower dimension, its facets. */
export function mergeGrids(grids: NamedGrid[], context: Context): Grid {
  if (grids.length === 1) return grids[0];
  for (const grid of grids) checkCells(grid);
  const dims = new Map(grids.map((grid) => [grid, dimensionOf(grid)]));
  const [main] = grids.toSorted((a, b) => dims.get(b)! - dims.get(a)! || b.types.length - a.types.length);
  const level = grids.filter((grid) => dims.get(grid) === dims.get(main));
  const onCells = level.map((grid) => (grid === main ? grid.cellData : onCellsOf(main, grid, context)));
  const cellTags =
    findTags(onCells.flat(), CELL_TAG_ARRAYS) ??
    onCells.flatMap((arrays, n) => (level[n] === main || level[n].inTime ? [] : arrays)).find(isTags);
  const lower = new Map<number, NamedGrid>();
  for (const grid of grids.filter((each) => !level.includes(each))) {
    const isFirst = !lower.has(dims.get(grid)!);
    if (isFirst) lower.set(dims.get(grid)!, grid);
    else
      context.warn(
        'not-read',
        `The grid ${quote(grid.name)} is not used, as an earlier one tags elements of its dimension.`,
      );
    for (const { name } of isFirst ? grid.cellData.filter((array) => array !== grid.cellData.find(isTags)) : []) {
      context.warn('not-read', `The values of ${quote(name)} on facets are not used.`);
    }
  }
  const below = [...lower.values()];
  const cells = joinCells([main, ...below]);
  const tags = [main, ...below].map(
    (grid) => (grid === main ? cellTags : grid.cellData.find(isTags))?.values ?? new Int32Array(grid.types.length),
  );
  const padded = ({ values, ...array }: DataArray): DataArray => ({
    ...array,
    values: concatenate([values, new Int32Array(array.width * (cells.types.length - main.types.length))]),
  });
  return {
    ...cells,
    points: main.points,
    pointData: grids.flatMap(({ pointData }) => pointData),
    cellData: [
      { name: TAGS, width: 1, values: concatenate(tags), integral: true },
      ...onCells.flat().flatMap((array) => (array === cellTags ? [] : padded(array))),
    ],
    fieldData: grids.flatMap(({ fieldData }) => fieldData),
  };
}

/** A grid's cell data on the cells of the main one, of which it may list some, in any order. Tags are 0 on the rest. */
function onCellsOf(main: Grid, grid: NamedGrid, context: Context): DataArray[] {
  if (grid.cellData.length === 0 || asBuffer(grid.nodes).equals(asBuffer(main.nodes))) return grid.cellData;
  const keys = ({ types, offsets, nodes }: Grid): string[] =>
    Array.from(types, (_, cell) =>
      nodes
        .slice(offsets[cell], offsets[cell + 1])
        .sort()
        .join(),
    );
  const known = new Map(keys(main).map((key, cell) => [key, cell]));
  const cells = keys(grid).map((key, cell) => {
    if (known.has(key)) return known.get(key)!;
    throw new InputError('other-mesh', `cell ${cell} of the grid ${quote(grid.name)} is no cell of the mesh`);
  });
  const coversAll = new Set(cells).size === main.types.length;
  return grid.cellData.flatMap((array) => {
    const { name, width, values: given } = array;
    if (!coversAll && !isTags(array)) {
      context.warn('not-read', `The attribute ${quote(name)} is not used: it does not cover all cells.`);
      return [];
    }
    const values = new Float64Array(width * main.types.length);
    cells.forEach((cell, row) => values.set(given.subarray(width * row, width * (row + 1)), width * cell));
    return { ...array, values };
  });
}

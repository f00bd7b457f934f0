import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { checkCellCount } from '../check.js';
import { asReals, type Numbers } from '../io/numbers.js';
import { type DataArray, type Grid } from './grid.js';
import { ArrayReader } from './vtu-arrays.js';
import { childrenNamed, errorAt, parseMarkup, type XmlElement } from './xml.js';

export function readVtu(bytes: Uint8Array, context: Context): Grid {
  const root = parseMarkup(bytes, context);
  const [grid] = childrenNamed(root, 'UnstructuredGrid');
  const pieces = childrenNamed(grid, 'Piece');
  if (root.name !== 'VTKFile' || pieces.length === 0) {
    const problem = `the file holds ${quote(root.attributes.type ?? root.name)}, not a piece of an UnstructuredGrid`;
    throw errorAt(bytes, root.at, problem, 'unsupported-content');
  }
  const reader = new ArrayReader(bytes, root, context);
  const grids = pieces.map((piece) => readPiece(bytes, piece, reader, context));
  const fieldData = readArrays(childrenNamed(grid, 'FieldData')[0], undefined, reader, context);
  return { ...(grids.length === 1 ? grids[0] : joinPieces(grids, context)), fieldData };
}

function readArrays(
  parent: XmlElement | undefined,
  rows: number | undefined,
  reader: ArrayReader,
  context: Context,
): DataArray[] {
  return (parent?.children ?? []).flatMap((element) => {
    if (!element.name.endsWith('Array')) return [];
    const array = element.name === 'DataArray' ? reader.read(element, rows) : undefined;
    if (!array)
      context.warn(
        'not-read',
        `The array ${quote(element.attributes.Name ?? '')} is not used, since it is not numeric.`,
      );
    return array ?? [];
  });
}

function readPiece(bytes: Uint8Array, piece: XmlElement, reader: ArrayReader, context: Context): Grid {
  const [pointCount, cellCount] = ['NumberOfPoints', 'NumberOfCells'].map((attribute) => {
    const text = piece.attributes[attribute] ?? '0';
    if (!/^\s*\d+\s*$/.test(text)) throw errorAt(bytes, piece.at, `${attribute} is ${quote(text)}, not a count`);
    return Number(text);
  });
  // Facets are among the cells here; no mesh has more than six for each cell.
  if (cellCount > 7 * context.limits.maxInputCells) checkCellCount(cellCount, context);
  const needed = (parent: string, name: string | undefined, rows: number): DataArray => {
    if (rows === 0) return { name: '', width: 3, values: new Float64Array(0), integral: true };
    const arrays = childrenNamed(childrenNamed(piece, parent)[0], 'DataArray');
    const element = arrays.find(({ attributes }) => !name || attributes.Name === name);
    const array = element && reader.read(element, rows);
    if (array?.width === (name ? 1 : 3)) return array;
    throw errorAt(bytes, piece.at, `<${parent}> lacks its array of ${name ?? 'three coordinates a point'}`);
  };
  const ends = needed('Cells', 'offsets', cellCount).values;
  const offsets = new (ends instanceof Int32Array ? Int32Array : Float64Array)(cellCount + 1);
  offsets.set(ends, 1);
  return {
    points: asReals(needed('Points', undefined, pointCount).values),
    types: needed('Cells', 'types', cellCount).values,
    offsets,
    nodes: needed('Cells', 'connectivity', Math.max(0, Math.floor(offsets[cellCount]) || 0)).values,
    pointData: readArrays(childrenNamed(piece, 'PointData')[0], pointCount, reader, context),
    cellData: readArrays(childrenNamed(piece, 'CellData')[0], cellCount, reader, context),
    fieldData: [],
  };
}

/** The arrays end to end, each plus its shift. */
export function concatenate(arrays: Numbers[], shifts: number[] = []): Float64Array {
  const joined = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  arrays.forEach((array, n) => {
    joined.set(array, at);
    for (let k = at; shifts[n] && k < at + array.length; k++) joined[k] += shifts[n];
    at += array.length;
  });
  return joined;
}

function joinPieces(grids: Grid[], context: Context): Grid {
  context.warn('pieces-joined', `The file has ${grids.length} pieces; points that they share are not merged.`);
  const starts = (size: (grid: Grid) => number): number[] => {
    let total = 0;
    return grids.map((grid) => (total += size(grid)) - size(grid));
  };
  const joinData = (member: 'pointData' | 'cellData'): DataArray[] =>
    grids[0][member].map((array) => ({
      ...array,
      values: concatenate(grids.flatMap((grid) => grid[member].find(({ name }) => name === array.name)?.values ?? [])),
    }));
  return {
    points: concatenate(grids.map(({ points }) => points)),
    types: concatenate(grids.map(({ types }) => types)),
    offsets: concatenate(
      grids.map(({ offsets }, n) => offsets.subarray(n > 0 ? 1 : 0)),
      starts(({ nodes }) => nodes.length),
    ),
    nodes: concatenate(
      grids.map(({ nodes }) => nodes),
      starts(({ points }) => points.length / 3),
    ),
    pointData: joinData('pointData'),
    cellData: joinData('cellData'),
    fieldData: [],
  };
}

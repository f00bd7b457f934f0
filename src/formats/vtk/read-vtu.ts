import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { checkListedCells, within } from '../check.js';
import type { InputFile } from '../format.js';
import { asReals } from '../io/numbers.js';
import { linkedFile } from '../links.js';
import {
  type CellList,
  type DataArray,
  type Grid,
  joinCells,
  ofType,
  POLY_LINE,
  POLY_VERTEX,
  POLYGON,
  STRIP,
} from './grid.js';
import { joinPieces } from './pieces.js';
import { ArrayReader } from './vtu-arrays.js';
import { childrenNamed, errorAt, parseMarkup, type XmlElement } from '../io/xml.js';

/** The lists of a PolyData, in the order in which its cell data counts them. */
const POLYDATA_LISTS = Object.entries({ Verts: POLY_VERTEX, Lines: POLY_LINE, Polys: POLYGON, Strips: STRIP });

/** Reads a .vtu or a .vtp, or a .pvtu or .pvtp with the files of its pieces. */
export function readVtkXml(file: InputFile, context: Context): Grid {
  const root = parseMarkup(file.bytes, context);
  const parallel = root.children.find(({ name }) => name === 'PUnstructuredGrid' || name === 'PPolyData');
  if (!parallel) return joinPieces(readPieces(file.bytes, root, context), context);
  const sources = new Set(childrenNamed(parallel, 'Piece').map(({ attributes }) => attributes.Source ?? ''));
  if (sources.size === 0) throw errorAt(file.bytes, parallel.at, 'it names no pieces');
  let cells = 0;
  const pieces = [...sources].flatMap((source) => {
    const bytes = linkedFile(file, source);
    const own = within(quote(source), () => readPieces(bytes, parseMarkup(bytes, context), context));
    checkListedCells((cells += own.reduce((sum, { types }) => sum + types.length, 0)), context);
    return own;
  });
  return joinPieces(pieces, context);
}

function readPieces(bytes: Uint8Array, root: XmlElement, context: Context): Grid[] {
  const grid = root.children.find(({ name }) => name === 'UnstructuredGrid' || name === 'PolyData');
  const pieces = childrenNamed(grid, 'Piece');
  if (root.name !== 'VTKFile' || pieces.length === 0) {
    const problem = `the file holds ${quote(root.attributes.type ?? root.name)}, not a piece of an UnstructuredGrid or of PolyData`;
    throw errorAt(bytes, root.at, problem, 'unsupported-content');
  }
  const reader = new ArrayReader(bytes, root, context);
  const grids = pieces.map((piece) => readPiece(bytes, piece, grid?.name === 'PolyData', reader, context));
  grids[0].fieldData = readArrays(childrenNamed(grid, 'FieldData')[0], undefined, reader, context);
  return grids;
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

function readPiece(
  bytes: Uint8Array,
  piece: XmlElement,
  isPolyData: boolean,
  reader: ArrayReader,
  context: Context,
): Grid {
  const countOf = (things: string): number => {
    const text = piece.attributes[`NumberOf${things}`] ?? '0';
    if (!/^\s*\d+\s*$/.test(text)) throw errorAt(bytes, piece.at, `NumberOf${things} is ${quote(text)}, not a count`);
    return Number(text);
  };
  const needed = (parent: string, name: string | undefined, rows: number): DataArray => {
    if (rows === 0) return { name: '', width: 3, values: new Float64Array(0), integral: true };
    const arrays = childrenNamed(childrenNamed(piece, parent)[0], 'DataArray');
    const element = arrays.find(({ attributes }) => !name || attributes.Name === name);
    const array = element && reader.read(element, rows);
    if (array?.width === (name ? 1 : 3)) return array;
    throw errorAt(bytes, piece.at, `<${parent}> lacks its array of ${name ?? 'three coordinates a point'}`);
  };
  const readList = (list: string): CellList => {
    checkListedCells(countOf(list), context);
    const ends = needed(list, 'offsets', countOf(list)).values;
    const offsets = new (ends instanceof Int32Array ? Int32Array : Float64Array)(ends.length + 1);
    offsets.set(ends, 1);
    return { offsets, nodes: needed(list, 'connectivity', Math.max(0, Math.floor(offsets[ends.length]) || 0)).values };
  };
  const cells = isPolyData
    ? joinCells(POLYDATA_LISTS.map(([list, type]) => ofType(type, readList(list))))
    : { ...readList('Cells'), types: needed('Cells', 'types', countOf('Cells')).values };
  const [pointCount, cellCount] = [countOf('Points'), cells.types.length];
  return {
    points: asReals(needed('Points', undefined, pointCount).values),
    ...cells,
    pointData: readArrays(childrenNamed(piece, 'PointData')[0], pointCount, reader, context),
    cellData: readArrays(childrenNamed(piece, 'CellData')[0], cellCount, reader, context),
    fieldData: [],
  };
}

import { ELEMENT_KINDS, KIND, type KindName } from '../../mesh/elements.js';
import { quote } from '../../words.js';
import { checkLength } from '../check.js';
import { concatenate, type Numbers } from '../io/numbers.js';
import { constantInts } from '../io/table.js';

export interface DataArray {
  name: string;
  width: number;
  values: Numbers;
  /** Whether the file declares integers; they may be held as doubles all the same. */
  integral: boolean;
}

/** An unstructured grid as both of VTK's formats have it. Cell c has `nodes[offsets[c]]` up to `nodes[offsets[c + 1]]`. */
export interface Grid {
  points: Float64Array;
  types: Numbers;
  offsets: Numbers;
  nodes: Numbers;
  pointData: DataArray[];
  cellData: DataArray[];
  fieldData: DataArray[];
}

export type CellList = Pick<Grid, 'offsets' | 'nodes'>;
export type Cells = CellList & Pick<Grid, 'types'>;

/** Lists of cells end to end. The nodes of each are raised by its shift. */
export function joinCells(lists: Cells[], shifts?: number[]): Cells {
  if (lists.length === 1) return lists[0];
  return {
    types: concatenate(lists.map(({ types }) => types)),
    offsets: concatenate(
      [new Int32Array(1), ...lists.map(({ offsets }) => offsets.subarray(1))],
      [0, ...startsOf(lists.map(({ nodes }) => nodes.length))],
    ),
    nodes: concatenate(
      lists.map(({ nodes }) => nodes),
      shifts,
    ),
  };
}

/** The total before each. */
export function startsOf(sizes: number[]): number[] {
  let total = 0;
  return sizes.map((size) => (total += size) - size);
}

export const ofType = (type: number, list: CellList): Cells => ({
  ...list,
  types: new Uint8Array(list.offsets.length - 1).fill(type),
});

export function checkArrayLengths({ points, types, pointData, cellData }: Grid): void {
  for (const [arrays, rows, things] of [
    [pointData, points.length / 3, 'points'],
    [cellData, types.length, 'cells'],
  ] as const) {
    for (const { name, width, values } of arrays)
      checkLength(`array ${quote(name)}`, values.length / width, rows, things, 'field-length');
  }
}

const TYPES: Partial<Record<KindName, number>> = {
  line: 3,
  triangle: 5,
  quadrilateral: 9,
  tetrahedron: 10,
  hexahedron: 12,
  prism: 13,
  pyramid: 14,
  line3: 21,
  triangle6: 22,
  quadrilateral8: 23,
  tetrahedron10: 24,
  hexahedron20: 25,
  prism15: 26,
  pyramid13: 27,
  quadrilateral9: 28,
  hexahedron27: 29,
  prism18: 32,
};

/** VTK's number for each kind, which SU2 uses too; 0 where it has none. */
export const TYPE_OF_KIND = Uint8Array.from(ELEMENT_KINDS, ({ name }) => TYPES[name] ?? 0);

export const TYPE_COLUMNS = Array.from(TYPE_OF_KIND, (type) => constantInts(type));

/** -1 for a type that is none of our kinds as it stands. */
export const KIND_OF_TYPE = new Int8Array(256).fill(-1);
for (const [name, type] of Object.entries(TYPES)) KIND_OF_TYPE[type] = KIND[name as KindName];

export const [VERTEX, POLY_VERTEX, POLY_LINE, STRIP, POLYGON, PIXEL, VOXEL] = [1, 2, 4, 6, 7, 8, 11];

/** The cell array that holds the tags of cells and facets alike. */
export const TAGS = 'tag';

/** Starts the name of a field-data array which says that the field so named is neither a tensor nor a padded vector. */
export const PLAIN = 'plain:';

/** The field-data array whose numbers are the bytes of our notes. */
export const NOTES = 'anisomesh';

/** VTK orders a symmetric tensor xx yy zz xy yz xz. */
export const TENSOR_FROM_VTK = [0, 3, 1, 5, 4, 2];
export const TENSOR_TO_VTK = [0, 2, 5, 1, 4, 3];

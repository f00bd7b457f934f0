// A UGRID file is seven counts, the points, the boundary's faces, their ids and the cells. It has no signature: its
// name says how the numbers are stored, and otherwise only its size does.
import { KIND } from '../../mesh/elements.js';
import { NODE_COUNTS } from '../draft.js';
import { Cursor } from '../io/cursor.js';
import { PRISM_MIRROR } from '../node-order.js';

export const FACE_KINDS = [KIND.triangle, KIND.quadrilateral];
export const SOLID_KINDS = [KIND.tetrahedron, KIND.pyramid, KIND.prism, KIND.hexahedron];

/** Our node for each of the file's. A pyramid's apex is its third node. */
export const ORDERS: Record<number, number[] | undefined> = {
  [KIND.pyramid]: [1, 0, 4, 2, 3],
  [KIND.prism]: PRISM_MIRROR,
};

export interface Layout {
  /** As in the name wing.lb8.ugrid: l for little-endian, b for plain or r for Fortran's records, a real's bytes, l for long integers. */
  suffix: string;
  littleEndian: boolean;
  records: boolean;
  realBytes: number;
  intBytes: number;
}

export const LAYOUTS = ['b8', 'b4', 'r8', 'r4', 'b8l'].flatMap((stem) =>
  ['', 'l'].map((order): Layout => ({
    suffix: order + stem,
    littleEndian: order === 'l',
    records: stem[0] === 'r',
    realBytes: Number(stem[1]),
    intBytes: stem[2] ? 8 : 4,
  })),
);

export const cursorFor = (bytes: Uint8Array, { littleEndian, realBytes, intBytes }: Layout): Cursor =>
  Object.assign(new Cursor(bytes), { littleEndian, realBytes, intBytes });

/** The bytes that the counts ask for, if they are sound in this layout. */
function sizeIn(bytes: Uint8Array, layout: Layout): number {
  const { records, intBytes, realBytes } = layout;
  if (bytes.length < 64) return Infinity;
  const cursor = cursorFor(bytes, layout);
  if (records && cursor.int32() !== 7 * intBytes) return Infinity;
  const [points, ...counts] = Array.from({ length: 7 }, () => cursor.int(true));
  if (points < 3 || counts.some((count) => count < 0) || counts.every((count) => count === 0)) return Infinity;
  const integers = [...FACE_KINDS, ...SOLID_KINDS].reduce(
    (sum, kind, n) => sum + counts[n] * (NODE_COUNTS[kind] + (n < 2 ? 1 : 0)),
    7,
  );
  return integers * intBytes + 3 * points * realBytes + (records ? 16 : 0);
}

/** The layout that accounts for most of the file. Optional records take less room than the rest. */
export function layoutBySize(bytes: Uint8Array): Layout | undefined {
  const sizes = LAYOUTS.map((layout) => sizeIn(bytes, layout)).map((size) =>
    size <= bytes.length && 2 * size > bytes.length ? size : 0,
  );
  return sizes.some(Boolean) ? LAYOUTS[sizes.indexOf(Math.max(...sizes))] : undefined;
}

/** The section of a mesh that holds FUN3D's boundary conditions: a tag and its number on each line. */
export const CONDITIONS = { format: 'ugrid', name: 'boundary conditions' };

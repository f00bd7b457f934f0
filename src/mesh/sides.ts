import { ELEMENT_KINDS, type Elements, KIND } from './elements.js';

/** Lists of local nodes, one digit each. */
export const nodeLists = (text: string): number[][] => text.split(' ').map((list) => [...list].map(Number));

// In VTK's order the normal of a prism's first triangle points out of it; that of any other solid's base points in.
const SIDES: Record<string, string> = {
  line: '0 1',
  triangle: '12 20 01',
  quadrilateral: '01 12 23 30',
  tetrahedron: '123 032 013 021',
  pyramid: '0321 014 124 234 304',
  prism: '0341 1452 2530 012 354',
  hexahedron: '0321 4567 0154 1265 2376 3047',
};

/** The sides of each kind of element, quadrilaterals first, turned so that their normals point out of a positive one. */
export const CELL_SIDES: number[][][] = ELEMENT_KINDS.map(({ linear }) => nodeLists(SIDES[linear]));

export const CORNER_COUNTS = Uint8Array.from(ELEMENT_KINDS, ({ linear }) => ELEMENT_KINDS[KIND[linear]].nodes);

export const isSimplexKind = (kind: number): boolean => CORNER_COUNTS[kind] === ELEMENT_KINDS[kind].dim + 1;

export function cornerNodes({ kinds, offsets, nodes }: Elements, e: number): Int32Array {
  return nodes.subarray(offsets[e], offsets[e] + CORNER_COUNTS[kinds[e]]);
}

/** The vertices of each side of a cell. Some solvers repeat vertices to collapse a side: each is given once. */
export function sidesOfCell(cells: Elements, cell: number): number[][] {
  const kind = cells.kinds[cell],
    corners = cornerNodes(cells, cell);
  return CELL_SIDES[kind]
    .map((side) => [...new Set(side.map((i) => corners[i]))])
    .filter(({ length }) => length >= ELEMENT_KINDS[kind].dim);
}

/** The same text for the same vertices in any order. */
export const keyOf = (vertices: Int32Array | number[]): string => Int32Array.from(vertices).sort().join();

/** The edges of a polygon in its direction, or the one edge of a line. */
export const edgesOf = (vertices: number[]): number[][] =>
  vertices.length === 2 ? [vertices] : vertices.map((v, i) => [v, vertices[(i + 1) % vertices.length]]);

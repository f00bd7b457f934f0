// The keywords such as TrianglesP2Ordering, which place each node of a kind by whole-number coordinates on its cell.
import { ELEMENT_KINDS, KIND, type KindName } from '../../mesh/elements.js';
import type { Source } from '../io/source.js';
import { cornerLists, nodePlaces } from '../node-order.js';

/** The coordinates of our corners at degree 1: barycentric on triangles and tetrahedra, else along the axes. */
const CORNERS: Partial<Record<KindName, string>> = {
  line: '0 1',
  triangle: '100 010 001',
  quadrilateral: '00 10 11 01',
  tetrahedron: '1000 0100 0010 0001',
  pyramid: '000 100 110 010 001',
  prism: '1000 0010 0100 1001 0011 0101',
  hexahedron: '000 100 110 010 001 101 111 011',
};

export interface Ordering {
  /** The keyword's number in binary files. */
  code: number;
  /** The keyword of the elements that it orders. */
  elements: string;
  kind: number;
}

const FAMILIES = [
  ['Edges', 'P', 'line3'],
  ['Triangles', 'P', 'triangle6'],
  ['Quadrilaterals', 'Q', 'quadrilateral9'],
  ['Tetrahedra', 'P', 'tetrahedron10'],
  ['Pyramids', 'P', 'pyramid14'],
  ['Prisms', 'P', 'prism18'],
  ['Hexahedra', 'Q', 'hexahedron27'],
] as const;

export const ORDERINGS = new Map(
  FAMILIES.flatMap(([stem, letter, quadratic], n): [string, Ordering][] => {
    const kind = KIND[quadratic];
    return [
      [`${stem}${letter}2Ordering`, { code: 127 + 2 * n, elements: `${stem}${letter}2`, kind }],
      [`${stem}${letter}1Ordering`, { code: 141 + 2 * n, elements: stem, kind: KIND[ELEMENT_KINDS[kind].linear] }],
    ];
  }),
);

/** Our node for each of the file's. */
export function readOrdering(source: Source, kind: number): number[] {
  const { name, linear, nodes } = ELEMENT_KINDS[kind];
  const [corners, degree] = [cornerLists(CORNERS[linear]!), name === linear ? 1 : 2];
  const places = nodePlaces(kind).map((amid) =>
    corners[0].map((_, axis) => (degree * amid.reduce((sum, c) => sum + corners[c][axis], 0)) / amid.length).join(),
  );
  if (source.int() !== nodes) throw source.error(`it must list ${nodes} nodes`);
  const order = places.map(() => places.indexOf(corners[0].map(() => source.int()).join()));
  if (order.includes(-1) || new Set(order).size < nodes)
    throw source.error('it does not list each node of the cell once');
  return order;
}

import { ELEMENT_KINDS, type KindName } from '../../mesh/elements.js';
import { fileOrder } from '../node-order.js';

/** How the name of each linear kind may start. The number of nodes tells the rest. */
const FAMILIES: [RegExp, KindName][] = [
  [/^(BAR|BEAM|TRUSS|EDGE|ROD|LINE)/i, 'line'],
  [/^(TRI|SHELL)/i, 'triangle'],
  [/^(QUAD|SHELL)/i, 'quadrilateral'],
  [/^TET/i, 'tetrahedron'],
  [/^PYR/i, 'pyramid'],
  [/^WED/i, 'prism'],
  [/^HEX/i, 'hexahedron'],
];

/** -1 for a type that is none of our kinds. */
export const kindOfType = (type: string, nodes: number): number =>
  ELEMENT_KINDS.findIndex(
    (kind) => kind.nodes === nodes && FAMILIES.some(([start, linear]) => linear === kind.linear && start.test(type)),
  );

const STEMS: Partial<Record<KindName, string>> = {
  line: 'BAR',
  triangle: 'TRI',
  quadrilateral: 'QUAD',
  tetrahedron: 'TETRA',
  pyramid: 'PYRAMID',
  prism: 'WEDGE',
  hexahedron: 'HEX',
};

/** meshio knows three linear solids only by their bare names. In space, a face is a shell. */
export function typeOfKind(kind: number, dim: number): string {
  const { name, linear, nodes } = ELEMENT_KINDS[kind];
  const stem = dim === 3 && linear === 'quadrilateral' ? 'SHELL' : STEMS[linear]!;
  return ['tetrahedron', 'pyramid', 'prism'].includes(name) ? stem : stem + nodes;
}

/** The corners amid which Exodus puts the further nodes, where VTK does otherwise. */
const FURTHER_NODES: Partial<Record<KindName, string>> = {
  prism: '01 12 20 03 14 25 34 45 53 0143 1254 2035',
  hexahedron: '01 12 23 30 04 15 26 37 45 56 67 74 01234567 0123 4567 0374 1265 0154 3267',
};

export const orderOf = (kind: number): number[] | undefined =>
  fileOrder(kind, FURTHER_NODES[ELEMENT_KINDS[kind].linear]);

/** The two faces of a shell are its sides 1 and 2, so its edges come after. */
export const firstSide = (cellDim: number, dim: number): number => (cellDim < dim ? 3 : 1);

/** The global attribute that holds our notes. */
export const NOTES = 'anisomesh';

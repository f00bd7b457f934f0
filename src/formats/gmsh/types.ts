import { ELEMENT_KINDS, KIND, type KindName } from '../../mesh/elements.js';
import { fileOrder, inverseOrder } from '../node-order.js';

export const POINT_TYPE = 15;

/** Gmsh's number for each kind. */
const TYPES: Record<KindName, number> = {
  line: 1,
  triangle: 2,
  quadrilateral: 3,
  tetrahedron: 4,
  hexahedron: 5,
  prism: 6,
  pyramid: 7,
  line3: 8,
  triangle6: 9,
  quadrilateral9: 10,
  tetrahedron10: 11,
  hexahedron27: 12,
  prism18: 13,
  pyramid14: 14,
  quadrilateral8: 16,
  hexahedron20: 17,
  prism15: 18,
  pyramid13: 19,
};

/** The corners amid which Gmsh puts the further nodes of a solid. */
const FURTHER_NODES: Partial<Record<KindName, string>> = {
  tetrahedron: '01 12 02 03 23 13',
  pyramid: '01 03 04 12 14 23 24 34 0123',
  prism: '01 02 03 12 14 25 34 35 45 0134 0235 1245',
  hexahedron: '01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567',
};

export const TYPE_OF_KIND = ELEMENT_KINDS.map(({ name }) => TYPES[name]);
export const KIND_OF_TYPE = new Map(ELEMENT_KINDS.map(({ name }) => [TYPES[name], KIND[name]]));
export const TO_GMSH = ELEMENT_KINDS.map(({ linear }, kind) => fileOrder(kind, FURTHER_NODES[linear]));
export const FROM_GMSH = TO_GMSH.map((order) => order && inverseOrder(order));

/** The topic of the note which says that physical numbers stand as written, even if negative or all 0. */
export const LITERAL_TAGS = 'literalTags';

import { ELEMENT_KINDS, KIND, type KindName } from '../../mesh/elements.js';
import { PRISM_FLIP } from '../draft.js';
import { range } from '../fields.js';

export const POINT_TYPE = 15;

const HEXAHEDRON_20 = [...range(0, 8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15];
const PRISM_15 = [...range(0, 6), 6, 9, 7, 12, 14, 13, 8, 10, 11];
const PYRAMID_13 = [...range(0, 5), 5, 8, 10, 6, 7, 9, 11, 12];

/** Gmsh's number for each kind and, where its order is not VTK's, its node for each of ours. */
const TYPES: Record<KindName, [number, number[]?]> = {
  line: [1],
  triangle: [2],
  quadrilateral: [3],
  tetrahedron: [4],
  hexahedron: [5],
  prism: [6, PRISM_FLIP],
  pyramid: [7],
  line3: [8],
  triangle6: [9],
  quadrilateral9: [10],
  tetrahedron10: [11, [...range(0, 8), 9, 8]],
  hexahedron27: [12, [...HEXAHEDRON_20, 22, 23, 21, 24, 20, 25, 26]],
  prism18: [13, [...PRISM_15, 15, 17, 16]],
  pyramid14: [14, [...PYRAMID_13, 13]],
  quadrilateral8: [16],
  hexahedron20: [17, HEXAHEDRON_20],
  prism15: [18, PRISM_15],
  pyramid13: [19, PYRAMID_13],
};

export const TYPE_OF_KIND = ELEMENT_KINDS.map(({ name }) => TYPES[name][0]);
export const KIND_OF_TYPE = new Map(ELEMENT_KINDS.map(({ name }) => [TYPES[name][0], KIND[name]]));
export const FROM_GMSH = ELEMENT_KINDS.map(({ name }) => TYPES[name][1]);
export const TO_GMSH = FROM_GMSH.map((order) => order?.map((_, node) => order.indexOf(node)));

/** The topic of the note which says that physical numbers stand as written, even if negative or all 0. */
export const LITERAL_TAGS = 'literalTags';

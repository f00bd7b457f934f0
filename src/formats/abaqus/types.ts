import { ELEMENT_KINDS, KIND, type KindName } from '../../mesh/elements.js';
import { CORNER_COUNTS, cornerLists, fileOrder, PRISM_MIRROR } from '../node-order.js';
import { sidesOf } from '../sides.js';

/** A family of types, with the number of nodes that ends it, and the dimension of its elements. */
const FAMILIES: [RegExp, number][] = [
  [/^(?:T[23]D|DC1D|R2D|RB[23]D|RAX)([23])/, 1],
  [/^(?:[RM]3D|SFM3D|D?S|CP[SE]G?|CG?AX|(?:DC|DCC|AC|COH|EMC)(?:2D|AX))(\d)/, 2],
  [/^(?:(?:[DAE]?C|DCC|EMC|Q|COH)3D|SC|CSS)(\d+)/, 3],
];
/** Types whose names do not give their nodes. */
const OTHERS: [RegExp, KindName][] = [
  [/^((B|PIPE)[23][13]|SAX1)/, 'line'],
  [/^((B|PIPE)[23]2|SAX2)/, 'line3'],
  [/^STRI3/, 'triangle'],
  [/^STRI65/, 'triangle6'],
];

/** -1 for springs, masses and all else that is no part of a mesh. */
export function kindOfType(type: string): number {
  const other = OTHERS.find(([pattern]) => pattern.test(type));
  if (other) return KIND[other[1]];
  return ELEMENT_KINDS.findIndex(({ dim, nodes }) =>
    FAMILIES.some(([pattern, own]) => own === dim && pattern.exec(type)?.[1] === String(nodes)),
  );
}

export const isHeld = (kind: number): boolean =>
  !['quadrilateral9', 'pyramid13', 'pyramid14', 'prism18', 'hexahedron27'].includes(ELEMENT_KINDS[kind].name);

/**
 * The type to write. It is one of those that the cells' tag had, or else of the family of the first, since plane
 * strain must not turn into plane stress when quadrilaterals are split.
 */
export function typeOfKind(kind: number, dim: number, earlier: string[] = []): string {
  const { name, dim: own, nodes } = ELEMENT_KINDS[kind];
  const usual =
    own === 3
      ? `C3D${nodes}`
      : dim === 2
        ? `CPS${nodes}`
        : name === 'triangle6'
          ? 'STRI65'
          : nodes === 8
            ? 'S8R'
            : `S${nodes}`;
  // Hybrid and coupled elements stay so. Reduced integration and the like belong to one shape.
  const relatives = earlier.map((type) => type.replace(/^(.*[A-Z])\d+[RIM]?([HTPE]*)\d?$/, `$1${nodes}$2`));
  return [...earlier, ...relatives].find((type) => kindOfType(type) === kind && !/^S6|^S8$/.test(type)) ?? usual;
}

/** A line's middle node stands between its ends. */
export const orderOf = (kind: number): number[] | undefined => (kind === KIND.line3 ? [0, 2, 1] : fileOrder(kind));

/** The corners of the faces S1, S2, ... */
const FACES: Partial<Record<KindName, string>> = {
  triangle: '01 12 20',
  quadrilateral: '01 12 23 30',
  tetrahedron: '012 031 132 230',
  pyramid: '0123 041 142 243 340',
  prism: '012 354 0341 1452 2530',
  hexahedron: '0123 4765 0451 1562 2673 3740',
};

const sidesByFace: number[][] = [];

/** For each face of a kind, its place among `sidesOf(kind)`. */
export function sidesOfFaces(kind: number): number[] {
  const { linear } = ELEMENT_KINDS[kind];
  return (sidesByFace[kind] ??= cornerLists(FACES[linear]!).map((face) => {
    const corners = linear === 'prism' ? face.map((corner) => PRISM_MIRROR[corner]) : face;
    return sidesOf(kind).findIndex(
      (side) => CORNER_COUNTS[side.kind] === corners.length && corners.every((corner) => side.nodes.includes(corner)),
    );
  }));
}

/** The section of a mesh that holds the types of its cells: a tag and a type on each line. */
export const ELEMENT_TYPES = { format: 'abaqus', name: 'element types' };

// Where the nodes of each kind of element lie, so that a format's order can be stated by places and not by a table.
import { ELEMENT_KINDS, KIND, type KindName } from '../mesh/elements.js';
import { range } from './fields.js';

/** The corners of each kind. */
export const CORNER_COUNTS = Uint8Array.from(ELEMENT_KINDS, ({ linear }) => ELEMENT_KINDS[KIND[linear]].nodes);

/** "01 12" is [[0, 1], [1, 2]]. */
export const cornerLists = (text: string): number[][] => text.split(' ').map((list) => [...list].map(Number));

/** After the corners, each node lies amid some of them. This is our order, which is VTK's. */
const FURTHER_NODES: Partial<Record<KindName, string>> = {
  line: '01',
  triangle: '01 12 20',
  quadrilateral: '01 12 23 30 0123',
  tetrahedron: '01 12 20 03 13 23',
  pyramid: '01 12 23 30 04 14 24 34 0123',
  prism: '01 12 20 34 45 53 03 14 25 0143 1254 2035',
  hexahedron: '01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567',
};

/** For each node of a kind, the corners that it lies amid. */
export function nodePlaces(kind: number, further = FURTHER_NODES[ELEMENT_KINDS[kind].linear]!): number[][] {
  const corners = range(0, CORNER_COUNTS[kind]).map((corner) => [corner]);
  return [...corners, ...cornerLists(further)].slice(0, ELEMENT_KINDS[kind].nodes);
}

/** Our node amid these corners, or -1. */
export function nodeAmid(kind: number, corners: number[]): number {
  return nodePlaces(kind).findIndex(
    (place) => place.length === corners.length && place.every((corner) => corners.includes(corner)),
  );
}

/** Our first triangle faces away from the second, as in VTK up to 9.6. In most other programs it faces towards it. */
export const PRISM_MIRROR = [0, 2, 1, 3, 5, 4];

/**
 * Our node for each of a format's, where they differ. The format's prisms are the mirror images of ours, and `further`
 * says amid which of its own corners its other nodes lie, if not as in ours.
 */
export function fileOrder(kind: number, further?: string): number[] | undefined {
  const mirrored = ELEMENT_KINDS[kind].linear === 'prism';
  const order = nodePlaces(kind, further).map((place) =>
    nodeAmid(kind, mirrored ? place.map((corner) => PRISM_MIRROR[corner]) : place),
  );
  return order.every((node, k) => node === k) ? undefined : order;
}

export const inverseOrder = (order: number[]): number[] => order.map((_, node) => order.indexOf(node));

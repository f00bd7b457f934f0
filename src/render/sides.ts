import { ELEMENT_KINDS, type Elements } from '../mesh/elements.js';

const loops = (text: string): number[][] => text.split(' ').map((loop) => Array.from(loop, Number));

const SIDES: Record<string, string> = {
  tetrahedron: '123 032 013 021',
  pyramid: '0321 014 124 234 304',
  prism: '012 354 0341 1452 2530',
  hexahedron: '0321 4567 0154 1265 2376 3047',
  triangle: '012',
  quadrilateral: '0123',
  line: '01',
};
const CURVED_OUTLINES: Record<string, string> = {
  line3: '0212',
  triangle6: '031425',
  quadrilateral8: '04152637',
  quadrilateral9: '04152637',
};

/** For each kind, the loops of corners that bound it. A line or a face is its own only side. */
export const KIND_SIDES = ELEMENT_KINDS.map(({ linear }) => loops(SIDES[linear]));

/** For each kind of line or face, the loop through its corners and mid-side nodes. */
export const KIND_OUTLINE = ELEMENT_KINDS.map(({ name, linear }) => loops(CURVED_OUTLINES[name] ?? SIDES[linear])[0]);

export const MAX_SIDES = 6;

/** At `MAX_SIDES * cell + side`: the cell across that side and the facet on it, or -1. */
export interface SideLinks {
  across: Int32Array;
  facets: Int32Array;
}

/** Matches the sides of solid cells of any kinds. Unlike `cellNeighbours` it takes any mesh, however broken. */
export function linkSides(cells: Elements, facets: Elements, vertices: number): SideLinks {
  const cellSlots = MAX_SIDES * cells.kinds.length;
  const key = new Int32Array(3);
  /** Sets `key` to the lowest, highest and second lowest vertex. Slots after those of the cells are facets. */
  const readKey = (slot: number): boolean => {
    const ofCell = slot < cellSlots;
    const { kinds, offsets, nodes } = ofCell ? cells : facets;
    const element = ofCell ? (slot / MAX_SIDES) | 0 : slot - cellSlots;
    const sides = KIND_SIDES[kinds[element]];
    const side = ofCell ? slot % MAX_SIDES : 0;
    if (side >= sides.length) return false;
    key[0] = key[2] = vertices;
    key[1] = 0;
    for (const corner of sides[side]) {
      const v = nodes[offsets[element] + corner];
      key[2] = Math.min(key[2], Math.max(v, key[0]));
      if (v < key[0]) key[0] = v;
      if (v > key[1]) key[1] = v;
    }
    return true;
  };

  const firstAtLowest = new Int32Array(vertices).fill(-1);
  const next = new Int32Array(cellSlots + facets.kinds.length);
  for (let slot = next.length - 1; slot >= 0; slot--) {
    if (!readKey(slot)) continue;
    next[slot] = firstAtLowest[key[0]];
    firstAtLowest[key[0]] = slot;
  }

  const links = { across: new Int32Array(cellSlots).fill(-1), facets: new Int32Array(cellSlots).fill(-1) };
  const chainOf = new Int32Array(vertices);
  const chainOwner = new Int32Array(vertices).fill(-1);
  const chain: number[] = []; // triples: slot, second lowest vertex, earlier entry
  for (let v = 0; v < vertices; v++) {
    for (let slot = firstAtLowest[v], used = 0; slot >= 0; slot = next[slot]) {
      readKey(slot);
      const head = chainOwner[key[1]] === v ? chainOf[key[1]] : -1;
      for (let entry = head; entry >= 0; entry = chain[entry + 2]) {
        const twin = chain[entry];
        if (chain[entry + 1] !== key[2]) continue;
        if (slot >= cellSlots) links.facets[twin] = slot - cellSlots;
        else {
          links.across[slot] = (twin / MAX_SIDES) | 0;
          links.across[twin] = (slot / MAX_SIDES) | 0;
        }
      }
      if (slot >= cellSlots) continue;
      chainOwner[key[1]] = v;
      chainOf[key[1]] = used;
      chain[used++] = slot;
      chain[used++] = key[2];
      chain[used++] = head;
    }
  }
  return links;
}

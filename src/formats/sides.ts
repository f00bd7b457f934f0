// Exodus and Abaqus name a facet by a cell and one of its sides, and others want it to face a certain way.
import { ELEMENT_KINDS, type Elements, type KindName } from '../mesh/elements.js';
import { type Mesh, vertexCount } from '../mesh/mesh.js';
import { orientCells } from '../mesh/orient.js';
import type { Context } from '../runtime/context.js';
import { type ElementList, KIND_DIMS, NODE_COUNTS } from './draft.js';
import { CORNER_COUNTS, cornerLists, nodeAmid } from './node-order.js';

/** The corners of each side, so that it faces out of a positive cell. Sides are in the order of Exodus. */
const SIDE_CORNERS: Partial<Record<KindName, string>> = {
  triangle: '01 12 20',
  quadrilateral: '01 12 23 30',
  tetrahedron: '013 123 032 021',
  pyramid: '014 124 234 304 0321',
  prism: '0253 2145 0341 012 354',
  hexahedron: '0154 1265 2376 0473 0321 4567',
};

export interface Side {
  kind: number;
  /** The cell's own numbers of the side's nodes. */
  nodes: number[];
}

const sides: Side[][] = [];

export function sidesOf(cellKind: number): Side[] {
  const lists = SIDE_CORNERS[ELEMENT_KINDS[cellKind].linear];
  return (sides[cellKind] ??= (lists ? cornerLists(lists) : []).map((corners) => {
    const edges = corners.length > 2 ? corners.map((corner, k) => [corner, corners[(k + 1) % corners.length]]) : [];
    const further = [...edges, corners].map((amid) => nodeAmid(cellKind, amid)).filter((node) => node >= 0);
    const nodes = [...corners, ...further];
    const isKind = (_: unknown, kind: number): boolean =>
      KIND_DIMS[kind] < KIND_DIMS[cellKind] &&
      CORNER_COUNTS[kind] === corners.length &&
      NODE_COUNTS[kind] === nodes.length;
    return { kind: ELEMENT_KINDS.findIndex(isKind), nodes };
  }));
}

const keyOf = (corners: ArrayLike<number>): string => Int32Array.from(corners).sort().join();
const cornersOf = ({ kinds, offsets, nodes }: Elements, e: number): Int32Array =>
  nodes.subarray(offsets[e], offsets[e] + CORNER_COUNTS[kinds[e]]);

/** Adds sides of cells to a list of facets, each once. */
export class FacetCollector {
  private readonly known = new Map<string, number>();
  private readonly cells: Elements;
  private readonly facets: ElementList;

  constructor(cells: Elements, facets: ElementList) {
    [this.cells, this.facets] = [cells, facets];
    for (let e = 0; e < facets.count; e++) this.known.set(keyOf(cornersOf(facets, e)), e);
  }

  /** Gives the facet's index. */
  add(cell: number, { kind, nodes }: Side): number {
    const { cells, facets, known } = this;
    const own = nodes.map((node) => cells.nodes[cells.offsets[cell] + node]);
    const key = keyOf(own.slice(0, CORNER_COUNTS[kind]));
    if (!known.has(key)) {
      known.set(key, facets.count);
      const at = facets.add(kind, 0);
      facets.nodes.set(own, at);
    }
    return known.get(key)!;
  }
}

/** For each facet a cell and its side, or -1 if it is none's. Between two cells it is the one that it faces out of. */
export function locateFacets(mesh: Mesh): { cells: Int32Array; sides: Uint8Array } {
  const { facets } = mesh;
  const { kinds, offsets, nodes } = mesh.cells;
  const found = { cells: new Int32Array(facets.kinds.length).fill(-1), sides: new Uint8Array(facets.kinds.length) };
  const keys = Array.from(facets.kinds, (_, e) => keyOf(cornersOf(facets, e)));
  const known = new Map(keys.map((key, e) => [key, e]));
  const onFacet = new Uint8Array(vertexCount(mesh));
  for (const node of facets.nodes) onFacet[node] = 1;
  for (let cell = 0; cell < kinds.length && known.size > 0; cell++) {
    let marked = 0;
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) marked += onFacet[nodes[k]];
    if (marked < KIND_DIMS[kinds[cell]]) continue;
    sidesOf(kinds[cell]).forEach((side, number) => {
      const corners = side.nodes.slice(0, CORNER_COUNTS[side.kind]).map((node) => nodes[offsets[cell] + node]);
      const e = corners.every((node) => onFacet[node]) ? known.get(keyOf(corners)) : undefined;
      if (e === undefined) return;
      const [first, second] = cornersOf(facets, e);
      const facesOut =
        corners.length === 2 ? corners[0] === first : corners[(corners.indexOf(first) + 1) % corners.length] === second;
      if (found.cells[e] < 0 || facesOut) [found.cells[e], found.sides[e]] = [cell, number];
    });
  }
  const lastAlike = keys.map((key) => known.get(key)!);
  return {
    cells: found.cells.map((_, e) => found.cells[lastAlike[e]]),
    sides: found.sides.map((_, e) => found.sides[lastAlike[e]]),
  };
}

/** The same for formats that have no other way to name a facet. */
export function facetsAsSides(mesh: Mesh, context: Context): ReturnType<typeof locateFacets> {
  const found = locateFacets(mesh);
  const stray = found.cells.filter((cell) => cell < 0).length;
  if (stray > 0) context.warn('not-written', `${stray} facets are no side of a cell, and are left out.`);
  return found;
}

/** The facets of a mesh of linear cells, each turned to face out of its cell, or into it. */
export function turnedFacets(mesh: Mesh, outward: boolean): Elements {
  const { cells, facets } = mesh;
  const found = locateFacets(mesh);
  const nodes = facets.nodes.slice();
  found.cells.forEach((cell, e) => {
    if (cell < 0) return;
    const own = sidesOf(cells.kinds[cell])[found.sides[e]].nodes.map((node) => cells.nodes[cells.offsets[cell] + node]);
    nodes.set(outward ? own : own.reverse(), facets.offsets[e]);
  });
  return { ...facets, nodes };
}

/** For solvers that stop at a cell of negative size. */
export function withPositiveCells(mesh: Mesh, context: Context): Mesh {
  const turned = orientCells(mesh);
  if (turned !== mesh)
    context.warn('cells-turned', 'Some cells were turned over, since the format needs them positive.');
  return turned;
}

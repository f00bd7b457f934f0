import { openSides, sideVertices } from './adjacency.js';
import type { DefectSink } from './defects.js';
import { type Dim, type SimplexMesh, vertexCount } from './mesh.js';
import { SIMPLEX_SIDES } from './simplex.js';

/** Finds facets by their vertices, in any order. In 2D, `c` repeats `b`. */
export class FacetTable {
  private readonly dim: Dim;
  private readonly facets: Int32Array;
  private readonly slots: Int32Array;

  constructor(dim: Dim, facets: Int32Array) {
    this.dim = dim;
    this.facets = facets;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 + (2 * facets.length) / dim))).fill(-1);
  }

  /** Enters a facet unless an equal one is there, and returns the one that is there now. */
  add(facet: number): number {
    const { dim, facets, slots } = this;
    const slot = this.slotOf(facets[dim * facet], facets[dim * facet + 1], facets[dim * facet + dim - 1]);
    if (slots[slot] < 0) slots[slot] = facet;
    return slots[slot];
  }

  /** The facet with these vertices, or -1. */
  find(a: number, b: number, c: number): number {
    return this.slots[this.slotOf(a, b, c)];
  }

  private slotOf(a: number, b: number, c: number): number {
    const { dim, facets, slots } = this;
    const low = Math.min(a, b, c),
      high = Math.max(a, b, c),
      sum = dim === 3 ? a + b + c : a + b;
    const hash = Math.imul(Math.imul(Math.imul(low, 0x9e3779b1) + high, 0x85ebca6b) + sum, 0xc2b2ae35);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= slots.length - 1;
      if (slots[slot] < 0) return slot;
      const at = dim * slots[slot],
        p = facets[at],
        q = facets[at + 1],
        r = facets[at + dim - 1];
      if (Math.min(p, q, r) === low && Math.max(p, q, r) === high && (dim === 3 ? p + q + r : p + q) === sum)
        return slot;
    }
  }
}

export interface ListedFacets {
  facets: Int32Array;
  facetTags: Int32Array;
  /** The user's facet of each one, or -1 where it was added. */
  facetOrigin: Int32Array;
}

type Listing = SimplexMesh & { parentFacet?: Int32Array };

/** The user's facets, each once and in their order, followed by the boundary sides that they leave out. */
export function completeFacets(
  mesh: Listing,
  { table, isSide, unlisted }: MatchedSides,
  namedTags: Iterable<number>,
  sink: DefectSink,
): ListedFacets {
  const { dim, cells, facets, facetTags, parentFacet } = mesh;
  const kept = distinctFacets(mesh, table, sink);
  const count = kept.length + unlisted.length,
    tag = freeTag(new Set([...facetTags, ...namedTags]));
  const result = {
    facets: new Int32Array(dim * count),
    facetTags: new Int32Array(count).fill(tag),
    facetOrigin: new Int32Array(count).fill(-1),
  };
  kept.forEach((facet, k) => {
    for (let i = 0; i < dim; i++) result.facets[dim * k + i] = facets[dim * facet + i];
    result.facetTags[k] = facetTags[facet];
    result.facetOrigin[k] = parentFacet?.[facet] ?? facet;
    if (isSide[facet]) return;
    const vertices = facets.subarray(dim * facet, dim * facet + dim).join(', ');
    sink.fault(
      'stray-facet',
      () => `Facet ${result.facetOrigin[k]} (vertices ${vertices}) is not a side of any cell. Indices count from 0.`,
    );
  });
  unlisted.forEach((side, k) => result.facets.set(sideVertices(dim, cells, side), dim * (kept.length + k)));
  if (kept.length > 0 && unlisted.length > 0) {
    sink.mended(
      'unlisted-boundary',
      unlisted.length,
      `Boundary facets that were not listed (${unlisted.length}) get the tag ${tag}.`,
    );
  }
  return result;
}

function freeTag(taken: Set<number>): number {
  let tag = 0;
  while (taken.has(tag)) tag++;
  return tag;
}

function distinctFacets({ facetTags, parentFacet }: Listing, table: FacetTable, sink: DefectSink): number[] {
  const kept: number[] = [];
  let example: number[] | undefined,
    retagged = 0;
  for (let facet = 0; facet < facetTags.length; facet++) {
    const first = table.add(facet);
    if (first === facet) kept.push(facet);
    else if ((facetTags[first] !== facetTags[facet] && retagged++ === 0) || !example) example = [first, facet];
  }
  if (!example) return kept;
  const [first, again] = example.map((facet) => `facet ${parentFacet?.[facet] ?? facet} (tag ${facetTags[facet]})`);
  const repeats = facetTags.length - kept.length;
  sink.mended(
    'repeated-facets',
    repeats,
    `Facets that were listed again (${repeats}) are merged: ${again} repeats ${first}.` +
      (retagged > 0 ? ` Where the tags differ (${retagged}), the first is kept.` : ''),
  );
  return kept;
}

export interface MatchedSides {
  table: FacetTable;
  /** 1 for each facet that is a side of a cell. */
  isSide: Uint8Array;
  /** The boundary sides that are no facet. */
  unlisted: number[];
}

export function matchSides(mesh: SimplexMesh, neighbours: Int32Array): MatchedSides {
  const { dim, cells, facets } = mesh;
  const table = new FacetTable(dim, facets);
  for (let facet = 0; facet < mesh.facetTags.length; facet++) table.add(facet);
  const width = dim + 1,
    sides = SIMPLEX_SIDES[dim];
  const isSide = new Uint8Array(mesh.facetTags.length),
    unlisted: number[] = [];
  const look = (side: number): number => {
    const i = side % width,
      base = side - i;
    return table.find(
      cells[base + sides[dim * i]],
      cells[base + sides[dim * i + 1]],
      cells[base + sides[dim * i + dim - 1]],
    );
  };
  for (const side of openSides(neighbours)) {
    const facet = look(side);
    if (facet < 0) unlisted.push(side);
    else isSide[facet] = 1;
  }
  if (!isSide.includes(0)) return { table, isSide, unlisted };
  // What is left lies inside, if anywhere: only cells with enough of its vertices need a look.
  const marked = new Uint8Array(vertexCount(mesh));
  for (let at = 0; at < facets.length; at++) if (!isSide[Math.floor(at / dim)]) marked[facets[at]] = 1;
  for (let base = 0; base < cells.length; base += width) {
    let marks = 0;
    for (let i = 0; i < width; i++) marks += marked[cells[base + i]];
    for (let i = 0; i < width && marks >= dim; i++) {
      const facet = look(base + i);
      if (facet >= 0) isSide[facet] = 1;
    }
  }
  return { table, isSide, unlisted };
}

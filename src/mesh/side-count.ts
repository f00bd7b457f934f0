// Tells in one pass, and with no table of neighbours, whether positive cells fit together. Two cells run through their
// shared side in opposite directions, so a hash of each side, signed by its direction, sums to zero. Only the listed
// facets are counted one by one. A fault goes unseen with a chance of 2^-32.
import type { Elements } from './elements.js';
import { FacetTable } from './facets.js';
import { type Mesh, vertexCount } from './mesh.js';
import { CELL_SIDES, CORNER_COUNTS } from './sides.js';

/** Four entries for each side of each kind; the last is -1 unless it is a quadrilateral. A line repeats its end. */
const FLAT_SIDES = CELL_SIDES.map((sides) => Int8Array.from(sides.flatMap(([a, b, c = b, d = -1]) => [a, b, c, d])));

export class SideCount {
  /** The listed facets as lines or triangles. */
  readonly facets: Int32Array;
  private readonly dim: number;
  private readonly table: FacetTable;
  private readonly onFacet: Uint8Array;
  /** For each facet, the cells that run through it in rising order of vertices, then those in falling order. */
  private readonly uses: Int32Array;
  private sum = 0;

  constructor(mesh: Mesh) {
    this.dim = mesh.dim;
    this.facets = simplicesOf(mesh.facets, mesh.dim);
    this.table = new FacetTable(mesh.dim, this.facets);
    this.uses = new Int32Array((2 * this.facets.length) / mesh.dim);
    this.onFacet = new Uint8Array(vertexCount(mesh));
    for (let facet = 0; 2 * facet < this.uses.length; facet++) this.table.add(facet);
    for (const v of this.facets) this.onFacet[v] = 1;
    this.addCells(mesh.cells);
  }

  /** Whether each side has a cell on either hand, or is a listed facet with a cell on one or both. */
  get balanced(): boolean {
    const { uses } = this;
    for (let at = 0; at < uses.length; at += 2) if ((uses[at] | uses[at + 1]) !== 1) return false;
    return this.sum === 0;
  }

  /** The `facets` that have one cell. */
  boundary(): Int32Array {
    const { uses } = this;
    return new Int32Array(uses.length / 2).map((_, f) => f).filter((f) => uses[2 * f] !== uses[2 * f + 1]);
  }

  private addCells({ kinds, offsets, nodes }: Elements): void {
    for (let cell = 0; cell < kinds.length; cell++) {
      const sides = FLAT_SIDES[kinds[cell]],
        at = offsets[cell];
      for (let k = 0; k < sides.length; k += 4) {
        const a = nodes[at + sides[k]],
          b = nodes[at + sides[k + 1]],
          c = nodes[at + sides[k + 2]];
        if (sides[k + 3] < 0) this.addSide(a, b, c);
        else for (const half of halves(a, b, c, nodes[at + sides[k + 3]])) this.addSide(half[0], half[1], half[2]);
      }
    }
  }

  /** In 2D, c repeats b. A side that has collapsed is none. */
  private addSide(a: number, b: number, c: number): void {
    const { onFacet } = this;
    if (a === b || (this.dim === 3 && (b === c || c === a))) return;
    const falling = this.dim === 2 ? +(a > b) : +(a > b) ^ +(b > c) ^ +(a > c);
    const facet = onFacet[a] & onFacet[b] & onFacet[c] ? this.table.find(a, b, c) : -1;
    if (facet >= 0) this.uses[2 * facet + falling]++;
    else
      this.sum =
        (this.sum +
          Math.imul(1 - 2 * falling, hashOf(Math.min(a, b, c), Math.max(a, b, c), a ^ b ^ (this.dim === 3 ? c : 0)))) |
        0;
  }
}

/** With the constants and shifts of MurmurHash3's finaliser. */
function hashOf(low: number, high: number, all: number): number {
  let hash = Math.imul(low + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 16) ^ high, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13) ^ all, 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Cuts a quadrilateral through its lowest vertex, as both of its cells then do. */
const halves = (a: number, b: number, c: number, d: number): number[][] =>
  Math.min(a, c) <= Math.min(b, d) ? [[a, b, c], [a, c, d]] : [[a, b, d], [b, c, d]]; // prettier-ignore

function simplicesOf({ kinds, offsets, nodes }: Elements, dim: number): Int32Array {
  if (nodes.length === dim * kinds.length) return nodes;
  const simplices = Array.from(kinds, (kind, f) => {
    const [a, b, c, d] = nodes.subarray(offsets[f], offsets[f + 1]);
    if (CORNER_COUNTS[kind] < 4) return [a, b, c].slice(0, dim);
    return halves(a, b, c, d).flatMap((half) => (new Set(half).size === 3 ? half : []));
  });
  return Int32Array.from(simplices.flat());
}

// Cuts pyramids, prisms and hexahedra into tetrahedra. Each quadrilateral face gets a diagonal that both of its cells
// agree on, and each cell becomes a cone from one corner over the triangles of its other faces. Diagonals through each
// face's lowest vertex always leave such a corner (Dompierre et al., 1999); on warped or non-convex cells, where that
// cone folds, diagonals are turned, and as a last resort the cone starts from a new vertex inside the cell.
import { elementsAroundVertices, lastAtMost, type VertexLists } from './adjacency.js';
import type { Elements } from './elements.js';
import { appendMeans } from './fields.js';
import { type Partners, periodicRanks } from './partners.js';
import { CELL_SIDES, CORNER_COUNTS } from './sides.js';
import { tetrahedronVolume } from './simplex.js';

/** The faces of each kind of solid that is not a tetrahedron. */
export const SOLID_FACES: (number[][] | undefined)[] = CELL_SIDES.map((sides) =>
  sides.length > 4 ? sides : undefined,
);
const QUADRILATERALS = SOLID_FACES.map((faces) => faces?.filter((face) => face.length === 4).length ?? 0);

/** A cone is sound when its smallest tetrahedron has this share of the cell's volume. */
const SOUND = 1e-7;
/** Corners of a regular cell are equally good, and round-off must not choose between them. */
const APEX_TIE = 1e-6;
/** How many cells one repair may visit before the rest is left to new vertices. */
const MAX_REPAIR = 2000;
/** A repair can end by boxing a cell in, which the next pass frees. */
const REPAIR_PASSES = 4;
const bitCount = (mask: number): number => mask.toString(2).replaceAll('0', '').length;
const TURNS_BY_COUNT = Array.from({ length: 63 }, (_, k) => k + 1).sort((a, b) => bitCount(a) - bitCount(b));

export class SolidSplitter {
  /** For each new vertex, the corners whose mean it is. */
  readonly addedVertices: number[][] = [];

  private readonly points: Float64Array;
  private readonly cells: Elements;
  private readonly partners?: Partners;
  /** Where sides are periodic, these say which vertex is lowest. */
  private readonly ranks?: Float64Array;
  /** Faces whose diagonal avoids their lowest vertex. */
  private readonly turned = new Set<number>();
  /** The corner that each cell's cone starts from, or -1 where none is sound. */
  private readonly apexes: Int32Array;
  /** The surface of the cell last loaded, the corners that no cone can start from, and the keys of its faces. */
  private readonly triangles = new Int32Array(36);
  private triangleEnd = 0;
  private blocked = 0;
  private readonly keys = new Float64Array(6);

  constructor(points: Float64Array, cells: Elements, partners?: Partners) {
    this.partners = partners;
    this.ranks = partners && periodicRanks(points, partners);
    this.points = points;
    this.cells = cells;
    this.apexes = new Int32Array(cells.kinds.length);
    for (let cell = 0; cell < cells.kinds.length; cell++) {
      if (SOLID_FACES[cells.kinds[cell]]) this.apexes[cell] = this.bestApex(cell, 0);
    }
    if (!this.apexes.includes(-1)) return;
    const uses = elementsAroundVertices(cells.nodes, 1, points.length / 3);
    for (let pass = 0; pass < REPAIR_PASSES; pass++) {
      for (let cell = this.apexes.indexOf(-1); cell >= 0; cell = this.apexes.indexOf(-1, cell + 1))
        this.repair(cell, uses);
    }
  }

  /** Whether the face a b c d is cut from a to c, rather than from b to d. */
  cutsFromFirst(a: number, b: number, c: number, d: number): boolean {
    const { ranks } = this;
    const lowestOnFirst = ranks
      ? Math.min(ranks[a], ranks[c]) <= Math.min(ranks[b], ranks[d])
      : Math.min(a, c) <= Math.min(b, d);
    return this.turned.size > 0 && this.turned.has(this.faceKey(a, b, c, d)) ? !lowestOnFirst : lowestOnFirst;
  }

  /** Writes a cell's tetrahedra, at most 12, and returns where they end. */
  write(cell: number, out: Int32Array, at: number): number {
    const { triangles } = this;
    this.load(cell, 0);
    const apex = this.apexes[cell] >= 0 ? this.apexes[cell] : this.addVertex(cell);
    for (let t = 0; t < this.triangleEnd; t += 3) {
      if (triangles[t] === apex || triangles[t + 1] === apex || triangles[t + 2] === apex) continue;
      out[at++] = apex;
      for (let i = 0; i < 3; i++) out[at++] = triangles[t + i];
    }
    return at;
  }

  /** The lowest vertex and the one opposite name a face. */
  private faceKey(a: number, b: number, c: number, d: number): number {
    const { length } = this.points;
    return Math.min(a, c) <= Math.min(b, d)
      ? Math.min(a, c) * length + Math.max(a, c)
      : Math.min(b, d) * length + Math.max(b, d);
  }

  /** Whether a face may lie on a periodic side, where its diagonal must not turn. */
  private isPeriodic(key: number): boolean {
    const { length } = this.points;
    return [Math.floor(key / length), key % length].every((v) => this.partners?.has(v));
  }

  /** Triangulates a cell's surface, with the diagonals of the faces in the bit set `turns` turned. */
  private load(cell: number, turns: number): void {
    const { nodes, offsets, kinds } = this.cells;
    const faces = SOLID_FACES[kinds[cell]]!,
      base = offsets[cell];
    this.triangleEnd = this.blocked = 0;
    for (let f = 0; f < faces.length; f++) {
      const face = faces[f];
      const a = nodes[base + face[0]],
        b = nodes[base + face[1]],
        c = nodes[base + face[2]];
      if (face.length === 3) {
        this.addTriangle(a, b, c);
        continue;
      }
      const d = nodes[base + face[3]];
      const fromFirst = this.cutsFromFirst(a, b, c, d) !== ((turns >> f) % 2 === 1);
      this.keys[f] = this.faceKey(a, b, c, d);
      this.addTriangle(a, b, fromFirst ? c : d);
      this.addTriangle(fromFirst ? a : b, c, d);
      if (a === b || b === c || c === d || d === a) continue;
      // A cone from a corner off the diagonal would put a flat tetrahedron on this face.
      for (let i = 0; i < CORNER_COUNTS[kinds[cell]]; i++) {
        const v = nodes[base + i];
        if (fromFirst ? v === b || v === d : v === a || v === c) this.blocked |= 1 << i;
      }
    }
  }

  /** Some solvers write a prism as a hexahedron with repeated vertices: its collapsed triangles are left out. */
  private addTriangle(a: number, b: number, c: number): void {
    if (a === b || b === c || c === a) return;
    this.triangles[this.triangleEnd++] = a;
    this.triangles[this.triangleEnd++] = b;
    this.triangles[this.triangleEnd++] = c;
  }

  private bestApex(cell: number, turns: number): number {
    const { nodes, offsets, kinds } = this.cells;
    this.load(cell, turns);
    let best = -1,
      bestShare = SOUND;
    for (let i = 0; i < CORNER_COUNTS[kinds[cell]]; i++) {
      if (this.blocked & (1 << i)) continue;
      const share = smallestShare(this.points, this.triangles, this.triangleEnd, nodes[offsets[cell] + i]);
      if (share <= bestShare) continue;
      best = nodes[offsets[cell] + i];
      bestShare = share * (1 + APEX_TIE);
    }
    return best;
  }

  /** The cells that have a face. `uses` lists, for each vertex, where it stands in the cells' nodes. */
  private cellsWithFace(key: number, uses: VertexLists): number[] {
    const { kinds, offsets } = this.cells,
      lowest = Math.floor(key / this.points.length);
    return Array.from(uses.items.subarray(uses.starts[lowest], uses.starts[lowest + 1]), (at) =>
      lastAtMost(offsets, at),
    ).filter((cell) => {
      if (!SOLID_FACES[kinds[cell]]) return false;
      this.load(cell, 0);
      return this.keys.subarray(0, QUADRILATERALS[kinds[cell]]).includes(key);
    });
  }

  /** Turns as few diagonals as make a cell sound, and passes the trouble on to the cells across them. */
  private repair(first: number, uses: VertexLists): void {
    const locked = new Set<number>();
    const pending = [first];
    for (let next = 0; next < pending.length; next++) {
      const cell = pending[next];
      if ((this.apexes[cell] = this.bestApex(cell, 0)) >= 0 || next > MAX_REPAIR) continue;
      const keys = Array.from(this.keys.subarray(0, QUADRILATERALS[this.cells.kinds[cell]]));
      const free = keys.reduce((mask, key, f) => (locked.has(key) || this.isPeriodic(key) ? mask : mask | (1 << f)), 0);
      const turns = TURNS_BY_COUNT.find((mask) => (mask & free) === mask && this.bestApex(cell, mask) >= 0) ?? 0;
      keys.forEach((key, f) => {
        if (!(turns & (1 << f))) return;
        if (!this.turned.delete(key)) this.turned.add(key);
        locked.add(key);
        pending.push(...this.cellsWithFace(key, uses));
      });
    }
  }

  /** Adds the mean of the corners, or of four of them, that best sees all of the loaded surface. */
  private addVertex(cell: number): number {
    const { nodes, offsets, kinds } = this.cells;
    const corners = Array.from(nodes.subarray(offsets[cell], offsets[cell] + CORNER_COUNTS[kinds[cell]]));
    const local = Float64Array.from(corners.flatMap((v) => [...this.points.subarray(3 * v, 3 * v + 3)]));
    const triangles = this.triangles.map((v) => corners.indexOf(v));
    const all = corners.map((_, i) => i);
    const subsets = Array.from({ length: 1 << all.length }, (_, mask) => all.filter((i) => mask & (1 << i)));
    const groups = [all, ...subsets.filter((subset) => subset.length === 4)];
    const tried = appendMeans(local, 3, groups);
    const shares = groups.map((_, g) => smallestShare(tried, triangles, this.triangleEnd, all.length + g));
    const best = groups[shares.indexOf(Math.max(...shares))];
    return this.points.length / 3 + this.addedVertices.push(best.map((i) => corners[i])) - 1;
  }
}

/** The share of a cone's volume in its smallest tetrahedron: negative where the cone folds. */
function smallestShare(points: Float64Array, triangles: Int32Array, end: number, apex: number): number {
  let total = 0,
    lowest = Infinity,
    highest = -Infinity;
  for (let t = 0; t < end; t += 3) {
    const a = triangles[t],
      b = triangles[t + 1],
      c = triangles[t + 2];
    if (a === apex || b === apex || c === apex) continue;
    const volume = tetrahedronVolume(points, apex, a, b, c);
    total += volume;
    lowest = Math.min(lowest, volume);
    highest = Math.max(highest, volume);
  }
  return total === 0 ? -Infinity : (total > 0 ? lowest : highest) / total;
}

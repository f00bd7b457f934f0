// Finds the hanging nodes of quadtree and octree meshes: places where one side of a cell is covered exactly by smaller
// sides of other cells, which share its corners. The faces of a crack have vertices of their own, and are never found.
import { sideVertices } from './adjacency.js';
import { type Mesh, vertexCount } from './mesh.js';
import { cornerNodes, edgesOf, keyOf, sidesOfCell } from './sides.js';
import type { Split } from './split.js';

/** A side of a user's cell that has no cell across it, turned so that its normal points out. */
export interface OpenSide {
  cell: number;
  vertices: number[];
  /** As long as the side is large. */
  normal: number[];
}

export interface HangingNodes {
  /** For each covered side, by its `keyOf`: the sides that cover it. */
  covers: Map<string, OpenSide[]>;
  /** For each edge that has hanging nodes, by its `keyOf`: its vertices from the lower end to the higher. */
  chains: Map<string, number[]>;
  /** The hanging nodes themselves, rising. */
  vertices: number[];
}

/** Sides face each other if the cosine between their normals is below this. It leaves room for warped faces. */
const FACING = -0.8;
/** Sides that cover a warped or curved one may be larger than it by this factor. */
const AREA_MARGIN = 1.2;
/** A hanging node lies on its edge to within this share of the edge, or the rounding of six digits. */
const STRAIGHT = 1e-3;
const ROUNDING = 5e-6;
/** On curved grids it halves an arc instead. An arc of 50 degrees rises by this share of its chord. */
const BOWED = 0.11;
const HALFWAY_MARGIN = 0.05;
/** The sine of the largest angle between a part of an edge and the whole: half of that arc. */
const MAX_SLANT = 0.42;

const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const norm = (a: number[]): number => Math.sqrt(dot(a, a));
const faces = (a: OpenSide, b: OpenSide): boolean => dot(a.normal, b.normal) < FACING * norm(a.normal) * norm(b.normal);

/** `unlisted` are the sides of the positive `cells` that have no cell across them and are no listed facet. */
export function findHangingNodes(
  mesh: Mesh,
  split: Split,
  cells: Int32Array,
  unlisted: number[],
): HangingNodes | undefined {
  const search = new CoverSearch(mesh, openSidesOf(mesh, split, cells, unlisted));
  const found: HangingNodes = { covers: new Map(), chains: new Map(), vertices: [] };
  const hanging = new Set<number>();
  for (const side of search.sides) {
    const cover = search.coverOf(side);
    if (!cover) continue;
    found.covers.set(keyOf(side.vertices), cover);
    for (const { vertices } of cover) for (const v of vertices) if (!side.vertices.includes(v)) hanging.add(v);
    for (const [a, b] of [side, ...cover].flatMap(({ vertices }) => edgesOf(vertices))) {
      const chain = search.chain(Math.min(a, b), Math.max(a, b));
      if (chain.length > 2) found.chains.set(keyOf([a, b]), chain);
    }
  }
  return found.covers.size > 0 ? { ...found, vertices: [...hanging].sort((a, b) => a - b) } : undefined;
}

const vector = ({ dim, points }: Mesh, from: number, to: number): number[] => [
  points[dim * to] - points[dim * from],
  points[dim * to + 1] - points[dim * from + 1],
  dim === 3 ? points[3 * to + 2] - points[3 * from + 2] : 0,
];

function normalOf(mesh: Mesh, vertices: number[]): number[] {
  if (vertices.length === 2) {
    const [x, y] = vector(mesh, vertices[0], vertices[1]);
    return [y, -x, 0];
  }
  const p = vector(mesh, vertices[0], vertices[2]),
    q = vector(mesh, vertices[1], vertices[3] ?? vertices[2]);
  return [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]];
}

/** The sides of the user's cells that the open sides of the simplices are halves of. */
function openSidesOf(mesh: Mesh, { dim, parentCell }: Split, cells: Int32Array, unlisted: number[]): OpenSide[] {
  const sides: OpenSide[] = [],
    seen = new Set<number>();
  for (const side of unlisted) {
    const simplex = Math.floor(side / (dim + 1)),
      cell = parentCell?.[simplex] ?? simplex;
    let vertices = sideVertices(dim, cells, side);
    if (parentCell && dim === 3) {
      const all = sidesOfCell(mesh.cells, cell),
        [a, b, c] = vertices;
      const k = all.findIndex((whole) => whole.includes(a) && whole.includes(b) && whole.includes(c));
      if (k < 0 || seen.has(6 * cell + k)) continue;
      seen.add(6 * cell + k);
      const [i, j, l] = vertices.map((v) => all[k].indexOf(v));
      vertices = (j - i) * (l - j) * (l - i) > 0 ? all[k] : all[k].reverse();
    }
    sides.push({ cell, vertices, normal: normalOf(mesh, vertices) });
  }
  return sides;
}

class CoverSearch {
  readonly sides: OpenSide[];
  private readonly mesh: Mesh;
  private readonly sidesAt = new Map<number, OpenSide[]>();
  private readonly chains = new Map<number, number[]>();

  constructor(mesh: Mesh, sides: OpenSide[]) {
    this.mesh = mesh;
    this.sides = sides;
    for (const side of sides) {
      for (const v of side.vertices) if (!this.sidesAt.get(v)?.push(side)) this.sidesAt.set(v, [side]);
    }
  }

  /** The smaller sides that face this one and tile it. A front advances over them from its rim until it closes. */
  coverOf(side: OpenSide): OpenSide[] | undefined {
    if (!side.vertices.every((v) => this.sidesAt.get(v)!.some((other) => faces(side, other)))) return undefined;
    const front = new Map(this.rim(side).map(([a, b]) => [this.edgeKey(b, a), b]));
    const cover: OpenSide[] = [];
    let room = AREA_MARGIN * norm(side.normal);
    // A vertex within another side's edge is not among that side's own, so an edge may have to wait for its turn.
    for (let advanced = true; advanced && front.size > 0;) {
      advanced = false;
      for (const [key, start] of front) {
        const next = this.sidesAt
          .get(start)!
          .find((other) => faces(side, other) && this.rim(other).some(([a, b]) => this.edgeKey(a, b) === key));
        if (!next) continue;
        if ((room -= norm(next.normal)) < 0) return undefined;
        for (const [a, b] of this.rim(next)) if (!front.delete(this.edgeKey(a, b))) front.set(this.edgeKey(b, a), b);
        cover.push(next);
        advanced = true;
      }
    }
    return front.size === 0 && cover.length > 1 ? cover : undefined;
  }

  /** The vertices along the edge from a to the higher b, its ends included. */
  chain(a: number, b: number): number[] {
    const key = this.edgeKey(a, b);
    if (!this.chains.has(key)) this.chains.set(key, this.straightChain(a, b) ?? this.bowedChain(a, b) ?? [a, b]);
    return this.chains.get(key)!;
  }

  private edgeKey(a: number, b: number): number {
    return a * vertexCount(this.mesh) + b;
  }

  /** A side's edges, cut at their hanging nodes. */
  private rim({ vertices }: OpenSide): number[][] {
    return edgesOf(vertices).flatMap(([a, b]) => {
      const chain = a < b ? this.chain(a, b) : this.chain(b, a).toReversed();
      return chain.slice(1).map((v, k) => [chain[k], v]);
    });
  }

  private straightChain(a: number, b: number): number[] | undefined {
    const { dim, points } = this.mesh;
    const rounding = ROUNDING * Math.max(...points.subarray(dim * a, dim * a + dim).map(Math.abs));
    return this.walk(a, b, Math.min(BOWED, STRAIGHT + rounding / norm(vector(this.mesh, a, b))));
  }

  private bowedChain(a: number, b: number): number[] | undefined {
    const whole = vector(this.mesh, a, b),
      chain = this.walk(a, b, BOWED);
    const isHalfway = (v: number): boolean =>
      Math.abs(dot(vector(this.mesh, a, v), whole) / dot(whole, whole) - 0.5) < HALFWAY_MARGIN;
    const amongSimplices = this.sidesAt
      .get(a)!
      .every(({ cell }) => cornerNodes(this.mesh.cells, cell).length === this.mesh.dim + 1);
    return !amongSimplices && chain?.some(isHalfway) ? chain : undefined;
  }

  /** Follows the shortest open edges from a to b that stay within a share of that edge's length from it. */
  private walk(a: number, b: number, share: number): number[] | undefined {
    const { mesh } = this,
      whole = vector(mesh, a, b),
      squared = dot(whole, whole);
    // The third vertex of a sliver lies near its long edge too, but does not hang on it.
    const own = this.sidesAt
      .get(a)!
      .filter(({ vertices }) => vertices.includes(b))
      .flatMap(({ cell }) => [...cornerNodes(mesh.cells, cell)]);
    const chain = [a];
    for (let at = a; at !== b; chain.push(at)) {
      let [nearest, least] = [-1, Infinity];
      for (const [p, q] of this.sidesAt.get(at)!.flatMap(({ vertices }) => edgesOf(vertices))) {
        const v = p === at ? q : p;
        if ((p !== at && q !== at) || (v === b ? at === a : own.includes(v))) continue;
        const [step, offset] = [vector(mesh, at, v), vector(mesh, a, v)];
        const [ahead, along] = [dot(step, whole), dot(offset, whole)];
        if (ahead <= 0 || ahead >= least || ahead ** 2 < (1 - MAX_SLANT ** 2) * dot(step, step) * squared) continue;
        if (v !== b && (along >= squared || dot(offset, offset) - along ** 2 / squared > share ** 2 * squared))
          continue;
        [nearest, least] = [v, ahead];
      }
      if (nearest < 0) return undefined;
      at = nearest;
    }
    return chain;
  }
}

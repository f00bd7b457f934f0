import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';

/** Side B is side A moved by `x -> rotation x + shift`. */
export interface PeriodicSource {
  rotation: Float64Array;
  shift: Float64Array;
  /** For each facet entity of a draft: 0 on side A, 1 on side B, else -1. */
  side: Int8Array;
}

/** A copy of a vertex a or an edge ab, which is what `way` makes of the copy at index `from`. */
export interface Copy {
  a: number;
  b: number;
  from: number;
  way: number;
}

/** The matching vertices of periodic sides. Way 2p leads from side A of pair p to side B, and way 2p + 1 back. */
export class Twins {
  private readonly mesh: WorkMesh;
  private readonly pairs: PeriodicSource[];
  private readonly ways: Map<number, number>[];

  /** `matches` has a list for each pair: a vertex on A, its vertex on B, and so on. */
  constructor(mesh: WorkMesh, pairs: PeriodicSource[], matches: Int32Array[]) {
    this.mesh = mesh;
    this.pairs = pairs;
    this.ways = Array.from({ length: 2 * pairs.length }, () => new Map<number, number>());
    matches.forEach((list, p) => {
      for (let k = 0; k < list.length; k += 2) this.match(2 * p, list[k], list[k + 1]);
    });
  }

  has(v: number): boolean {
    return this.mesh.rank[v] < this.mesh.dim && this.ways.some((way) => way.has(v));
  }

  /** The edge ab first, then all its copies. With b equal to a, the vertex and its copies. */
  copiesOf(a: number, b: number = a): Copy[] {
    const copies = [{ a, b, from: NONE, way: NONE }];
    for (let from = 0; from < copies.length; from++) {
      for (let way = 0; way < this.ways.length; way++) {
        const image = this.follow(copies[from], way);
        if (image && !copies.some((copy) => copy.a === image.a && copy.b === image.b))
          copies.push({ ...image, from, way });
      }
    }
    return copies;
  }

  /** Puts `vertices[k]` where the motions take `vertices[0]`, for each copy k. */
  align(copies: Copy[], vertices: number[]): void {
    const { dim, points } = this.mesh;
    for (let k = 1; k < copies.length; k++) {
      const { from, way } = copies[k];
      const { rotation, shift } = this.pairs[way >> 1];
      const source = dim * vertices[from],
        back = way % 2 === 1;
      for (let i = 0; i < dim; i++) {
        let sum = back ? 0 : shift[i];
        for (let j = 0; j < dim; j++) {
          sum += back
            ? rotation[dim * j + i] * (points[source + j] - shift[j])
            : rotation[dim * i + j] * points[source + j];
        }
        points[dim * vertices[k] + i] = sum;
      }
    }
  }

  /** Records that `vertices[k]` is new on copy k of an edge. Call it before the edges are split. */
  matchOnEdges(copies: Copy[], vertices: number[]): void {
    copies.forEach((copy, k) => {
      for (let way = 0; way < this.ways.length; way += 2) {
        const image = this.follow(copy, way);
        if (image)
          this.match(way, vertices[k], vertices[copies.findIndex(({ a, b }) => a === image.a && b === image.b)]);
      }
    });
  }

  forget(v: number): void {
    for (const way of this.ways) way.delete(v);
  }

  export(numbers: Int32Array): Int32Array[] {
    return this.pairs.map((_, p) => Int32Array.from([...this.ways[2 * p]].flat(), (v) => numbers[v]));
  }

  private match(way: number, v: number, image: number): void {
    this.ways[way].set(v, image);
    this.ways[way ^ 1].set(image, v);
  }

  private follow({ a, b }: { a: number; b: number }, way: number): { a: number; b: number } | undefined {
    const imageA = this.ways[way].get(a),
      imageB = this.ways[way].get(b);
    if (imageA === undefined || imageB === undefined) return undefined;
    // Both ends can lie on a curved side while the edge runs through the volume.
    const facets = this.mesh.tables[this.mesh.dim - 2],
      { side } = this.pairs[way >> 1];
    for (let corner = facets.first[a]; corner !== NONE; corner = facets.next[corner]) {
      if (side[facets.entity[corner >> 2]] === way % 2 && (a === b || facets.joins(corner, b)))
        return { a: imageA, b: imageB };
    }
    return undefined;
  }
}

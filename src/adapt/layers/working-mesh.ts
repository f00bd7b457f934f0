import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { elementHolding, elementsAroundVertices, type VertexLists } from '../../mesh/adjacency.js';
import { vertexCount } from '../../mesh/mesh.js';
import { cellsOf, type MeshArrays } from '../../remesh/mesh-arrays.js';
import { rowOf, type Wall, wallOf } from './wall.js';

/** The remesher's mesh, element by element. A `level` is the dimension of an element: `dim` for cells. */
export class WorkingMesh {
  readonly arrays: MeshArrays;
  readonly classified: ClassifiedMesh;
  private cellsAround?: VertexLists;

  constructor(arrays: MeshArrays, classified: ClassifiedMesh) {
    this.arrays = arrays;
    this.classified = classified;
  }

  count(level: number): number {
    return this.arrays.simplices[level - 1].entity.length;
  }

  where(level: number, test: (element: number) => boolean): Int32Array {
    return new Int32Array(this.count(level)).map((_, element) => element).filter(test);
  }

  corners(level: number, element: number): Int32Array {
    return rowOf(this.arrays.simplices[level - 1].nodes, level + 1, element);
  }

  entity(level: number, element: number): number {
    return this.arrays.simplices[level - 1].entity[element];
  }

  isFrozen(level: number, element: number): boolean {
    return this.arrays.simplices[level - 1].frozen[element] === 1;
  }

  isCurved(level: number, element: number): boolean {
    const part = level === this.arrays.dim - 1 ? 'facets' : 'ridges';
    return this.classified.curved?.shape.curved[part][this.entity(level, element)] === 1;
  }

  /** Whether a facet has cells on both sides. */
  isInner(facet: number): boolean {
    const { dim } = this.arrays,
      { nodes } = cellsOf(this.arrays),
      corners = this.corners(dim - 1, facet);
    const { starts, items } = (this.cellsAround ??= elementsAroundVertices(nodes, dim + 1, vertexCount(this.arrays)));
    const first = elementHolding(this.cellsAround, nodes, dim + 1, corners);
    return items
      .subarray(starts[corners[0]], starts[corners[0] + 1])
      .some((cell) => cell !== first && corners.every((v) => this.corners(dim, cell).includes(v)));
  }

  wall(facets: Int32Array): Wall {
    const { dim, points, simplices } = this.arrays;
    return wallOf({ dim, points, cells: simplices[dim - 1].nodes, facets: simplices[dim - 2].nodes }, facets);
  }

  /** The periodic partners among all vertices, or among a wall's by its own numbers. */
  pairing(wall?: Wall): Pairing {
    const { matches = [], dim } = this.arrays;
    return new Pairing(
      matches.flatMap((list, pair) =>
        Array.from({ length: list.length / 2 }, (_, k) => {
          const [a, b] = Array.from(rowOf(list, 2, k), (v) => wall?.numbers[v] ?? v);
          return { a, b, dim, rotation: this.classified.periodic![pair].rotation };
        }).filter(({ a, b }) => a >= 0 && b >= 0),
      ),
    );
  }
}

interface Partners {
  a: number;
  b: number;
  dim: number;
  rotation: Float64Array;
}

/** Vertices that are periodic copies of one another, and so must move alike. */
export class Pairing {
  private readonly partners: Partners[];
  private readonly copies = new Map<number, number[]>();

  constructor(partners: Partners[]) {
    this.partners = partners;
    for (const { a, b } of partners) {
      const all = [...new Set([...this.copiesOf(a), ...this.copiesOf(b)])];
      for (const v of all) this.copies.set(v, all);
    }
  }

  has(v: number): boolean {
    return this.copies.has(v);
  }

  /** The vertex itself is among them. */
  copiesOf(v: number): number[] {
    return this.copies.get(v) ?? [v];
  }

  matchLeast(values: Float64Array): void {
    for (const [v, all] of this.copies) values[v] = Math.min(...all.map((w) => values[w]));
  }

  /** Gives both of each pair the mean of their vectors, turned as the sides are. */
  matchVectors(vectors: Float64Array): void {
    const mean = [0, 0, 0];
    for (const { a, b, dim, rotation } of this.partners) {
      for (let i = 0; i < dim; i++) {
        mean[i] = vectors[3 * a + i] / 2;
        for (let j = 0; j < dim; j++) mean[i] += (rotation[dim * j + i] * vectors[3 * b + j]) / 2;
      }
      for (let i = 0; i < dim; i++) {
        vectors[3 * a + i] = mean[i];
        vectors[3 * b + i] = 0;
        for (let j = 0; j < dim; j++) vectors[3 * b + i] += rotation[dim * i + j] * mean[j];
      }
    }
  }
}

import { edgeForm, Eigen, tensorIndex, tensorWidth } from '../math/symmetric.js';
import { verticesAroundVertices, type VertexLists } from '../mesh/adjacency.js';
import { vertexCount } from '../mesh/mesh.js';
import { squaredDistance } from '../mesh/simplex.js';
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';

/** Away from a frozen part that is finer than the metric, sizes grow by this share from cell to cell. */
const GROWTH = 0.5;
/** A frozen part that is coarser than the metric is felt this many of its own edges away. */
const COARSE_REACH = 1.5;
/** Sweeps over a vertex's frozen edges, each more damped than the last. */
const FIT_ROUNDS = 12;
/** One update shrinks an edge's squared length to no less than this share, so that the tensor stays definite. */
const LEAST_FACTOR = 0.1;
/** A vertex changes to a nearer frozen vertex only for a clear gain, which ends the search. */
const NEARER = 0.99;
/** Of two eigenvalues. Below this the smaller is lost to round-off. */
const LEAST_RATIO = 1e-12;
/** Frozen edges beyond this factor of the length that the metric asks for count as conflicts. */
export const CONFLICT_FACTOR = 2;

/** Eases a metric toward the edges of frozen parts, so that the cells beside them can have a good shape. */
export class FrozenEasing {
  /** After `apply`: how many frozen edges there are, and how many were far from unit length before. */
  edges = 0;
  conflicts = 0;

  private readonly classified: ClassifiedMesh;
  private readonly around: VertexLists;
  private readonly frozenAround: VertexLists[];
  private readonly eigen: Eigen;

  constructor(classified: ClassifiedMesh) {
    const { mesh, features, frozen } = classified;
    const count = vertexCount(mesh);
    const lists: [Int32Array, number, Uint8Array | undefined][] = [
      [features.ridges.nodes, 2, frozen.ridges],
      [features.facets.nodes, mesh.dim, frozen.facets],
      [mesh.cells, mesh.dim + 1, frozen.cells],
    ];
    this.classified = classified;
    this.eigen = new Eigen(mesh.dim);
    this.around = verticesAroundVertices(mesh.cells, mesh.dim + 1, count);
    this.frozenAround = lists.flatMap(([nodes, width, marks]) =>
      marks
        ? [
            verticesAroundVertices(
              nodes.filter((_, at) => marks[Math.floor(at / width)]),
              width,
              count,
            ),
          ]
        : [],
    );
  }

  apply(metric: Float64Array): void {
    const { dim, points } = this.classified.mesh;
    const width = tensorWidth(dim),
      count = points.length / dim;
    const asked = metric.slice(),
      source = new Int32Array(count).fill(-1),
      distance = new Float64Array(count);
    const queue: number[] = [];
    this.edges = this.conflicts = 0;
    for (let v = 0; v < count; v++) {
      if (this.frozenAround.every(({ starts }) => starts[v] === starts[v + 1])) continue;
      const ends = new Set(
        this.frozenAround.flatMap(({ starts, items }) => [...items.subarray(starts[v], starts[v + 1])]),
      );
      this.fitToEdges(metric, v, [...ends]);
      this.keepDefinite(metric, width * v);
      queue.push((source[v] = v));
    }
    const { starts, items } = this.around;
    for (const v of queue) {
      for (let k = starts[v]; k < starts[v + 1]; k++) {
        const w = items[k],
          from = source[v];
        const length = Math.sqrt(edgeForm(dim, metric, width * from, points, from, w));
        if (source[w] >= 0 && !(length < NEARER * distance[w])) continue;
        [source[w], distance[w]] = [from, length];
        if (this.spread(metric, asked, from, w, length)) queue.push(w);
      }
    }
  }

  /** Damped updates of rank one, each of which brings one edge nearer to unit length and leaves conjugate directions. */
  private fitToEdges(metric: Float64Array, v: number, ends: number[]): void {
    const { dim, points } = this.classified.mesh;
    const at = tensorWidth(dim) * v,
      pull = [0, 0, 0];
    for (const w of ends.filter((end) => end > v)) {
      this.edges++;
      if (Math.abs(Math.log(edgeForm(dim, metric, at, points, v, w))) > 2 * Math.log(CONFLICT_FACTOR)) this.conflicts++;
    }
    // Fine frozen facets call for fine cells across them too, as far as the metric's own aspect allows.
    const { eigen } = this,
      longest = Math.max(...ends.map((w) => squaredDistance(this.classified.mesh, v, w)));
    eigen.decompose(metric, at);
    const least = Math.max(LEAST_RATIO, Math.min(...eigen.values) / Math.max(...eigen.values)) / longest;
    eigen.values.set(eigen.values.map((value) => Math.max(value, least)));
    eigen.compose(metric, at);
    for (let round = 0; round < FIT_ROUNDS; round++) {
      this.keepDefinite(metric, at);
      for (const w of ends) {
        const squared = edgeForm(dim, metric, at, points, v, w);
        if (!(squared > 0)) continue;
        const factor = Math.max(LEAST_FACTOR, squared ** (-1 / (1 + round / 2)));
        for (let i = 0; i < dim; i++) {
          pull[i] = 0;
          for (let j = 0; j < dim; j++)
            pull[i] += metric[at + tensorIndex(i, j)] * (points[dim * w + j] - points[dim * v + j]);
        }
        for (let i = 0; i < dim; i++) {
          for (let j = 0; j <= i; j++) metric[at + tensorIndex(i, j)] += ((factor - 1) * pull[i] * pull[j]) / squared;
        }
      }
    }
  }

  private keepDefinite(metric: Float64Array, at: number): void {
    const { eigen } = this;
    eigen.decompose(metric, at);
    const least = LEAST_RATIO * Math.max(...eigen.values);
    eigen.values.set(eigen.values.map((value) => Math.max(value, least)));
    eigen.compose(metric, at);
  }

  /** Gives w what is left of the change at `from` after `length` of its edges. Returns whether anything is. */
  private spread(metric: Float64Array, asked: Float64Array, from: number, w: number, length: number): boolean {
    const { eigen } = this,
      width = tensorWidth(eigen.dim);
    const before = this.logarithm(asked, from);
    eigen.decompose(
      this.logarithm(metric, from).map((x, k) => x - before[k]),
      0,
    );
    eigen.values.forEach((change, k) => {
      eigen.values[k] =
        change > 0
          ? Math.max(0, change - 2 * Math.log1p(GROWTH * length))
          : change * Math.max(0, 1 - length / COARSE_REACH);
    });
    if (eigen.values.every((change) => change === 0)) {
      metric.set(asked.subarray(width * w, width * w + width), width * w);
      return false;
    }
    const left = new Float64Array(width);
    eigen.compose(left, 0);
    eigen.decompose(
      this.logarithm(asked, w).map((x, k) => x + left[k]),
      0,
    );
    eigen.values.set(eigen.values.map(Math.exp));
    eigen.compose(metric, width * w);
    return true;
  }

  private logarithm(tensors: Float64Array, v: number): Float64Array {
    const { eigen } = this,
      result = new Float64Array(tensorWidth(eigen.dim));
    eigen.decompose(tensors, result.length * v);
    const least = LEAST_RATIO * Math.max(...eigen.values);
    eigen.values.set(eigen.values.map((value) => Math.log(Math.max(value, least))));
    eigen.compose(result, 0);
    return result;
  }
}

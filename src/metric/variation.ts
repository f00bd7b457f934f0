import { cholesky, expandLower, invertLower } from '../math/cholesky.js';
import { congruence } from '../math/congruence.js';
import { Eigen, tensorIndex, tensorWidth } from '../math/symmetric.js';
import type { VertexLists } from '../mesh/adjacency.js';

export interface VertexGraph {
  dim: number;
  points: Float64Array;
  around: VertexLists;
}

/**
 * How much the Hessian changes from a vertex to its neighbours, as a positive semidefinite tensor. Where an
 * eigenvalue passes through zero, the Hessian at the vertex alone would allow an endless cell; this is the curvature
 * that such a cell would meet. It is a root mean square, taken in the frame in which the neighbours lie round, so that
 * a stretched layer that merely turns is not made fatter.
 */
export class HessianVariation {
  /** Of the last `measure`. */
  readonly tensor = new Float64Array(6);

  private readonly graph: VertexGraph;
  private readonly hessians: Float64Array;
  private readonly eigen: Eigen;
  private readonly change = new Float64Array(6);
  private readonly lower = new Float64Array(6);
  private readonly frame = new Float64Array(9);

  constructor(graph: VertexGraph, hessians: Float64Array) {
    this.graph = graph;
    this.hessians = hessians;
    this.eigen = new Eigen(graph.dim);
  }

  measure(v: number): void {
    const { tensor, change, frame, hessians, eigen } = this;
    const { dim, around } = this.graph;
    const width = tensorWidth(dim),
      first = around.starts[v],
      end = around.starts[v + 1];
    const framed = this.findFrame(v);
    tensor.fill(0);
    if (!framed) return;
    expandLower(dim, this.lower, frame);
    for (let at = first; at < end; at++) {
      for (let k = 0; k < width; k++) change[k] = hessians[width * around.items[at] + k] - hessians[width * v + k];
      congruence(dim, frame, true, change, 0, change, 0);
      for (let i = 0, entry = 0; i < dim; i++) {
        for (let j = 0; j <= i; j++, entry++) {
          for (let k = 0; k < dim; k++) tensor[entry] += change[tensorIndex(i, k)] * change[tensorIndex(k, j)];
        }
      }
    }
    eigen.decompose(tensor, 0);
    for (let k = 0; k < dim; k++) eigen.values[k] = Math.sqrt(Math.max(0, eigen.values[k]) / (end - first));
    eigen.compose(tensor, 0);
    invertLower(dim, this.lower, frame);
    congruence(dim, frame, true, tensor, 0, tensor, 0);
  }

  private findFrame(v: number): boolean {
    const { dim, around, points } = this.graph;
    const spread = this.tensor.fill(0);
    for (let at = around.starts[v]; at < around.starts[v + 1]; at++) {
      const other = dim * around.items[at];
      for (let i = 0, entry = 0; i < dim; i++) {
        const offset = points[other + i] - points[dim * v + i];
        for (let j = 0; j <= i; j++) spread[entry++] += offset * (points[other + j] - points[dim * v + j]);
      }
    }
    return cholesky(dim, spread, 0, this.lower) > 0;
  }
}

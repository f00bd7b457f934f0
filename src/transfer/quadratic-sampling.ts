import type { Field } from '../mesh/mesh.js';
import { type Bounds, noBounds, widen } from './bounds.js';
import { locatorOf, type Placement } from './placement.js';
import { MOST_EXTRAPOLATION, ON_SIDE, QuadraticCells, type SplitMesh } from './quadratic-cells.js';

/** A point on a true wall may pass the quadratic one by this share of a cell. Beyond that it is outside the mesh. */
const WALL_TOLERANCE = 0.02;
/** A point at which one shape function is this near 1, and the others this near 0, is that node. */
const AT_NODE = 1e-12;

/** The nodes and weights that give each target vertex its values from a source with quadratic cells. */
export class QuadraticSampling {
  private readonly starts: Int32Array;
  private readonly nodes: number[] = [];
  private readonly weights: number[] = [];

  /**
   * Vertices marked in `straight` stand for a place in the straight cells.
   * Vertices that a curved cell holds lose their distance from the source.
   */
  constructor(split: SplitMesh, placement: Placement, straight?: Uint8Array) {
    const { source, backgroundCell, weights, distances } = placement,
      { dim, points } = placement.target;
    const cells = new QuadraticCells(split);
    this.starts = new Int32Array(backgroundCell.length + 1);
    backgroundCell.forEach((simplex, v) => {
      cells.start(simplex, weights, (dim + 1) * v);
      if (!straight?.[v] && placement.sameVertex[v] < 0) {
        const outside = cells.find(points, dim * v, simplex, locatorOf(source));
        if (outside <= ON_SIDE) distances[v] = 0;
        if (outside > (distances[v] > 0 ? WALL_TOLERANCE : MOST_EXTRAPOLATION))
          cells.start(simplex, weights, (dim + 1) * v);
      }
      this.append(cells.nodes, cells.functions.values);
      this.starts[v + 1] = this.nodes.length;
    });
  }

  /** Writes the field's own values, which may pass those at its nodes. */
  interpolate({ width, values }: Field, result: Float64Array): Float64Array {
    const { starts, nodes, weights } = this;
    for (let v = 0; v < starts.length - 1; v++) {
      for (let k = 0; k < width; k++) {
        const first = values[width * nodes[starts[v]] + k];
        let sum = first;
        for (let n = starts[v] + 1; n < starts[v + 1]; n++) sum += weights[n] * (values[width * nodes[n] + k] - first);
        result[width * v + k] = sum;
      }
    }
    return result;
  }

  /** The range of the values at the nodes of each vertex's cell. */
  boundsOf({ width, values }: Field): Bounds {
    const { starts, nodes } = this,
      bounds = noBounds(width * (starts.length - 1));
    for (let v = 0; v < starts.length - 1; v++)
      for (let n = starts[v]; n < starts[v + 1]; n++) widen(bounds, v, values, values, nodes[n], width);
    return bounds;
  }

  /** The node with the greatest weight at a vertex. */
  nearestNode(v: number): number {
    let best = this.starts[v];
    for (let n = best + 1; n < this.starts[v + 1]; n++) if (this.weights[n] > this.weights[best]) best = n;
    return this.nodes[best];
  }

  private append(nodes: Int32Array, weights: Float64Array): void {
    const isNode = weights.every((weight) => Math.abs(weight - Math.round(weight)) <= AT_NODE && weight > -AT_NODE);
    weights.forEach((weight, n) => {
      if (isNode && weight <= AT_NODE) return;
      this.nodes.push(nodes[n]);
      this.weights.push(weight);
    });
  }
}

import { cross, dot, normalise } from '../math/vectors.js';
import type { Dim, Mesh } from '../mesh/mesh.js';
import { CORNER_COUNTS } from '../mesh/sides.js';
import { cellDimension } from '../mesh/split.js';
import { inBasis } from './cell-tensor.js';
import type { Tensors } from './problem.js';
import { FLAT } from './simplex.js';

/** One cell in coordinates of its own: node 0 is the origin, and a surface cell is laid into the xy plane. */
export class CellFrame {
  /** Of the cells, which may be less than that of the points. */
  readonly dim: Dim;
  readonly mesh: Mesh;
  index = 0;
  kind = 0;
  nodeCount = 0;
  /** Three coordinates for each node. */
  readonly points = new Float64Array(3 * 27);

  private readonly onSurface: boolean;
  private start = 0;
  /** The cell's x and y axes, then its normal. */
  private readonly axes = new Float64Array(9);

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.dim = cellDimension(mesh) as Dim;
    this.onSurface = this.dim < mesh.dim;
  }

  load(index: number): void {
    const { dim, points, cells } = this.mesh;
    const local = this.points;
    this.index = index;
    this.kind = cells.kinds[index];
    const start = (this.start = cells.offsets[index]);
    const count = (this.nodeCount = cells.offsets[index + 1] - start);
    const origin = dim * cells.nodes[start];
    for (let node = 1; node < count; node++) {
      const at = dim * cells.nodes[start + node];
      local[3 * node] = points[at] - points[origin];
      local[3 * node + 1] = points[at + 1] - points[origin + 1];
      if (dim === 3) local[3 * node + 2] = points[at + 2] - points[origin + 2];
    }
    if (this.onSurface) this.layFlat();
  }

  /** The mesh's number for a node of the cell. */
  vertex(node: number): number {
    return this.mesh.cells.nodes[this.start + node];
  }

  /** The tensor at a node, in the cell's coordinates. On a surface, only its part in the cell's plane. */
  tensorAt({ values, per, rows }: Tensors, node: number, out: Float64Array): void {
    const width = this.mesh.dim === 2 ? 3 : 6;
    const at =
      width * (rows ? rows[this.start + node] : per === 'vertex' ? this.vertex(node) : per === 'cell' ? this.index : 0);
    if (this.onSurface) inBasis(2, values, at, this.axes, out);
    else for (let k = 0; k < width; k++) out[k] = values[at + k];
  }

  private layFlat(): void {
    const { points, axes } = this;
    let farthest = 3;
    for (let at = 6; at < 3 * CORNER_COUNTS[this.kind]; at += 3) {
      if (dot(points, at, points, at) > dot(points, farthest, points, farthest)) farthest = at;
    }
    const hasArea = this.findNormal(dot(points, farthest, points, farthest));
    for (let axis = 0; axis < 3; axis++) axes[axis] = points[farthest + axis];
    if (!hasArea) this.pickAnyNormal();
    cross(axes, 6, axes, 0, axes, 3);
    cross(axes, 3, axes, 6, axes, 0);
    normalise(axes, 0);
    normalise(axes, 3);
    for (let at = 3; at < 3 * this.nodeCount; at += 3) {
      const x = dot(points, at, axes, 0);
      points[at + 1] = hasArea ? dot(points, at, axes, 3) : 0;
      points[at] = x;
      points[at + 2] = 0;
    }
  }

  /** The mean normal, or for a symmetric bow tie, whose halves cancel, that of one half. */
  private findNormal(sizeSquared: number): boolean {
    const { points, axes } = this;
    const noise = (FLAT * sizeSquared) ** 2;
    if (CORNER_COUNTS[this.kind] === 4) {
      cross(points, 3, points, 6, axes, 3);
      cross(points, 6, points, 9, axes, 6);
      for (let axis = 0; axis < 3; axis++) axes[6 + axis] += axes[3 + axis];
      if (dot(axes, 6, axes, 6) > noise) return true;
    }
    cross(points, 3, points, 6, axes, 6);
    return dot(axes, 6, axes, 6) > noise;
  }

  /** A cell that is only a line or a point lies in many planes. */
  private pickAnyNormal(): void {
    const { axes } = this;
    if (dot(axes, 0, axes, 0) === 0) axes[0] = 1;
    const mostlyX = Math.abs(axes[0]) > Math.abs(axes[2]);
    axes[6] = mostlyX ? -axes[1] : 0;
    axes[7] = mostlyX ? axes[0] : -axes[2];
    axes[8] = mostlyX ? 0 : axes[1];
  }
}

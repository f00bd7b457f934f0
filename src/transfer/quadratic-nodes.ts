import type { Elements } from '../mesh/elements.js';
import { FacetTable } from '../mesh/facets.js';
import type { Dim } from '../mesh/mesh.js';
import { NODE_CORNERS } from '../mesh/shape-functions.js';
import { squaredDistance } from '../mesh/simplex.js';

/** Visits each node of the cells that is no corner, once, with the vertices that it lies amid. */
export function forNodesAmid(
  { kinds, offsets, nodes }: Elements,
  visit: (node: number, corners: number[]) => void,
): void {
  const seen = new Uint8Array(nodes.reduce((most, node) => Math.max(most, node + 1), 0));
  kinds.forEach((kind, cell) => {
    const vertexAt = (local: number): number => nodes[offsets[cell] + local];
    NODE_CORNERS[kind].forEach((corners, local) => {
      if (corners.length === 1 || seen[vertexAt(local)]) return;
      seen[vertexAt(local)] = 1;
      visit(vertexAt(local), corners.map(vertexAt));
    });
  });
}

/** Finds the mid-edge nodes of quadratic cells by the ends of their edges. */
export class QuadraticNodes {
  readonly cells: Elements;
  private readonly edges: FacetTable;
  private readonly edgeNodes: number[] = [];

  constructor(cells: Elements) {
    this.cells = cells;
    const ends: number[] = [];
    forNodesAmid(cells, (node, corners) => {
      if (corners.length > 2) return;
      ends.push(corners[0], corners[1]);
      this.edgeNodes.push(node);
    });
    this.edges = new FacetTable(2, Int32Array.from(ends));
    this.edgeNodes.forEach((_, edge) => this.edges.add(edge));
  }

  /** The nodes on the edges that join some vertices. */
  between(vertices: ArrayLike<number>): number[] {
    const found: number[] = [];
    for (let i = 1; i < vertices.length; i++) {
      for (let j = 0; j < i; j++) {
        const edge = this.edges.find(vertices[i], vertices[j], vertices[j]);
        if (edge >= 0) found.push(this.edgeNodes[edge]);
      }
    }
    return found;
  }
}

/** The mean of entry k of some rows. Exact where they are equal. */
export function meanOf(values: Float64Array, width: number, rows: number[], k: number): number {
  const first = values[width * rows[0] + k];
  return first + rows.reduce((sum, row) => sum + (values[width * row + k] - first), 0) / rows.length;
}

/** A node is off the middle of its edge by more than rounded coordinates explain: this share of the edge. */
const OFF_MIDDLE = 1e-5;

export function hasCurvedEdges(mesh: { dim: Dim; points: Float64Array }, cells: Elements): boolean {
  const { dim, points } = mesh;
  let curved = false;
  forNodesAmid(cells, (node, corners) => {
    const limit = OFF_MIDDLE * Math.sqrt(squaredDistance(mesh, corners[0], corners[1]));
    for (let k = 0; k < dim; k++) curved ||= Math.abs(points[dim * node + k] - meanOf(points, dim, corners, k)) > limit;
  });
  return curved;
}

// Gives each edge of a linear mesh a node at its middle, and each quadrilateral of a plane mesh one at its centre.
import { ELEMENT_KINDS, type Elements, KIND, type KindName } from '../../mesh/elements.js';
import { FacetTable } from '../../mesh/facets.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import { NODE_CORNERS } from '../../mesh/shape-functions.js';

/** Solids get nodes on their edges only. That keeps their faces conforming, and every format with the kind has these. */
const QUADRATIC_KINDS: Partial<Record<KindName, KindName>> = {
  line: 'line3',
  triangle: 'triangle6',
  quadrilateral: 'quadrilateral8',
  tetrahedron: 'tetrahedron10',
  pyramid: 'pyramid13',
  prism: 'prism15',
  hexahedron: 'hexahedron20',
};

export class EdgeNodes {
  /** The quadratic mesh. Its vertices keep their numbers. Then come the nodes of the edges, then the centres. */
  readonly mesh: Mesh;
  /** The number of the first edge's node. */
  readonly first: number;
  /** Two vertices an edge. */
  readonly ends: Int32Array;

  private readonly table: FacetTable;
  /** For each entry of the table, its edge. */
  private readonly edgeOfEntry: Int32Array;

  constructor(linear: Mesh) {
    const { dim } = linear,
      pairs = cornerPairs(linear.cells);
    this.first = vertexCount(linear);
    this.table = new FacetTable(2, pairs);
    this.edgeOfEntry = new Int32Array(pairs.length / 2);
    const ends: number[] = [];
    this.edgeOfEntry.forEach((_, entry) => {
      if (this.table.add(entry) === entry)
        this.edgeOfEntry[entry] = ends.push(pairs[2 * entry], pairs[2 * entry + 1]) / 2 - 1;
    });
    this.ends = Int32Array.from(ends);
    const centres = dim === 2 ? linear.cells.kinds.filter((kind) => kind === KIND.quadrilateral).length : 0;
    const points = new Float64Array(dim * (this.first + ends.length / 2 + centres));
    points.set(linear.points);
    this.mesh = {
      ...linear,
      points,
      cells: this.raise(linear.cells, dim === 2),
      facets: this.raise(linear.facets, false),
      ...(linear.edges && { edges: this.raise(linear.edges, false) }),
    };
    for (let edge = 0; edge < this.count; edge++) this.place(edge, [0, 0, 0]);
  }

  get count(): number {
    return this.ends.length / 2;
  }

  /** The edge between two vertices, or -1. */
  find(a: number, b: number): number {
    const entry = this.table.find(a, b, b);
    return entry < 0 ? -1 : this.edgeOfEntry[entry];
  }

  edgesOf(cell: number): number[] {
    const { offsets, nodes } = this.mesh.cells;
    const edges = Array.from(nodes.subarray(offsets[cell], offsets[cell + 1]), (node) => node - this.first);
    return edges.filter((edge) => edge >= 0 && edge < this.count);
  }

  /** Puts an edge's node at an offset from its middle. */
  place(edge: number, offset: ArrayLike<number>): void {
    const { dim, points } = this.mesh,
      [a, b] = [this.ends[2 * edge], this.ends[2 * edge + 1]];
    for (let k = 0; k < dim; k++)
      points[dim * (this.first + edge) + k] = (points[dim * a + k] + points[dim * b + k]) / 2 + offset[k];
  }

  /** Puts a quadrilateral's centre where its edges' nodes call for it, by transfinite interpolation. */
  placeCentre(cell: number): void {
    const { points, cells } = this.mesh;
    if (cells.kinds[cell] !== KIND.quadrilateral9) return;
    const nodes = cells.nodes.subarray(cells.offsets[cell], cells.offsets[cell + 1]);
    for (let k = 0; k < 2; k++) {
      let sum = 0;
      for (let i = 0; i < 4; i++) sum += points[2 * nodes[4 + i] + k] / 2 - points[2 * nodes[i] + k] / 4;
      points[2 * nodes[8] + k] = sum;
    }
  }

  private raise({ kinds, offsets, nodes, tags }: Elements, withCentres: boolean): Elements {
    const raised = kinds.map((kind) =>
      withCentres && kind === KIND.quadrilateral ? KIND.quadrilateral9 : quadraticKind(kind),
    );
    const starts = new Int32Array(kinds.length + 1);
    raised.forEach((kind, e) => (starts[e + 1] = starts[e] + ELEMENT_KINDS[kind].nodes));
    const all = new Int32Array(starts[kinds.length]);
    let centre = this.first + this.count;
    raised.forEach((kind, e) =>
      NODE_CORNERS[kind].forEach((corners, local) => {
        const [a, b] = corners.map((corner) => nodes[offsets[e] + corner]);
        all[starts[e] + local] =
          corners.length === 1 ? a : corners.length === 2 ? this.first + this.find(a, b) : centre++;
      }),
    );
    return { kinds: raised, offsets: starts, nodes: all, tags };
  }
}

const quadraticKind = (kind: number): number => KIND[QUADRATIC_KINDS[ELEMENT_KINDS[kind].linear]!];

/** The two ends of every edge of every cell. */
function cornerPairs({ kinds, offsets, nodes }: Elements): Int32Array {
  const corners = ELEMENT_KINDS.map((_, kind) =>
    NODE_CORNERS[quadraticKind(kind)].filter((amid) => amid.length === 2).flat(),
  );
  const pairs = new Int32Array(kinds.reduce((sum, kind) => sum + corners[kind].length, 0));
  let end = 0;
  kinds.forEach((kind, cell) => corners[kind].forEach((corner) => (pairs[end++] = nodes[offsets[cell] + corner])));
  return pairs;
}

/** For pairs of periodic vertices, the pairs of edges between them. Only edges that `isOnSide` allows count. */
export function partnerEdges(
  nodes: EdgeNodes,
  pairs: Int32Array,
  isOnSide: (edge: number) => boolean,
): [number, number][] {
  const images = new Map<number, number>(),
    found: [number, number][] = [];
  for (let at = 0; at < pairs.length; at += 2) images.set(pairs[at], pairs[at + 1]);
  for (let edge = 0; edge < nodes.count; edge++) {
    const [a, b] = [images.get(nodes.ends[2 * edge]), images.get(nodes.ends[2 * edge + 1])];
    const partner = a === undefined || b === undefined || !isOnSide(edge) ? -1 : nodes.find(a, b);
    if (partner >= 0 && isOnSide(partner)) found.push([edge, partner]);
  }
  return found;
}

// A field that is constant on a wall, as a boundary condition makes it, stays so on the target's wall.
import { dot } from '../math/vectors.js';
import { connectedPieces, elementsAroundVertices, type VertexLists } from '../mesh/adjacency.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { componentRanges } from './bounds.js';
import { longestEdge, SAME_FACE_COSINE, verticesOf } from './facet-list.js';
import type { FacetMatch } from './facet-match.js';
import type { Placement } from './placement.js';
import type { QuadraticNodes } from './quadratic-nodes.js';

/** Values on a wall count as equal within this share of the field's range: a penalty method leaves such traces. */
const CONSTANT = 1e-10;
/** A facet that turns by an angle from its neighbours sags by an eighth of that times its length. This allows twice as much. */
const SAG_PER_RADIAN = 1 / 4;
/** Coordinates in single precision leave a flat wall this rough, as an angle. */
const LEAST_TURN = 1e-5;
/** A few facets at a vertex show how the wall turns there, even where thousands meet. */
const MOST_FACETS_AT_VERTEX = 16;
/** Barycentric coordinates below this are round-off. */
const NO_WEIGHT = 1e-12;

/** A target vertex on a wall, and the source vertices of that wall that it lies between. */
interface Contact {
  vertex: number;
  nodes: number[];
  weights: number[];
}

/** A wall is a connected set of source facets with one tag. */
export class ConstantWalls {
  private readonly placement: Placement;
  private readonly match: FacetMatch;
  private readonly wallOf: Int32Array;
  /** For each wall: its nodes, and whether each lies on another wall too. */
  private readonly nodes: Map<number, boolean>[];
  private readonly around: VertexLists;
  private readonly contacts: Contact[][] = [];
  private facetsOn?: number[][];
  private loosePointsAt?: Map<number, Contact[]>;
  private readonly withBox: boolean;

  /** `withBox` is false where interpolation keeps the walls on the source's bounding box without help. */
  constructor(placement: Placement, match: FacetMatch, withBox: boolean, sourceNodes?: QuadraticNodes) {
    const { mesh, nodes, tags } = match.source,
      { dim } = mesh;
    this.placement = placement;
    this.match = match;
    this.withBox = withBox;
    this.around = elementsAroundVertices(nodes, dim, vertexCount(mesh));
    const { starts, items } = this.around;
    // Facets are joined through the first facet of their tag at each vertex.
    const joints = nodes.map((v, at) => {
      let k = starts[v];
      while (tags[items[k]] !== tags[Math.floor(at / dim)]) k++;
      return k;
    });
    const { count, ofVertex } = connectedPieces(joints, dim, nodes.length);
    this.wallOf = tags.map((_, facet) => ofVertex[joints[dim * facet]]);
    this.nodes = Array.from({ length: count }, () => new Map<number, boolean>());
    this.wallOf.forEach((wall, facet) => {
      const vertices = verticesOf(match.source, facet),
        own = this.nodes[wall];
      for (const v of vertices)
        if (!own.has(v))
          own.set(
            v,
            items.subarray(starts[v], starts[v + 1]).some((other) => this.wallOf[other] !== wall),
          );
      for (const node of sourceNodes?.between(vertices) ?? [])
        own.set(node, dim === 3 && vertices.filter((v) => own.get(v)).length > 1);
    });
  }

  /**
   * Sets the values at the target's walls, and marks them in `fixed`. With `wholeRows`, a vertex takes all components
   * from the wall if one is constant there, so that they stay one state.
   */
  hold(field: Field, result: Float64Array, fixed: Uint8Array, wholeRows: boolean): void {
    const { width, values } = field,
      { low, high } = componentRanges(field);
    for (let k = 0; k < width; k++) {
      const tolerance = CONSTANT * (high[k] - low[k]);
      for (let wall = 0; wall < this.nodes.length && tolerance > 0; wall++) {
        const level = this.levelOn(wall, (v) => values[width * v + k], tolerance);
        for (const contact of level === undefined ? [] : this.contactsOf(wall)) {
          if (contact.nodes.some((node) => Math.abs(values[width * node + k] - level!) > tolerance)) continue;
          for (let j = wholeRows ? 0 : k; j < (wholeRows ? width : k + 1); j++) {
            result[width * contact.vertex + j] = this.valueAt(contact, field, j);
            fixed[width * contact.vertex + j] = 1;
          }
        }
      }
    }
  }

  private valueAt({ vertex, nodes, weights }: Contact, { width, values }: Field, k: number): number {
    const same = this.placement.sameVertex[vertex];
    if (nodes.includes(same)) return values[width * same + k];
    const first = values[width * nodes[0] + k];
    return nodes.reduce((sum, node, i) => sum + weights[i] * (values[width * node + k] - first), first);
  }

  /** The one value that a wall has, if any. Its rim may have another wall's, as the corners of a moving lid do. */
  private levelOn(wall: number, valueAt: (v: number) => number, tolerance: number): number | undefined {
    const nodes = [...this.nodes[wall]],
      inner = nodes.filter(([, onRim]) => !onRim);
    const judged = inner.length > 1 ? inner : nodes,
      level = valueAt(judged[0][0]);
    return judged.every(([v]) => Math.abs(valueAt(v) - level) <= tolerance) ? level : undefined;
  }

  private contactsOf(wall: number): Contact[] {
    return (this.contacts[wall] ??= [...this.contactsByFacets(wall), ...this.loosePointsOn(wall)]);
  }

  private *contactsByFacets(wall: number): Generator<Contact> {
    const { match } = this,
      { dim, points } = match.target.mesh;
    const done = new Set<number>();
    for (const facet of (this.facetsOn ??= this.sortTargetFacets())[wall]) {
      const reach = match.greatestGap(facet, match.matchOf(facet));
      const isSameFace = (other: number): boolean => this.wallOf[other] === wall && match.facesAlike(facet, other);
      for (const vertex of match.nodesOf(facet)) {
        const found = done.has(vertex) ? -1 : match.nearest(points, dim * vertex, reach, isSameFace);
        if (found < 0 || (match.distance > match.roundOff && match.distance > this.sagOf(found))) continue;
        const contact = contactOf(vertex, verticesOf(match.source, found), match.weights);
        if (this.mayBeAcrossCrack(contact, facet)) continue;
        done.add(vertex);
        yield contact;
      }
    }
  }

  /** Where a crack opens into a wall, the wall faces the same way on both its sides. Only the vertex's cell tells them apart. */
  private mayBeAcrossCrack({ vertex, nodes }: Contact, facet: number): boolean {
    const { source, backgroundCell, faceNormals } = this.placement,
      base = (source.dim + 1) * backgroundCell[vertex];
    if (!faceNormals || dot(faceNormals, 3 * vertex, faceNormals, 3 * vertex) === 0) return false;
    if (dot(faceNormals, 3 * vertex, this.match.target.normals, 3 * facet) > SAME_FACE_COSINE) return false;
    return !nodes.every((node) => source.cells.subarray(base, base + source.dim + 1).includes(node));
  }

  private sortTargetFacets(): number[][] {
    const { match } = this,
      lists = this.nodes.map((): number[] => []);
    match.target.tags.forEach((_, facet) => {
      const found = this.withBox || !match.isOnBox(facet) ? match.matchOf(facet) : -1;
      if (found >= 0) lists[this.wallOf[found]].push(facet);
    });
    return lists;
  }

  /** How far the true wall may be from a source facet. A target's wall that is further off is another surface. */
  private sagOf(facet: number): number {
    const { source } = this.match,
      { starts, items } = this.around;
    const { dim, points } = source.mesh,
      { normals } = source,
      vertices = verticesOf(source, facet);
    let most = LEAST_TURN * longestEdge(source, facet);
    for (const v of vertices) {
      for (const other of items.subarray(starts[v], Math.min(starts[v + 1], starts[v] + MOST_FACETS_AT_VERTEX))) {
        if (Math.abs(dot(normals, 3 * facet, normals, 3 * other)) <= SAME_FACE_COSINE) continue;
        // The height of a vertex over the neighbour's plane is the turn times the facet's length in its direction.
        for (const w of vertices) {
          let height = 0;
          for (let k = 0; k < dim; k++) height += normals[3 * other + k] * (points[dim * w + k] - points[dim * v + k]);
          most = Math.max(most, Math.abs(height));
        }
      }
    }
    return SAG_PER_RADIAN * most;
  }

  /** A target of bare points has no facets. Its points are on a wall if they lie between vertices of it. */
  private loosePointsOn(wall: number): Contact[] {
    const { source, target, backgroundCell, weights } = this.placement,
      width = source.dim + 1;
    if (target.cells.length > 0 || !this.withBox) return [];
    if (!this.loosePointsAt) {
      const found = (this.loosePointsAt = new Map<number, Contact[]>());
      backgroundCell.forEach((cell, v) => {
        const contact = contactOf(
          v,
          source.cells.subarray(width * cell, width * (cell + 1)),
          weights.subarray(width * v),
        );
        if (contact.nodes.length === width) return;
        if (!found.has(contact.nodes[0])) found.set(contact.nodes[0], []);
        found.get(contact.nodes[0])!.push(contact);
      });
    }
    const own = this.nodes[wall];
    return [...own.keys()]
      .flatMap((v) => this.loosePointsAt!.get(v) ?? [])
      .filter(({ nodes }) => nodes.every((node) => own.has(node)));
  }
}

function contactOf(vertex: number, nodes: Int32Array, weights: Float64Array): Contact {
  const used = [...nodes.keys()].filter((i) => weights[i] > NO_WEIGHT);
  return { vertex, nodes: used.map((i) => nodes[i]), weights: used.map((i) => weights[i]) };
}

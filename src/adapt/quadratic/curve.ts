// Curves the edges on smooth walls, and keeps the cells valid. A cell that is thinner than the wall's sag would fold, so
// its other edges are curved alike, layer after layer. Where that fails, the cell's edges are straightened.
import { Projector } from '../../geometry/boundary-model.js';
import type { ClassifiedMesh, SmoothBoundary } from '../../geometry/classified-mesh.js';
import { dot } from '../../math/vectors.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MeshArrays } from '../../remesh/mesh-arrays.js';
import { Cell } from '../../scoring/cell.js';
import { writeNormal } from '../../transfer/facet-list.js';
import type { BoundaryEdge } from './boundary-edges.js';
import { type EdgeNodes, partnerEdges } from './edge-nodes.js';

/** A curved cell keeps this share of its straight form's Jacobian ratio: well clear of folding, yet rarely in the way. */
const LEAST_JACOBIAN_SHARE = 0.2;
/** An offset is halved this many times, and then given up. */
const HALVINGS = 3;

/** Where on the model a projection starts. */
interface Start {
  onRidge: boolean;
  element: number;
}

export class Curver {
  private readonly nodes: EdgeNodes;
  private readonly boundary: Map<number, BoundaryEdge>;
  private readonly arrays: MeshArrays;
  private readonly smooth: SmoothBoundary;
  private readonly projector: Projector;
  private readonly cursors: { straight: Cell; curved: Cell };
  private readonly cellsAtEdge: number[][];
  /** For each edge on a periodic side: its partners, and the rotations that take its offset to theirs. */
  private readonly partners = new Map<number, { edge: number; rotation: Float64Array; inverse: boolean }[]>();
  private readonly offsets = new Map<number, Float64Array>();
  /** The cells to look at, each with a facet of the wall that curves it. */
  private readonly pending = new Map<number, number>();

  constructor(
    linear: Mesh,
    nodes: EdgeNodes,
    boundary: Map<number, BoundaryEdge>,
    arrays: MeshArrays,
    classified: ClassifiedMesh,
  ) {
    this.nodes = nodes;
    this.boundary = boundary;
    this.arrays = arrays;
    this.smooth = classified.curved!;
    this.projector = new Projector(this.smooth.shape);
    this.cursors = { straight: new Cell({ mesh: linear }), curved: new Cell({ mesh: nodes.mesh }) };
    this.cellsAtEdge = Array.from({ length: nodes.count }, () => []);
    linear.cells.kinds.forEach((_, cell) => nodes.edgesOf(cell).forEach((edge) => this.cellsAtEdge[edge].push(cell)));
    arrays.matches?.forEach((pairs, k) => {
      const { rotation } = classified.periodic![k];
      const link = (from: number, edge: number, inverse: boolean): unknown =>
        this.partners.set(from, [...(this.partners.get(from) ?? []), { edge, rotation, inverse }]);
      for (const [edge, partner] of partnerEdges(nodes, pairs, (edge) => boundary.has(edge))) {
        link(edge, partner, false);
        link(partner, edge, true);
      }
    });
  }

  /** Returns the edges on curved walls, and those of them that could not follow the wall fully. */
  curve(): { onWalls: number[]; straightened: number[] } {
    const onWalls = [...this.boundary].filter(([, edge]) => !edge.frozen && this.isCurved(edge)).map(([edge]) => edge);
    // Edges on facets come last, so that a cell is curved after a facet where it has one.
    for (const onRidge of [true, false]) {
      for (const edge of onWalls) {
        const start = this.boundary.get(edge)!.onRidge === onRidge ? this.startOf(edge) : undefined;
        if (start) this.move(edge, this.toShape(edge, start), onRidge ? -1 : start.element);
      }
    }
    this.curveLayers();
    const halvings = this.straighten();
    return { onWalls, straightened: onWalls.filter((edge) => halvings.has(edge)) };
  }

  private curveLayers(): void {
    for (const [cell, wall] of this.pending) {
      this.pending.delete(cell);
      if (wall < 0 || this.isSound(cell)) continue;
      for (const edge of this.nodes.edgesOf(cell)) {
        const own = this.boundary.get(edge);
        if (this.offsets.has(edge) || own?.frozen || own?.onRidge) continue;
        const { offset, facet } = this.sagUnder(edge, wall);
        this.move(edge, own ? this.withinFacet(own, offset) : offset, facet);
      }
    }
  }

  /** An edge on a flat wall may curve only within it. */
  private withinFacet({ vertices }: BoundaryEdge, offset: Float64Array): Float64Array {
    const normal = new Float64Array(3);
    writeNormal(this.nodes.mesh, vertices, 0, -1, normal, 0);
    const across = dot(offset, 0, normal, 0);
    return offset.map((x, k) => x - across * normal[k]);
  }

  /** Returns how many times each edge's offset was cut. */
  private straighten(): Map<number, number> {
    const halvings = new Map<number, number>();
    for (const edge of this.offsets.keys()) for (const cell of this.cellsAtEdge[edge]) this.pending.set(cell, -1);
    for (const [cell] of this.pending) {
      this.pending.delete(cell);
      if (this.isSound(cell)) continue;
      for (const edge of this.nodes.edgesOf(cell)) {
        const offset = this.offsets.get(edge),
          count = (halvings.get(edge) ?? 0) + 1;
        if (!offset?.some((x) => x !== 0)) continue;
        halvings.set(edge, count);
        this.move(
          edge,
          offset.map((x) => (count > HALVINGS ? 0 : x / 2)),
          -1,
        );
      }
    }
    return halvings;
  }

  private isSound(cell: number): boolean {
    const { straight, curved } = this.cursors;
    this.nodes.placeCentre(cell);
    straight.load(cell);
    curved.load(cell);
    const ratio = straight.jacobian.ratio();
    return curved.jacobian.ratio() >= Math.min(ratio, LEAST_JACOBIAN_SHARE * ratio);
  }

  /** Sets the offset of an edge and of its periodic partners, and has their cells looked at again. */
  private move(edge: number, offset: Float64Array, wall: number): void {
    const { dim } = this.nodes.mesh,
      moved = new Map([[edge, offset]]);
    for (const [current, shift] of moved) {
      this.offsets.set(current, shift);
      this.nodes.place(current, shift);
      for (const cell of this.cellsAtEdge[current])
        this.pending.set(cell, Math.max(current === edge ? wall : -1, this.pending.get(cell) ?? -1));
      for (const { edge: partner, rotation, inverse } of this.partners.get(current) ?? []) {
        const turned = new Float64Array(3);
        for (let i = 0; i < dim; i++)
          for (let j = 0; j < dim; j++) turned[i] += rotation[inverse ? dim * j + i : dim * i + j] * shift[j];
        if (!moved.has(partner)) moved.set(partner, turned);
      }
    }
  }

  private isCurved({ onRidge, entity }: BoundaryEdge): boolean {
    return this.smooth.shape.curved[onRidge ? 'ridges' : 'facets'][entity] === 1;
  }

  /** An element of the model near a boundary edge, on the edge's own entity. */
  private startOf(edge: number): Start | undefined {
    const { onRidge, entity, vertices } = this.boundary.get(edge)!,
      { classDim, geometryElement } = this.arrays;
    const v = vertices.reduce((best, w) => (classDim[w] > classDim[best] ? w : best)),
      known = geometryElement[v];
    const middle = this.middleOf(edge);
    const element =
      known < 0 || classDim[v] >= vertices.length - 1
        ? known
        : classDim[v] === 0
          ? this.projector.elementAt(onRidge, known, entity, middle)
          : this.projector.facetBeside(known, entity, middle);
    return element < 0 ? undefined : { onRidge, element };
  }

  /** The offset that takes an edge's node to the shape. */
  private toShape(edge: number, { onRidge, element }: Start): Float64Array {
    const middle = this.middleOf(edge),
      point = middle.slice();
    this.projector.project(onRidge, element, point, 0);
    return point.map((x, k) => x - middle[k]);
  }

  /** The wall's sag between the feet of an edge's ends. Edges over one another get the same, so layers stay parallel. */
  private sagUnder(edge: number, wall: number): { offset: Float64Array; facet: number } {
    const feet = [0, 1].map((end) => this.pointOf(this.nodes.ends[2 * edge + end]));
    const [facet] = feet.map((foot) => this.projector.project(false, wall, foot, 0));
    const middle = feet[0].map((x, k) => (x + feet[1][k]) / 2),
      onWall = middle.slice();
    this.projector.project(false, facet, onWall, 0);
    return { offset: onWall.map((x, k) => x - middle[k]), facet };
  }

  private middleOf(edge: number): Float64Array {
    const [a, b] = [0, 1].map((end) => this.pointOf(this.nodes.ends[2 * edge + end]));
    return a.map((x, k) => (x + b[k]) / 2);
  }

  /** With three coordinates. */
  private pointOf(v: number): Float64Array {
    const { dim, points } = this.nodes.mesh,
      point = new Float64Array(3);
    point.set(points.subarray(dim * v, dim * (v + 1)));
    return point;
  }
}

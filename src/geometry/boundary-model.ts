import type { Dim } from '../mesh/mesh.js';
import type { Features } from './features.js';
import { buildGeometry, type BoundaryGeometry, type ElementSet, elementsOf, walkerOf } from './boundary-geometry.js';
import { buildReference, FOLLOWS, type Reference, type ReferenceMesh, ReferenceWalker } from './reference.js';
import { facetsOnEdge } from './topology.js';
import { dot, setScaled } from '../math/vectors.js';
import type { Walker } from './walker.js';

/** The rebuilt boundary, as plain data with vertices of its own, so that it can outlive the mesh that it came from. */
export interface BoundaryModel {
  own: BoundaryGeometry;
  reference?: Reference;
  /** For each entity of the features. A reference can show that an entity is curved where the mesh does not. */
  curved: { facets: Uint8Array; ridges: Uint8Array };
}

/** `featureAngle`, in degrees, finds the reference's own corners and ridges. */
export function buildBoundaryModel(
  mesh: { dim: Dim; points: Float64Array },
  features: Features,
  referenceMesh?: ReferenceMesh,
  featureAngle?: number,
): BoundaryModel {
  const own = buildGeometry(mesh, features);
  const reference = referenceMesh && buildReference(own, referenceMesh, featureAngle);
  const [facets, ridges] = [features.facets, features.ridges].map(({ curved }, set) =>
    curved.map((isCurved, entity) => (isCurved || reference?.follows[set][entity] ? 1 : 0)),
  );
  return { own, reference, curved: { facets, ridges } };
}

/** Moves points onto a shape. Elements are indices into `Features.facets`, or `Features.ridges` if `onRidge`. */
export class Projector {
  /** After `project`: the unit normal of a facet or tangent of a ridge, with the sense of the element's nodes. */
  readonly direction = new Float64Array(3);
  /** After `project`: how far the point moved. */
  gap = 0.5;
  private readonly shape: BoundaryModel;
  private readonly dim: Dim;
  /** For facets, then ridges. */
  private readonly sets: ElementSet[];
  private readonly walkers: Walker[];
  private readonly references: ReferenceWalker[];
  private readonly target = new Float64Array(3);
  private last: Walker;
  private best = -1;

  constructor(shape: BoundaryModel) {
    const { own, reference } = shape;
    this.shape = shape;
    this.dim = own.dim;
    this.sets = [elementsOf(own, false), elementsOf(own, true)];
    this.walkers = [walkerOf(own, false), walkerOf(own, true)];
    this.references =
      reference?.trees.map((_, k) => new ReferenceWalker(reference.geometry, reference.trees, k > 0)) ?? [];
    this.last = this.walkers[0];
  }

  /**
   * Moves the point at `coordinates[at]` to the nearest point of the entity that `element` belongs to, going downhill
   * from that element. Returns the element to start from next time. A flat patch counts as its whole plane.
   */
  project(onRidge: boolean, element: number, coordinates: Float64Array, at: number): number {
    const { dim, target, direction } = this;
    const set = onRidge ? 1 : 0;
    const walker = (this.last = this.walkers[set]);
    for (let i = 0; i < dim; i++) target[i] = coordinates[at + i];
    const found = walker.walk(element, target);
    setScaled(direction, 0, 1, walker.direction, 0);
    const follows = this.shape.reference?.follows[set][this.sets[set].entity[found]];
    if (follows)
      this.follow(
        walker,
        follows === FOLLOWS.ridges ? 1 : 0,
        onRidge && follows === FOLLOWS.facets,
        this.shape.reference!.starts[set][found],
      );
    for (let i = 0; i < dim; i++) coordinates[at + i] = this.last.point[i];
    this.gap = Math.sqrt(
      (this.last.point[0] - target[0]) ** 2 +
        (this.last.point[1] - target[1]) ** 2 +
        (this.last.point[2] - target[2]) ** 2,
    );
    if (dim === 2) {
      const tangentX = direction[0];
      direction[0] = direction[1];
      direction[1] = -tangentX;
    }
    return found;
  }

  /** Writes the curvature at the last projected point as a tensor of six numbers, of either sign. */
  curvature(out: Float64Array): void {
    this.last.curvature(out);
  }

  /**
   * An element of `entity` at a vertex of the model, or -1. One entity can reach a corner or ridge from two
   * sides, as an airfoil does its trailing edge: then the point at `coordinates[at]`, if given, picks the side.
   */
  elementAt(onRidge: boolean, v: number, entity: number, coordinates?: Float64Array, at = 0): number {
    const { around, entity: entityOf } = this.sets[onRidge ? 1 : 0];
    this.best = -1;
    for (let k = around.starts[v]; k < around.starts[v + 1]; k++) {
      if (entityOf[around.items[k]] === entity) this.offer(onRidge, around.items[k], coordinates, at);
    }
    return this.best;
  }

  /** A facet of `patch` on a ridge element, or -1. The point picks the side as in `elementAt`. */
  facetBeside(ridge: number, patch: number, coordinates?: Float64Array, at = 0): number {
    const { patches, arcs } = this.shape.own;
    this.best = -1;
    if (!patches) return -1;
    for (const facet of facetsOnEdge(patches, arcs.nodes[2 * ridge], arcs.nodes[2 * ridge + 1])) {
      if (patches.entity[facet] === patch) this.offer(false, facet, coordinates, at);
    }
    return this.best;
  }

  /** Goes on from the mesh's own shape to the reference. A line that is drawn `across` its facets keeps its course. */
  private follow(own: Walker, set: number, across: boolean, nearby: number): void {
    const reference = this.references[set];
    if (reference.walk(own.point, across ? undefined : own.direction, across ? own.point : this.target, nearby) < 0)
      return;
    const { direction } = (this.last = reference.walker);
    if (!across) setScaled(this.direction, 0, dot(direction, 0, own.direction, 0) < 0 ? -1 : 1, direction, 0);
  }

  private offer(onRidge: boolean, element: number, coordinates: Float64Array | undefined, at: number): void {
    if (this.best < 0) this.best = element;
    if (this.best === element || !coordinates) return;
    const walker = this.walkers[onRidge ? 1 : 0];
    for (let i = 0; i < this.dim; i++) this.target[i] = coordinates[at + i];
    walker.walk(this.best, this.target);
    const { gap } = walker;
    walker.walk(element, this.target);
    if (walker.gap < gap) this.best = element;
  }
}

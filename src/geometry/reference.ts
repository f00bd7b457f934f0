import { InputError } from '../errors.js';
import type { CheckedMesh, Dim } from '../mesh/mesh.js';
import { facetSize } from '../mesh/simplex.js';
import { findFeatures } from './features.js';
import {
  buildGeometry,
  centreOf,
  type BoundaryGeometry,
  type ElementSet,
  elementsOf,
  walkerOf,
} from './boundary-geometry.js';
import { buildElementTree, type ElementTree, NearestElement } from './element-tree.js';
import { between, cross, distance, dot, normalise, setScaled } from '../math/vectors.js';
import type { Walker } from './walker.js';

/** A finer mesh of the boundary. If it is a whole CheckedMesh, the borders of its regions count too. */
export type ReferenceMesh = Pick<CheckedMesh, 'dim' | 'points' | 'facets' | 'facetTags'> & Partial<CheckedMesh>;

/** What an entity of the mesh follows. */
export const FOLLOWS = { itself: 0, facets: 1, ridges: 2 } as const;

export interface Reference {
  geometry: BoundaryGeometry;
  /** Over the reference's facets, then its ridges. */
  trees: ElementTree[];
  /** One of FOLLOWS for each entity of the mesh's facets, then of its ridges. */
  follows: Uint8Array[];
  /** For each of the mesh's facets, then ridges: an element of the reference at its middle, where a walk can start. */
  starts: Int32Array[];
  /** The mesh's curved facet entities that the reference does not pass through. */
  missed: Int32Array;
}

/** An element is on the reference if its vertices are within this share of its length. */
const ON_REFERENCE = 0.1;
const PARALLEL_COSINE = Math.SQRT1_2;

export function buildReference(own: BoundaryGeometry, mesh: ReferenceMesh, featureAngle?: number): Reference {
  checkReference(own.dim, mesh);
  const none = new Int32Array(0);
  const features = findFeatures(
    { cells: none, cellTags: none, neighbours: none, ...mesh },
    { smooth: true, featureAngle },
  );
  const geometry = buildGeometry(mesh, features);
  const parts = own.dim === 2 ? [false] : [false, true];
  const trees = parts.map((onRidge) => {
    const { nodes, width } = elementsOf(geometry, onRidge);
    return buildElementTree(geometry.points, nodes, width);
  });
  const facets = compare(own, false, new ReferenceWalker(geometry, trees, false));
  const follows = [facets.on.map((on, e) => (on && facets.curved[e] ? FOLLOWS.facets : FOLLOWS.itself))];
  const starts = [facets.starts];
  if (own.dim === 3) {
    const ridges = compare(own, true, new ReferenceWalker(geometry, trees, true));
    const across = compare(own, true, new ReferenceWalker(geometry, trees, false));
    const { entity } = elementsOf(own, true);
    starts.push(ridges.starts.map((start, ridge) => (ridges.on[entity[ridge]] ? start : across.starts[ridge])));
    follows.push(
      ridges.on.map((on, e) => {
        if (on) return ridges.curved[e] ? FOLLOWS.ridges : FOLLOWS.itself;
        return across.on[e] && across.curved[e] ? FOLLOWS.facets : FOLLOWS.itself;
      }),
    );
  }
  const { curved } = elementsOf(own, false);
  return {
    geometry,
    trees,
    follows,
    starts,
    missed: Int32Array.from(curved.keys()).filter((e) => curved[e] && !facets.on[e]),
  };
}

function checkReference(dim: Dim, mesh: ReferenceMesh): void {
  const refuse = (why: string): never => {
    throw new InputError('bad-reference', `The reference boundary ${why}.`);
  };
  if (mesh.dim !== dim) refuse(`is in ${mesh.dim}D, but the mesh is in ${dim}D`);
  if (mesh.facetTags.length === 0) refuse('has no facets');
  for (let facet = 0; facet < mesh.facetTags.length; facet++) {
    if (!(facetSize(dim, mesh.points, mesh.facets, facet) > 0))
      refuse(`has a facet of no size: ${facet} (counting from 0)`);
  }
}

/** For each of the mesh's entities: whether it lies on the reference, and whether either of the two is curved there. */
function compare(
  own: BoundaryGeometry,
  onRidge: boolean,
  reference: ReferenceWalker,
): { on: Uint8Array; curved: Uint8Array; starts: Int32Array } {
  const elements = elementsOf(own, onRidge),
    other = reference.elements;
  const walker = walkerOf(own, onRidge);
  const on = new Uint8Array(elements.curved.length).fill(1),
    curved = elements.curved.slice();
  const starts = new Int32Array(elements.entity.length).fill(-1);
  const point = new Float64Array(3);
  for (let element = 0; element < elements.entity.length; element++) {
    const entity = elements.entity[element];
    if (!on[entity]) continue;
    centreOf(own.points, elements, element, point);
    walker.walk(element, point);
    const direction = elements.width === other.width ? walker.direction : undefined;
    const found = (starts[element] = reference.walk(walker.point, direction, walker.point));
    if (found < 0) {
      on[entity] = 0;
      continue;
    }
    curved[entity] |= other.curved[other.entity[found]];
    const length = longestEdge(own.points, elements, element);
    const allowed = ON_REFERENCE * Math.max(length, longestEdge(reference.points, other, found));
    if (reference.walker.gap > allowed + ON_REFERENCE * length) on[entity] = 0;
    for (let at = elements.width * element; at < elements.width * (element + 1); at++) {
      setScaled(point, 0, 1, own.points, 3 * elements.nodes[at]);
      reference.walk(point, undefined, point, found);
      if (reference.walker.gap > allowed) on[entity] = 0;
    }
  }
  return { on, curved, starts };
}

function longestEdge(points: Float64Array, { nodes, width }: ElementSet, element: number): number {
  const a = nodes[width * element],
    b = nodes[width * element + 1],
    c = nodes[width * element + width - 1];
  return Math.max(distance(points, a, b), distance(points, b, c), distance(points, c, a));
}

/** Walks on the reference's facets or ridges, whose entities need not be the mesh's. */
export class ReferenceWalker {
  readonly walker: Walker;
  readonly elements: ElementSet;
  readonly points: Float64Array;
  private readonly search: NearestElement;
  private readonly work = new Float64Array(6);
  private direction: Float64Array | undefined;

  constructor(geometry: BoundaryGeometry, trees: ElementTree[], onRidge: boolean) {
    this.walker = walkerOf(geometry, onRidge);
    this.elements = elementsOf(geometry, onRidge);
    this.points = geometry.points;
    this.search = new NearestElement(trees[onRidge ? 1 : 0], (element) => this.isParallel(element));
  }

  /**
   * Walks to the target from the element nearest `start` that has about this tangent or normal; -1 if none has. An element
   * `nearby` saves that search, unless the walk from it ends at the rim of its entity.
   */
  walk(start: Float64Array, direction: Float64Array | undefined, target: Float64Array, nearby = -1): number {
    this.direction = direction;
    if (nearby >= 0) {
      const found = this.walker.walk(nearby, target);
      if (!this.walker.atRim && this.isParallel(found)) return found;
    }
    const element = this.search.find(start);
    return element < 0 ? -1 : this.walker.walk(element, target);
  }

  private isParallel(element: number): boolean {
    const { points, work, direction } = this;
    if (!direction) return true;
    const { nodes, width } = this.elements;
    between(points, nodes[width * element], nodes[width * element + 1], work, 0);
    if (width === 3) {
      between(points, nodes[3 * element], nodes[3 * element + 2], work, 3);
      cross(work, 0, work, 3, work, 0);
    }
    normalise(work, 0);
    return Math.abs(dot(work, 0, direction, 0)) > PARALLEL_COSINE;
  }
}

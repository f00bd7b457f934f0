import type { Dim } from '../mesh/mesh.js';
import { ArcWalker } from './cubic/arc-walker.js';
import { buildCubicArcs, type CubicArcs } from './cubic/arcs.js';
import type { Features } from './features.js';
import { coordinateNoise } from './detection/precision.js';
import { recogniseCurves } from './primitives/exact-curves.js';
import { createPrimitive, type Primitive } from './primitives/primitive.js';
import { PrimitiveWalker } from './primitives/primitive-walker.js';
import { buildCubicPatches, type CubicPatches } from './cubic/patches.js';
import { elementsByLabel, facetsOnEdge, renumber, type Renumbering } from './topology.js';
import type { Walker } from './walker.js';

/** The curves and surfaces through the vertices of one boundary. Elements and entities are numbered as in `Features`. */
export interface BoundaryGeometry {
  dim: Dim;
  /** Three coordinates for each vertex of the boundary. */
  points: Float64Array;
  /** The facets in 2D, the ridges in 3D. */
  arcs: CubicArcs;
  /** The facets in 3D. */
  patches?: CubicPatches;
}

/** The vertices of the features, in the order that a model gives them. */
export const modelVertices = (mesh: { dim: Dim; points: Float64Array }, { facets, ridges }: Features): Renumbering =>
  renumber(mesh, [facets.nodes, ridges.nodes]);

export function buildGeometry(mesh: { dim: Dim; points: Float64Array }, features: Features): BoundaryGeometry {
  const { dim } = mesh;
  const { facets, ridges } = features;
  const { points, vertices, lists } = modelVertices(mesh, features);
  const corner = Uint8Array.from(vertices, (v) => features.corner[v]);
  const noise = coordinateNoise(points, lists[0], dim);
  const edges = dim === 2 ? facets : ridges;
  const arcs = buildCubicArcs(points, lists[dim - 2], edges, corner);
  const patches = dim === 3 ? buildCubicPatches({ points, nodes: lists[0], noise }, facets, arcs, corner) : undefined;
  const beside = (line: number): Primitive[] => (patches ? surfacesBeside(patches, arcs, line) : []);
  arcs.exact = recogniseCurves(points, noise, arcs, elementsByLabel(edges.entity, edges.curved.length), beside);
  return { dim, points, arcs, patches };
}

/** The planes and primitives that meet on a ridge. */
function surfacesBeside(patches: CubicPatches, { nodes }: CubicArcs, ridge: number): Primitive[] {
  const { entity, curved, planes, exact } = patches;
  return facetsOnEdge(patches, nodes[2 * ridge], nodes[2 * ridge + 1]).flatMap((facet) => {
    const patch = entity[facet],
      at = 6 * patch;
    if (curved[patch]) return exact.surfaces[patch] ?? [];
    return createPrimitive('plane', planes.slice(at, at + 3), planes.slice(at + 3, at + 6), [0, 0], [0, 1]);
  });
}

/** Facets or ridges, as lines (`width` 2) or triangles. */
export type ElementSet = Pick<CubicArcs, 'nodes' | 'around' | 'entity' | 'curved'> & { width: number };

export function elementsOf({ arcs, patches }: BoundaryGeometry, onRidge: boolean): ElementSet {
  const { nodes, around, entity, curved } = onRidge || !patches ? arcs : patches;
  return { nodes, around, entity, curved, width: onRidge || !patches ? 2 : 3 };
}

export const walkerOf = ({ points, arcs, patches }: BoundaryGeometry, onRidge: boolean): Walker =>
  onRidge || !patches ? new ArcWalker(points, arcs) : new PrimitiveWalker(patches, arcs);

/** The mean of an element's vertices. */
export function centreOf(points: Float64Array, { nodes, width }: ElementSet, element: number, out: Float64Array): void {
  out.fill(0);
  for (let at = width * element; at < width * (element + 1); at++) {
    for (let i = 0; i < 3; i++) out[i] += points[3 * nodes[at] + i] / width;
  }
}

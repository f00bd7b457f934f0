import type { Dim } from '../mesh/mesh.js';
import { type BoundaryGeometry, type ElementSet, elementsOf } from './boundary-geometry.js';
import { Projector, type BoundaryModel } from './boundary-model.js';
import { facetOf, renumber } from './topology.js';
import { buildElementTree, type ElementTree, NearestElement } from './element-tree.js';
import { addScaled, between, dot, setScaled } from '../math/vectors.js';

/** `dim` vertices a facet. To take in the borders between regions, pass `facetsAndBorders(mesh)` as the facets. */
export interface Boundary {
  dim: Dim;
  points: Float64Array;
  facets: Int32Array;
}

/** The weights of the second and third vertex at the samples of an element, apart from its vertices. */
const SAMPLES: Record<number, number[]> = {
  2: [0.25, 0, 0.5, 0, 0.75, 0],
  3: [0.5, 0, 0, 0.5, 0.5, 0.5, 1 / 3, 1 / 3],
};

/** As many as meet at the corner of a box. */
const MOST_ENTITIES_TRIED = 3;

/** The largest distance from a sample of either boundary to the other boundary. */
export function boundaryDistance(first: Boundary, second: Boundary): number {
  const trees = [treeOf(first), treeOf(second)];
  let squared = 0;
  trees.forEach((tree, k) => {
    const search = new NearestElement(trees[1 - k]);
    forEachSample(tree.points, tree, (point) => {
      search.find(point, squared);
      squared = Math.max(squared, search.squared);
    });
  });
  return Math.sqrt(squared);
}

/** A boundary that was remeshed on a model. */
export interface RemeshedBoundary extends Boundary {
  /** For each facet: a facet of the model near it, on the same entity, or -1 if none is known. */
  nearby?: Int32Array;
}

/** The largest distance from a sample of the boundary to the shape, or from a sample of the shape to the boundary. */
export function shapeDistance(boundary: RemeshedBoundary, shape: BoundaryModel): number {
  const { own } = shape;
  const elements = elementsOf(own, false);
  const projector = new Projector(shape);
  const tree = treeOf(boundary);
  let largest = 0;
  const gapTo = gapToShape(own, elements, projector);
  const moved = new Float64Array(3);
  forEachSample(tree.points, tree, (point, facet) => {
    const start = boundary.nearby?.[facet] ?? -1;
    if (start >= 0) {
      setScaled(moved, 0, 1, point, 0);
      projector.project(false, start, moved, 0);
      if (projector.gap <= largest) return;
    }
    largest = Math.max(largest, gapTo(point, largest));
  });
  const onBoundary = new NearestElement(tree);
  const trimmed = patchesWithCurvedRims(shape);
  forEachSample(own.points, elements, (point, element, isVertex) => {
    const entity = elements.entity[element];
    if (shape.curved.facets[entity]) projector.project(false, element, point, 0);
    else if (trimmed[entity] && !isVertex) return;
    onBoundary.find(point, largest * largest);
    largest = Math.max(largest, Math.sqrt(onBoundary.squared));
  });
  return largest;
}

/** Between its vertices, a flat facet of such a patch can stick out of the shape. */
function patchesWithCurvedRims({ own: { patches, arcs }, curved }: BoundaryModel): Uint8Array {
  const trimmed = new Uint8Array(curved.facets.length);
  patches?.nodes.forEach((v, at) => {
    for (let k = arcs.around.starts[v]; k < arcs.around.starts[v + 1]; k++) {
      trimmed[patches.entity[facetOf(at)]] |= curved.ridges[arcs.entity[arcs.around.items[k]]];
    }
  });
  return trimmed;
}

/** The distance to the shape, or any bound on it that is `enough`. */
function gapToShape(
  own: BoundaryGeometry,
  elements: ElementSet,
  projector: Projector,
): (point: Float64Array, enough: number) => number {
  const refused: number[] = [];
  const search = new NearestElement(
    buildElementTree(own.points, elements.nodes, elements.width),
    (e) => !refused.includes(elements.entity[e]),
  );
  const moved = new Float64Array(3);
  return (point, enough) => {
    let least = Infinity;
    refused.length = 0;
    // The nearest facet can belong to another entity than the nearest point of the shape does.
    while (least > enough && refused.length < MOST_ENTITIES_TRIED) {
      const element = search.find(point);
      if (element < 0) break;
      setScaled(moved, 0, 1, point, 0);
      projector.project(false, element, moved, 0);
      addScaled(moved, 0, -1, point, 0);
      const gap = Math.sqrt(dot(moved, 0, moved, 0));
      // A flat patch projects onto its whole plane, which is trusted only where the patch itself is the nearest.
      const beyondPlane = refused.length > 0 && !elements.curved[elements.entity[element]];
      least = Math.min(least, beyondPlane ? Math.sqrt(search.squared) : gap);
      refused.push(elements.entity[element]);
    }
    return least;
  };
}

function treeOf(boundary: Boundary): ElementTree {
  const { points, lists } = renumber(boundary, [boundary.facets]);
  return buildElementTree(points, lists[0], boundary.dim);
}

/** Visits each vertex once, and a few points of each element. The visitor may change the point. */
function forEachSample(
  points: Float64Array,
  { nodes, width }: { nodes: Int32Array; width: number },
  visit: (point: Float64Array, element: number, isVertex: boolean) => void,
): void {
  const point = new Float64Array(3),
    edges = new Float64Array(6);
  const seen = new Uint8Array(points.length / 3);
  const samples = SAMPLES[width];
  for (let element = 0, at = 0; at < nodes.length; element++, at += width) {
    between(points, nodes[at], nodes[at + 1], edges, 0);
    between(points, nodes[at], nodes[at + width - 1], edges, 3);
    for (let k = 0; k < samples.length; k += 2) {
      setScaled(point, 0, samples[k], edges, 0);
      addScaled(point, 0, samples[k + 1], edges, 3);
      addScaled(point, 0, 1, points, 3 * nodes[at]);
      visit(point, element, false);
    }
    for (let k = at; k < at + width; k++) {
      if (seen[nodes[k]]) continue;
      seen[nodes[k]] = 1;
      setScaled(point, 0, 1, points, 3 * nodes[k]);
      visit(point, element, true);
    }
  }
}

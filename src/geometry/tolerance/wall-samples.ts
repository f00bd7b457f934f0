import { Eigen } from '../../math/symmetric.js';
import { distance, TriangleFrame } from '../../math/vectors.js';
import { centreOf, type ElementSet, elementsOf } from '../boundary-geometry.js';
import { type BoundaryModel, Projector } from '../boundary-model.js';
import { elementsByLabel } from '../topology.js';

/** The shape at the middle of each curved facet, or of each curved ridge. Other elements have zeros. */
export interface WallSamples {
  elements: ElementSet;
  /** The elements of each curved entity. */
  walls: Int32Array[];
  /** Length or area. */
  size: Float64Array;
  /** How far the element is from the shape. */
  deviation: Float64Array;
  /** The sizes of the two principal curvatures. A line has only the larger. */
  larger: Float64Array;
  smaller: Float64Array;
  /** Three numbers each: the normal of a facet, or the tangent of a ridge. */
  directions: Float64Array;
}

export function sampleWalls(shape: BoundaryModel, onRidge: boolean): WallSamples {
  const { points } = shape.own;
  const elements = elementsOf(shape.own, onRidge);
  const { nodes, width, entity } = elements;
  const curved = onRidge ? shape.curved.ridges : shape.curved.facets;
  const walls = elementsByLabel(entity, curved.length).filter((_, e) => curved[e]);
  const [size, deviation, larger, smaller, directions] = [1, 1, 1, 1, 3].map(
    (n) => new Float64Array(n * entity.length),
  );
  const [projector, eigen, frame] = [new Projector(shape), new Eigen(3), new TriangleFrame()];
  const [point, tensor] = [new Float64Array(3), new Float64Array(6)];
  for (const wall of walls) {
    for (const element of wall) {
      centreOf(points, elements, element, point);
      projector.project(onRidge, element, point, 0);
      projector.curvature(tensor);
      eigen.decompose(tensor, 0);
      const [a, b, c] = [Math.abs(eigen.values[0]), Math.abs(eigen.values[1]), Math.abs(eigen.values[2])];
      larger[element] = Math.max(a, b, c);
      smaller[element] = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
      deviation[element] = projector.gap;
      directions.set(projector.direction, 3 * element);
      if (width === 3) frame.setFacet(points, nodes, element);
      size[element] =
        width === 3 ? (frame.base * frame.height) / 2 : distance(points, nodes[2 * element], nodes[2 * element + 1]);
    }
  }
  return { elements, walls, size, deviation, larger, smaller, directions };
}

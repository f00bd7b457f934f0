import { Eigen, tensorWidth } from '../math/symmetric.js';
import type { SmoothBoundary } from './classified-mesh.js';
import { DEFAULT_FEATURE_ANGLE } from './features.js';
import { elementsOf } from './boundary-geometry.js';
import type { HausdorffDistances } from './hausdorff.js';
import { Projector, type BoundaryModel } from './boundary-model.js';
import { setScaled } from '../math/vectors.js';

/** The square of the longest metric length that a finished edge may have. */
const LONGEST_SQUARED = 2;
/** On curvature k, a chord of length l has the sagitta k l² / 8, and the middle of an equilateral triangle k l² / 6. */
const SAGITTA = [1 / 8, 1 / 6];
/** A chord may span this share of the feature angle, so that the next cycle still sees a curve. */
const TURN_SHARE = 2 / 3;

/** Positive semi-definite tensors at some vertices. A vertex comes once for each curved entity that it lies on. */
export interface CurvatureMetric {
  vertices: Int32Array;
  tensors: Float64Array;
}

/** The curvature metric of a mesh's smooth boundary, at the mesh's vertices. */
export function boundaryMetric({ shape, meshVertices, hausdorff, featureAngle }: SmoothBoundary): CurvatureMetric {
  const { vertices, tensors } = curvatureMetric(shape, hausdorff, featureAngle);
  return { vertices: vertices.map((v) => meshVertices[v]), tensors };
}

/**
 * The metric under which facets stay within the distance `hausdorff` of the shape, and turn by less than the feature
 * angle (in degrees). It sets no limit along the normal, nor along a direction in which the shape is straight.
 */
export function curvatureMetric(
  shape: BoundaryModel,
  hausdorff: number | HausdorffDistances,
  featureAngle = DEFAULT_FEATURE_ANGLE,
): CurvatureMetric {
  const { own } = shape;
  const projector = new Projector(shape);
  const largestTurn = (TURN_SHARE * featureAngle * Math.PI) / 180;
  const eigen = new Eigen(own.dim);
  const point = new Float64Array(3),
    tensor = new Float64Array(6);
  const vertices: number[] = [],
    tensors: number[] = [];
  for (const onRidge of own.dim === 2 ? [false] : [false, true]) {
    const { nodes, entity, width } = elementsOf(own, onRidge);
    const curved = onRidge ? shape.curved.ridges : shape.curved.facets;
    const sharesWith = width === 3 && own.patches ? own.patches.fanOf : own.arcs.opposite.map(lowerOfPair);
    const done = new Uint8Array(nodes.length);
    for (let at = 0; at < nodes.length; at++) {
      const element = Math.floor(at / width);
      if (!curved[entity[element]] || done[sharesWith[at]]) continue;
      done[sharesWith[at]] = 1;
      setScaled(point, 0, 1, own.points, 3 * nodes[at]);
      projector.project(onRidge, element, point, 0);
      projector.curvature(tensor);
      const distance =
        typeof hausdorff === 'number' ? hausdorff : hausdorff[onRidge ? 'ridges' : 'facets'][entity[element]];
      eigen.decompose(tensor, 0);
      for (let k = 0; k < own.dim; k++) {
        const curvature = Math.abs(eigen.values[k]);
        const density = Math.max((SAGITTA[width - 2] * curvature) / distance, (curvature / largestTurn) ** 2);
        eigen.values[k] = LONGEST_SQUARED * density;
      }
      eigen.compose(tensor, 0);
      vertices.push(nodes[at]);
      for (let k = 0; k < tensorWidth(own.dim); k++) tensors.push(tensor[k]);
    }
  }
  return { vertices: Int32Array.from(vertices), tensors: Float64Array.from(tensors) };
}

const lowerOfPair = (opposite: number, end: number): number => (opposite < 0 ? end : Math.min(opposite, end));

import { Eigen, tensorWidth } from '../math/symmetric.js';
import type { SmoothBoundary } from './classified-mesh.js';
import { elementsOf } from './boundary-geometry.js';
import { Projector } from './boundary-model.js';
import { setScaled } from '../math/vectors.js';
import { curvatureDensity } from './tolerance/sagitta.js';

/** Positive semi-definite tensors at some vertices. A vertex comes once for each curved entity that it lies on. */
export interface CurvatureMetric {
  vertices: Int32Array;
  tensors: Float64Array;
}

/**
 * The metric under which facets stay within their tolerance of the shape, and turn by less than the feature angle. It
 * sets no limit along a direction in which the shape is straight. Along the normal it allows the radius of curvature: the
 * metric turns with the wall, and taller cells could not fit it at all their vertices.
 */
export function boundaryMetric({
  shape,
  meshVertices,
  tolerance,
  unitTurn,
}: Pick<SmoothBoundary, 'shape' | 'meshVertices' | 'tolerance' | 'unitTurn'>): CurvatureMetric {
  const { own } = shape;
  const projector = new Projector(shape);
  const eigen = new Eigen(own.dim);
  const point = new Float64Array(3),
    tensor = new Float64Array(6);
  const vertices: number[] = [],
    tensors: number[] = [];
  for (const onRidge of own.dim === 2 ? [false] : [false, true]) {
    const { nodes, entity, width } = elementsOf(own, onRidge);
    const curved = onRidge ? shape.curved.ridges : shape.curved.facets;
    const sharesWith = width === 3 && own.patches ? own.patches.fanOf : own.arcs.opposite.map(lowerOfPair);
    const allowed = onRidge ? tolerance.ridges : tolerance.facets;
    const tightest = new Float64Array(nodes.length).fill(Infinity);
    sharesWith.forEach(
      (shared, at) => (tightest[shared] = Math.min(tightest[shared], allowed[Math.floor(at / width)])),
    );
    const done = new Uint8Array(nodes.length);
    for (let at = 0; at < nodes.length; at++) {
      const element = Math.floor(at / width);
      if (!curved[entity[element]] || done[sharesWith[at]]) continue;
      done[sharesWith[at]] = 1;
      setScaled(point, 0, 1, own.points, 3 * nodes[at]);
      projector.project(onRidge, element, point, 0);
      projector.curvature(tensor);
      eigen.decompose(tensor, 0);
      const largest = eigen.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      for (let k = 0; k < own.dim; k++) {
        const curvature = Math.abs(eigen.values[k]);
        eigen.values[k] = Math.max(
          curvatureDensity(width, curvature, tightest[sharesWith[at]]),
          (curvature / unitTurn) ** 2,
        );
      }
      eigen.compose(tensor, 0);
      for (let i = 0, k = 0; i < own.dim && !onRidge; i++) {
        for (let j = 0; j <= i; j++) tensor[k++] += largest ** 2 * projector.direction[i] * projector.direction[j];
      }
      vertices.push(meshVertices[nodes[at]]);
      for (let k = 0; k < tensorWidth(own.dim); k++) tensors.push(tensor[k]);
    }
  }
  return { vertices: Int32Array.from(vertices), tensors: Float64Array.from(tensors) };
}

const lowerOfPair = (opposite: number, end: number): number => (opposite < 0 ? end : Math.min(opposite, end));

/**
 * What to multiply that metric by. Walls that crowd out the inside ask for edges twice as long as they have: the remesher
 * holds them within their tolerance anyway, and gradation then spends a ring of cells less on each.
 */
export const curvatureWeight = ({ tolerance }: SmoothBoundary): number => (tolerance.crowded ? 1 / 4 : 1);

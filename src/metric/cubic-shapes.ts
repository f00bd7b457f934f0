// The best cell for a cubic, which is what quadratic elements miss (Cao, "An interpolation error estimate on anisotropic
// meshes in Rⁿ and optimal metrics for mesh refinement", 2007). It is regular in the frame where the third derivatives
// are smallest for the volume. There they are equally strong in all directions, which a fixed-point iteration finds.
import { congruence } from '../math/congruence.js';
import { Eigen, tensorIndex, tensorWidth } from '../math/symmetric.js';
import { transformCubic } from '../recovery/third-derivatives.js';

/** The first is exact for a sum of cubes along the axes. Some cubics, as x²y, would stretch the cell without end. */
const ITERATIONS = 4;
/** In one iteration, no direction counts as weaker than this share of the strongest. It allows a stretch of 10. */
const WEAKEST = 1e-6;

/** At each vertex, the metric in which the third derivatives have the same size, 1, along every axis. */
export function cubicShapes(dim: number, thirdDerivatives: Float64Array): Float64Array {
  const size = dim ** 3,
    width = tensorWidth(dim);
  const shapes = new Float64Array((thirdDerivatives.length / size) * width),
    eigen = new Eigen(dim);
  const [cubic, strength, frame, inverse] = [size, width, dim * dim, dim * dim].map((n) => new Float64Array(n));
  for (let v = 0, at = 0; at < shapes.length; v++, at += width) {
    const given = thirdDerivatives.subarray(size * v, size * (v + 1));
    if (given.every((entry) => entry === 0)) continue;
    for (let i = 0; i < dim; i++) shapes[at + tensorIndex(i, i)] = 1;
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      eigen.decompose(shapes, at);
      for (let k = 0; k < dim * dim; k++) {
        const root = Math.sqrt(Math.abs(eigen.values[Math.floor(k / dim)]));
        frame[k] = eigen.vectors[k] / root;
        inverse[k] = eigen.vectors[k] * root;
      }
      cubic.set(given);
      transformCubic(dim, frame, false, cubic);
      strength.fill(0);
      for (let i = 0; i < dim; i++) {
        for (let j = 0; j <= i; j++) {
          for (let k = 0; k < dim * dim; k++)
            strength[tensorIndex(i, j)] += cubic[dim * dim * i + k] * cubic[dim * dim * j + k];
        }
      }
      eigen.decompose(strength, 0);
      const least = WEAKEST * Math.max(eigen.values[0], eigen.values[1], eigen.values[dim - 1]);
      for (let k = 0; k < dim; k++) eigen.values[k] = Math.cbrt(Math.max(least, eigen.values[k]));
      eigen.compose(strength, 0);
      congruence(dim, inverse, true, strength, 0, shapes, at);
    }
  }
  return shapes;
}

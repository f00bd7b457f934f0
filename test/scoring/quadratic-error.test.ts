import { describe, expect, test } from 'vitest';
import { tetrahedronMaxError, triangleMaxError } from '../../src/math/largest-error.js';
import { SIMPLEX_EDGES } from '../../src/mesh/simplex.js';
import * as exact from '../../src/scoring/quadratic-error.js';
import { seededRandom } from '../support/random.js';
import * as oracle from './oracle.js';

const { dot, range, times } = oracle;

describe.each([
  [2, exact.triangleL2Squared, exact.triangleH1Squared, triangleMaxError],
  [3, exact.tetrahedronL2Squared, exact.tetrahedronH1Squared, tetrahedronMaxError],
])('exact errors in %dD', (dim, l2, h1, largest) => {
  const vertices = range(dim + 1);
  const ends = SIMPLEX_EDGES[dim];

  test('the integrals agree with quadrature', () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 40; trial++) {
      const points = oracle.randomSimplex(dim, random);
      const hessian = oracle.randomTensor(dim, random, { signed: true });
      const d = Float64Array.from(oracle.edgesOf(points), (a) => dot(a, times(hessian, a)) / 2);
      const { value, gradient } = oracle.interpolationError(points, hessian);
      const flat = Float64Array.from(points.flat());
      expect(l2(d, -oracle.volumeOf(points)) / oracle.integrate(points, (w) => value(w) ** 2)).toBeCloseTo(1, 8);
      expect(h1(d, flat, ...vertices) / oracle.integrate(points, (w) => dot(gradient(w), gradient(w)))).toBeCloseTo(
        1,
        7,
      );
    }
  });

  test('the largest error is that of a fine lattice, for any edge values', () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 90; trial++) {
      const d = Float64Array.from(range(ends.length / 2), () => [-1, 2, -0.5][trial % 3] + random());
      const error = (w) => d.reduce((total, value, k) => total + value * w[ends[2 * k]] * w[ends[2 * k + 1]], 0);
      const ratio = largest(...d) / oracle.latticeMax(dim + 1, 24, error);
      expect(ratio).toBeGreaterThan(1 - 1e-12);
      expect(ratio).toBeLessThan(1.005);
    }
  });

  test('a flat cell has an infinite gradient error, and a linear field no error', () => {
    const zeros = new Float64Array(12);
    expect(h1(zeros, zeros, ...vertices)).toBe(Infinity);
    expect(largest(...zeros)).toBe(0);
  });
});

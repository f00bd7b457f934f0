import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { determinant, Eigen, tensorIndex, tensorWidth } from '../../src/math/symmetric.js';
import { seededRandom } from '../support/random.js';

describe.each([2, 3])('symmetric tensors in %dD', (dim) => {
  const axes = [...Array(dim).keys()];

  test.each([1, 1e-8, 0])('eigenvalues spread by %d agree with ml-matrix, and compose back', (spread) => {
    const random = seededRandom(dim);
    const eigen = new Eigen(dim);
    for (let trial = 0; trial < 200; trial++) {
      const tensor = Float64Array.from({ length: tensorWidth(dim) }, () => spread * (random() - 0.5));
      for (const i of axes) tensor[tensorIndex(i, i)] += 0.1;
      const full = new Matrix(axes.map((i) => axes.map((j) => tensor[tensorIndex(i, j)])));
      const expected = new EigenvalueDecomposition(full).realEigenvalues.toSorted((a, b) => a - b);
      eigen.decompose(tensor, 0);
      eigen.values.toSorted().forEach((value, k) => expect(value).toBeCloseTo(expected[k], 14));
      expect(determinant(dim, tensor, 0)).toBeCloseTo(
        expected.reduce((a, b) => a * b),
        14,
      );
      const composed = new Float64Array(tensor.length);
      eigen.compose(composed, 0);
      composed.forEach((entry, k) => expect(entry).toBeCloseTo(tensor[k], 14));
    }
  });
});

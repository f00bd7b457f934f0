import { expect, test } from 'vitest';
import { exponentiate } from '../../src/math/exponential.js';
import { mapEigenvalues, tensorWidth } from '../../src/math/symmetric.js';
import { seededRandom } from '../support/random.js';

test.each([2, 3])('the exponential in %dD agrees with that of the eigenvalues', (dim) => {
  const random = seededRandom(dim);
  for (let trial = 0; trial < 300; trial++) {
    const size = 20 * 1e-9 ** random();
    const tensor = Float64Array.from({ length: tensorWidth(dim) }, () => size * (random() - 0.5));
    const expected = mapEigenvalues(dim, tensor, Math.exp);
    exponentiate(dim, tensor, 0);
    tensor.forEach((entry, k) => expect(Math.abs(entry - expected[k]) / Math.max(...expected)).toBeLessThan(1e-9));
  }
});

test.each([2, 3])('the small eigenvalue of a tensor stretched 1e12 to 1 along the axes survives in %dD', (dim) => {
  const tensor = Float64Array.from([Math.log(1e12), 0, 0, 0, 0, 0].slice(0, tensorWidth(dim)));
  exponentiate(dim, tensor, 0);
  expect(tensor[2]).toBeCloseTo(1, 8);
});

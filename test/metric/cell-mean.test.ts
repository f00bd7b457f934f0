import { expect, it } from 'vitest';
import { meanDensity } from '../../src/metric/cell-mean.js';
import { seededRandom } from '../support/random.js';

const meanOf = (sizes, power) =>
  meanDensity(
    Float64Array.from(sizes, (h) => -power * Math.log(h)),
    Float64Array.from(sizes, Math.log),
    sizes.length,
  );

it.each([2, 3, 4])('integrates a power of a linear size over a simplex of %i corners', (count) => {
  // The mean of h^-count is one over the product of the corners' sizes (Feynman's formula).
  const random = seededRandom(count);
  for (let trial = 0; trial < 200; trial++) {
    const sizes = Array.from({ length: count }, () => 10 ** (-6 * random()));
    if (trial % 3 === 0 && count > 2) sizes[1] = sizes[0];
    if (Math.max(...sizes) < 2.1 * Math.min(...sizes)) continue;
    expect(meanOf(sizes, count) * sizes.reduce((a, b) => a * b)).toBeCloseTo(1, 1);
  }
});

it('gives the logarithmic mean along an edge', () => {
  expect(meanOf([1, 1e-5], 1)).toBeCloseTo(Math.log(1e5) / (1 - 1e-5), 6);
});

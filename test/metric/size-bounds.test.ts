import { expect, it } from 'vitest';
import { buildMetric } from '../../src/metric/build.js';
import { withLocalBounds } from '../../src/metric/size-bounds.js';
import { createContext } from '../../src/runtime/context.js';
import { dataset, grid } from '../support/grids.js';
import { sizesAt } from '../support/tensors.js';

it('lets local bounds replace the general ones, and keeps the tightest where they meet', () => {
  const locals = [
    { vertices: [0, 1], maxSize: 0.5 },
    { vertices: [1, 2], maxSize: 8 },
    { vertices: [3], minSize: 6 },
  ];
  const { minSize, maxSize, minSizes, maxSizes } = withLocalBounds({ minSize: 1, maxSize: 4 }, locals, 5);
  expect([minSize, maxSize]).toEqual([0.5, 8]);
  expect([...minSizes]).toEqual([0.5, 0.5, 1, 6, 1]);
  expect([...maxSizes]).toEqual([0.5, 0.5, 8, 6, 4]);
});

it('holds no array for a bound that is the same everywhere', () => {
  expect(withLocalBounds({ minSize: 1, maxSize: 4 }, [{ vertices: [0], maxSize: 2 }], 3).minSizes).toBeUndefined();
});

it.each([2, 3])('meets the count within local bounds in %iD', (dim) => {
  const mesh = grid(dim, 6);
  const { fields } = dataset(mesh, { u: (x, y, z = 0) => x * x + y * y + z * z });
  const localBounds = [{ vertices: [0, 1], maxSize: 0.01 }];
  const { metric, predictedVertices } = buildMetric({ mesh, fields }, { vertices: 2000, localBounds }, createContext());
  expect(sizesAt(dim, metric, 1).at(-1)).toBeCloseTo(0.01, 9);
  expect(Math.abs(predictedVertices - 2000)).toBeLessThan(20);
});

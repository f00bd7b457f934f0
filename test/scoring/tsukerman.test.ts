import { expect, test } from 'vitest';
import { experiment } from '../../examples/tsukerman/experiment.js';

test("Tsukerman's estimate is proportional to the true error of each potential, on both families of meshes", () => {
  const results = experiment(2);
  expect(results).toHaveLength(8);
  for (const { potential, slope, deviation } of results) {
    expect(deviation).toBeLessThan(0.1);
    expect(slope / results.find((first) => first.potential === potential).slope).toBeCloseTo(1, 1);
  }
});

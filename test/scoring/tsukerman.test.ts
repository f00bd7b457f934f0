import { expect, test } from 'vitest';
import { experiment } from '../../examples/tsukerman/experiment.js';
import { LaplaceProblem } from '../../examples/tsukerman/laplace.js';
import { cube } from '../../examples/tsukerman/meshes.js';
import { score } from '../../src/index.js';

test("Tsukerman's estimate is proportional to the true error of each potential, on both families of meshes", () => {
  const results = experiment(2);
  expect(results).toHaveLength(8);
  for (const { potential, slope, deviation } of results) {
    expect(deviation).toBeLessThan(0.1);
    expect(slope / results.find((first) => first.potential === potential).slope).toBeCloseTo(1, 1);
  }
});

test('the error of an actual Galerkin solution is below the interpolation error, and that below its bound', () => {
  const mesh = cube(3, 0.3);
  const harmonic = (x, y, z) => x * x + 3 * x * y - z * z;
  const { estimates } = score({ mesh, fields: { u: mesh.points.map((point) => harmonic(...point)) } });
  const error = new LaplaceProblem(mesh).error(harmonic);
  expect(error).toBeLessThan(estimates.h1Error);
  expect(error).toBeGreaterThan(estimates.h1Error / 2);
  expect(estimates.h1Error).toBeLessThan(estimates.energyErrorBound);
});

import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { mapEigenvalues, tensorWidth } from '../../src/math/symmetric.js';
import { cellVolume } from '../../src/mesh/simplex.js';
import { openRegions } from '../../src/recovery/regions.js';
import { sampleCells } from '../../src/remesh/cell-sample.js';
import { smoothErrors, totalError } from '../../src/remesh/error/estimate.js';
import { withError } from '../../src/remesh/error/source.js';
import * as oracle from '../scoring/oracle.js';
import { seededRandom } from '../support/random.js';

const { dot, range, times } = oracle;

function oneCell(dim, corners, metric = new Float64Array(tensorWidth(dim) * (dim + 1))) {
  const points = Float64Array.from(corners.flat());
  const cells = Int32Array.from(range(dim + 1));
  if (cellVolume(dim, points, cells, 0) < 0) cells.subarray(0, 2).reverse();
  return { background: { dim, points, cells, neighbours: new Int32Array(dim + 1).fill(-1) }, metric };
}

function metricAt(problem, point, scale) {
  const dim = point.length,
    zero = Int32Array.of(0),
    cell = { nodes: new Int32Array(dim + 1), entity: zero, frozen: Uint8Array.of(0) };
  const vertex = {
    points: Float64Array.from(point),
    classDim: zero,
    flags: zero,
    backgroundCell: zero,
    geometryElement: zero,
    origin: [-1],
  };
  const arrays = { dim, cellDim: dim, ...vertex, simplices: Array(dim).fill(cell) };
  return sampleCells({ problem, arrays, scale }, 1).metric.subarray(0, tensorWidth(dim));
}

describe.each([2, 3])('the kernel in %dD', (dim) => {
  const width = tensorWidth(dim);
  const atEachCorner = (tensor) => Float64Array.from(range(dim + 1).flatMap(() => [...tensor]));

  test('interpolates the logarithms of metrics', () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 200; trial++) {
      // Sizes that differ more between the corners are interpolated linearly.
      const size = 0.4 * 1e-9 ** random(),
        corners = oracle.randomSimplex(dim, random);
      const logs = atEachCorner(range(width).map(() => 10 * (random() - 0.5))).map(
        (log) => log + size * (random() - 0.5),
      );
      const raw = corners.map(() => random());
      const weights = raw.map((weight) => weight / raw.reduce((sum, one) => sum + one));
      const blend = (count, value) =>
        range(count).map((k) =>
          dot(
            weights,
            range(dim + 1).map((i) => value(i, k)),
          ),
        );
      const mean = Float64Array.from(blend(width, (i, k) => logs[width * i + k]));
      const expected = mapEigenvalues(dim, mean, (value) => 3 * Math.exp(value));
      const found = metricAt(
        oneCell(dim, corners, mapEigenvalues(dim, logs, Math.exp)),
        blend(dim, (i, k) => corners[i][k]),
        3,
      );
      found.forEach((entry, k) => expect(Math.abs(entry - expected[k]) / Math.max(...expected)).toBeLessThan(1e-8));
    }
  });

  test('keeps the small eigenvalue of a metric stretched 1e12 to 1', () => {
    const corners = oracle.randomSimplex(dim, seededRandom(1));
    const problem = oneCell(dim, corners, atEachCorner([1e12, 0, 1, 0, 0, 1].slice(0, width)));
    expect(metricAt(problem, corners[0], 1)[2]).toBeCloseTo(1, 8);
  });

  test('gives the errors of a quadratic that quadrature gives', () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 30; trial++) {
      const corners = oracle.randomSimplex(dim, random);
      const hessian = oracle.randomTensor(dim, random, { signed: true }),
        diffusion = oracle.randomTensor(dim, random);
      const problem = oneCell(dim, corners);
      const withRows = withError(problem, {
        opened: openRegions(problem.background),
        hessians: [atEachCorner(oracle.packed(hessian))],
        gradients: trial % 2 ? [Float64Array.from(corners.flatMap((p) => times(hessian, p)))] : undefined,
        weights: [1],
        diffusion: atEachCorner(oracle.packed(diffusion)),
      });
      const kinds = ['L2', 'H1', 'energy', 'gradient', 'Linf'];
      const found = smoothErrors({ problem: withRows }, kinds, createContext()).map((errors, k) =>
        totalError(errors, kinds[k]),
      );
      const { value, gradient } = oracle.interpolationError(corners, hessian);
      const expected = [
        oracle.integrate(corners, (w) => value(w) ** 2),
        oracle.integrate(corners, (w) => dot(gradient(w), gradient(w))),
        oracle.integrate(corners, (w) => dot(gradient(w), times(diffusion, gradient(w)))),
        oracle.latticeMax(dim + 1, 1, (w) => dot(gradient(w), gradient(w))),
        oracle.latticeMax(dim + 1, 24, value) ** 2,
      ];
      expected.forEach((square, k) => expect(found[k] / Math.sqrt(square)).toBeCloseTo(1, kinds[k] === 'Linf' ? 2 : 6));
    }
  });
});

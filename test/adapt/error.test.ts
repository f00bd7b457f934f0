import { describe, expect, test } from 'vitest';
import { adapted, cycled, rowsOf, trueError } from '../support/adapting.js';
import { grid, pointOf } from '../support/grids.js';
import { errorByQuadrature } from '../support/quadrature.js';
import { seededRandom } from '../support/random.js';
import { signedSize } from '../support/validity.js';

const square = grid(2, 16);
const waves = (x, y) => Math.sin(4 * x) * Math.sin(5 * y);
const ridge = (x, y) => Math.tanh(8 * (y - 0.3 - 0.4 * x * x));

describe.each(Object.entries({ waves, ridge }))('on the %s', (_, u) => {
  test.each(['L1', 'L2', 'Linf', 'H1'])(
    'the last stage lowers the true error in %s, and keeps a floor on shape',
    (norm) => {
      const [on, off] = [true, false].map((minimiseError) =>
        cycled(square, u, { norm, vertices: 800, minimiseError }, 3),
      );
      const judged = norm === 'L1' ? 'L2' : norm;
      expect(trueError(on.simplices, u)[judged]).toBeLessThan(0.98 * trueError(off.simplices, u)[judged]);
      expect(on.report.quality.min).toBeGreaterThanOrEqual(0.4);
    },
  );

  test('the estimates are within 20% of the true errors', () => {
    const { simplices, report } = cycled(square, u, { vertices: 800 }, 3);
    for (const norm of ['L2', 'H1'])
      expect(Math.abs(report.error[norm].after / trueError(simplices, u)[norm] - 1)).toBeLessThan(0.2);
    expect(report.error.curvature).toBe('estimated');
  });

  test.each([
    ['Linf', { norm: 'Linf', tolerance: 4e-3 }],
    ['L2', { tolerance: 1e-3 }],
    ['H1', { norm: 'H1', tolerance: 0.15 }],
    ['gradient', { gradientTolerance: 0.5 }],
  ])('a tolerance on the %s error holds, with little to spare', (norm, options) => {
    const { simplices, report } = cycled(square, u, options, 5);
    const share = trueError(simplices, u)[norm] / (options.tolerance ?? options.gradientTolerance);
    expect(share).toBeGreaterThan(0.5);
    expect(share).toBeLessThan(1.1);
    expect(report.tolerance).toEqual({ met: true, missedCells: 0, misses: [] });
  });

  test('with 1% noise the default is no worse than no last stage', () => {
    const start = cycled(square, u, { vertices: 1500 }, 2).simplices;
    const [on, off] = [{}, { minimiseError: false }].map((options) => {
      const random = seededRandom(1);
      return trueError(
        cycled(start, (x, y) => u(x, y) + 0.02 * (2 * random() - 1), { vertices: 1500, ...options }, 2).simplices,
        u,
      ).L2;
    });
    expect(on).toBeLessThanOrEqual(off);
  });
});

test.each([
  ['kink', (x) => Math.abs(x - 0.5)],
  ['root', (x, y) => Math.sqrt(y)],
])('the last stage keeps the number of vertices at a %s', (_, u) => {
  const { report } = cycled(grid(2, 40), u, { vertices: 5000 }, 1);
  expect(Math.abs(report.output.vertices / 5000 - 1)).toBeLessThan(0.015);
});

test.each([2, 3])('with a supplied Hessian in %dD, both pointwise tolerances hold in every cell', (dim) => {
  const options = {
    hessian: 'h',
    norm: 'Linf',
    tolerance: dim === 2 ? 3e-3 : 0.05,
    gradientTolerance: dim === 2 ? 0.5 : 2.5,
  };
  const { simplices, report } = adapted(
    grid(dim, 4),
    { h: () => [2, 0, 20, 0, 0, -4].slice(0, 3 * (dim - 1)) },
    options,
  );
  expect(report.error.curvature).toBe('supplied');
  expect(report.error.Linf.after).toBeLessThanOrEqual(options.tolerance);
  expect(report.error.gradient.after).toBeLessThanOrEqual(options.gradientTolerance);
  if (dim === 3) return;
  const error = trueError(simplices, (x, y) => x * x + 10 * y * y);
  expect(error.Linf).toBeLessThanOrEqual(options.tolerance);
  expect(error.gradient).toBeLessThanOrEqual(options.gradientTolerance);
});

test.each([
  ['minSize', { minSize: 0.1 }],
  ['frozen', { frozenRegions: [1] }],
])('cells that miss the tolerance are listed with the reason %s', (reason, options) => {
  const { report, codes } = adapted(square, { u: ridge }, { norm: 'Linf', tolerance: 1e-3, ...options });
  expect(codes).toContain('tolerance-not-met');
  expect(report.tolerance.misses[0]).toMatchObject({ reason, excess: expect.closeTo(report.error.after / 1e-3, 9) });
});

test('the energy norm with diffusion gives a lower energy error than H1 does', () => {
  const stretched = (mesh) => ({ ...mesh, points: mesh.points.map((x, at) => (at % 2 ? x : x / 10)) });
  const [energy, plain] = [{ norm: 'energy', diffusion: [100, 0, 1] }, { norm: 'H1' }].map(
    (options) =>
      trueError(stretched(cycled(square, waves, { vertices: 800, ...options }, 3).simplices), (x, y) =>
        waves(10 * x, y),
      ).H1,
  );
  expect(energy).toBeLessThan(0.9 * plain);
});

test.each(['L2', 'H1'])('the last stage lowers the true %s error of tetrahedra', (norm) => {
  const u = (x, y, z) => waves(x / 2, y / 2) * Math.exp(z);
  const [on, off] = [true, false].map(
    (minimiseError) =>
      errorByQuadrature(adapted(grid(3, 7), { u }, { norm, vertices: 600, minimiseError }).simplices, u)[norm],
  );
  expect(on).toBeLessThan(0.95 * off);
});

test('a loose tolerance does not step over a front that the input resolves', () => {
  const front = (x, y) => Math.tanh(40 * (x - 0.4 - 0.2 * y)) / 2;
  expect(trueError(adapted(grid(2, 40), { u: front }, { tolerance: 0.02 }).simplices, front).L2).toBeLessThan(0.03);
});

test('conditioning trades error for rounder cells', () => {
  const [least, round] = [0, 1].map((conditioning) =>
    cycled(square, ridge, { norm: 'H1', vertices: 800, conditioning }, 2),
  );
  const flattest = ({ simplices }) =>
    Math.max(
      ...rowsOf(simplices.cells, 3).map((cell) => {
        const [a, b, c] = cell.map((v) => pointOf(simplices, v));
        return (
          Math.max(
            ...[
              [a, b],
              [b, c],
              [c, a],
            ].map(([p, q]) => (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2),
          ) / signedSize(simplices, cell)
        );
      }),
    );
  expect(flattest(round)).toBeLessThan(flattest(least) / 4);
  expect(round.report.error.after).toBeGreaterThan(least.report.error.after);
});

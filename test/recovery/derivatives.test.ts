import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { congruence } from '../../src/math/congruence.js';
import { recoverDerivatives, vertexNeighbours } from '../../src/recovery/derivatives.js';
import { estimateNoise } from '../../src/recovery/noise.js';
import { grid, pointOf, sample } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { quadraticForm, randomAxes, randomTensor, tensorAt } from '../support/tensors.js';

function recover(mesh, values, settings = {}, width = 1) {
  const context = createContext();
  const { gradients, hessians } = recoverDerivatives(mesh, { width, values, tensor: false }, context, settings);
  return { gradients, hessians, codes: context.warnings.map(({ code }) => code) };
}

const largestGap = (values, expected) =>
  values.reduce((gap, value, k) => Math.max(gap, Math.abs(value - expected[k % expected.length])), 0);
const jittered = (dim, n, random) => grid(dim, n, { warp: (p) => p.map((x) => x + (0.3 * (random() - 0.5)) / n) });

describe.each([2, 3])('recovery in %iD', (dim) => {
  const n = dim === 2 ? 7 : 4;

  it.each([
    { stretch: 1, scale: 1, shift: 0, offset: 0, within: 1e-11 },
    { stretch: 1e5, scale: 1, shift: 0, offset: 0, within: 1e-5 },
    { stretch: 1, scale: 1e-9, shift: 0, offset: 0, within: 1e-11 },
    { stretch: 1, scale: 1e9, shift: 0, offset: 0, within: 1e-11 },
    { stretch: 1, scale: 1, shift: 1e6, offset: 0, within: 1e-6 },
    { stretch: 1, scale: 1, shift: 0, offset: 1e7, within: 1e-5 },
  ])('is exact for quadratics: %o', ({ stretch, scale, shift, offset, within }) => {
    for (let seed = 0; seed < 4; seed++) {
      const random = seededRandom(seed);
      const round = seed % 2 ? grid(dim, n) : jittered(dim, n, random);
      const hessian = randomTensor([2, -1, 0.5].slice(0, dim), random);
      const values = sample(round, (...p) => offset + p[0] + quadraticForm(hessian, p) / 2);
      const map = randomAxes(dim, random).vectors.map((entry, k) => (scale * entry) / (k % dim ? 1 : stretch));
      const points = sample(round, (...p) =>
        p.map((_, i) => p.reduce((sum, x, j) => sum + map[dim * i + j] * x, shift)),
      );
      const { hessians, codes } = recover({ ...round, points }, values);
      const [found] = hessians;
      for (let at = 0; at < found.length; at += hessian.length) congruence(dim, map, true, found, at, found, at);
      expect(largestGap(found, hessian)).toBeLessThan(within);
      expect(codes).toEqual([]);
    }
  });

  it('gives each component its own gradient and Hessian, whatever the orientation of the cells', () => {
    const mesh = jittered(dim, n, seededRandom(1));
    mesh.cells.reverse();
    const { gradients, hessians } = recover(
      mesh,
      sample(mesh, (x, y) => [x * y, y * y]),
      {},
      2,
    );
    expect(
      largestGap(
        gradients[0],
        sample(mesh, (x, y) => [y, x, 0].slice(0, dim)),
      ),
    ).toBeLessThan(1e-12);
    expect(largestGap(hessians[1], [0, 0, 2, 0, 0, 0].slice(0, 3 * (dim - 1)))).toBeLessThan(1e-11);
  });

  it('finds no curvature at all in the rounding of constant and linear fields', () => {
    const mesh = jittered(dim, n, seededRandom(2));
    for (const f of [() => 0.1, (x, y) => 0.3 * x - 0.7 * y, (x, y) => 1e9 + x / 3 + y]) {
      expect(largestGap(recover(mesh, sample(mesh, f)).hessians[0], [0])).toBe(0);
    }
  });

  it('falls back, with a warning, on a mesh too small for a quadratic', () => {
    const mesh = grid(dim, 1);
    const { gradients, hessians, codes } = recover(
      mesh,
      sample(mesh, (x, y) => 2 * x - y),
    );
    expect(codes).toEqual(['recovery-underdetermined']);
    expect(largestGap(gradients[0], [2, -1, 0].slice(0, dim))).toBeLessThan(1e-6);
    expect(largestGap(hessians[0], [0])).toBeLessThan(1e-5);
  });

  it('estimates noise, and its size', () => {
    const random = seededRandom(4);
    const mesh = grid(dim, dim === 2 ? 20 : 12);
    const field = { width: 1, tensor: false, values: sample(mesh, (x, y) => x * y + 0.02 * (random() - 0.5)) };
    const [noise] = estimateNoise({ ...mesh, around: vertexNeighbours(mesh), field });
    expect(noise / (0.02 / Math.sqrt(12))).toBeCloseTo(1, 1);
  });

  it('takes neither a step nor an unresolved front for noise', () => {
    for (const f of [
      (x, y) => +(x + 0.3 * y > 0.6),
      (x, y) => x * x + y * y + (Math.hypot(x, y) > 0.7) / 20,
      (...p) => Math.tanh(25 * (Math.hypot(...p) - 0.7)),
    ]) {
      const mesh = grid(dim, dim === 2 ? 20 : 12);
      expect(recover(mesh, sample(mesh, f))).toEqual(recover(mesh, sample(mesh, f), { noise: 0 }));
    }
  });
});

describe('recovery', () => {
  it('sees through 1% noise, and keeps a shock sharp', () => {
    const random = seededRandom(3);
    const mesh = jittered(2, 50, random);
    const values = sample(mesh, (x, y) => 2 * y * y + +(x > 0.81) + 0.02 * (2 * random() - 1));
    const [smoothed, raw] = [{}, { noise: 0 }].map((settings) => recover(mesh, values, settings));
    const over = (low, high, { hessians }, f) => {
      const inside = [...values.keys()].filter((v) => pointOf(mesh, v)[0] > low && pointOf(mesh, v)[0] < high);
      return inside.reduce((sum, v) => sum + f(tensorAt(2, hessians[0], v)), 0) / inside.length;
    };
    const error = ([xx, xy, yy]) => Math.hypot(xx, xy, yy - 4);
    expect(smoothed.codes).toEqual(['noisy-field']);
    expect(over(0.1, 0.6, raw, error)).toBeGreaterThan(30);
    expect(over(0.1, 0.6, smoothed, error)).toBeLessThan(1.5);
    expect(over(0.79, 0.83, smoothed, error)).toBeGreaterThan(0.95 * over(0.79, 0.83, raw, error));
  });

  it('finds the curvature across a layer on a curved wall, where cells are far thinner than their sag', () => {
    const [thickness, rows] = [1e-4, 12];
    const warp = ([s, t]) => [Math.cos(s), Math.sin(s)].map((x) => x * (1 + thickness * t));
    const mesh = grid(2, [20, rows], { warp });
    const [hessians] = recover(
      mesh,
      sample(mesh, (x, y) => ((Math.hypot(x, y) - 1) / thickness) ** 2 / 2),
    ).hessians;
    const across = Array.from(
      { length: hessians.length / 3 },
      (_, v) => quadraticForm(tensorAt(2, hessians, v), pointOf(mesh, v)) * thickness ** 2,
    );
    expect(across.filter((value) => Math.abs(value - 1) < 0.2).length / across.length).toBeGreaterThan(0.9);
  });

  it('leaves zeros at a vertex that no cell uses', () => {
    const mesh = grid(2, 3);
    mesh.points = Float64Array.of(...mesh.points, 5, 5);
    expect([
      ...recover(
        mesh,
        sample(mesh, (x) => x * x),
      ).hessians[0].slice(-3),
    ]).toEqual([0, 0, 0]);
  });
});

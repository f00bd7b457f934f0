import { describe, expect, it } from 'vitest';
import { complexity } from '../../src/metric/count.js';
import { Domain } from '../../src/metric/domain.js';
import { ERROR_MODELS } from '../../src/metric/error-model.js';
import { gradate } from '../../src/metric/gradation.js';
import { intersect } from '../../src/metric/intersect.js';
import { grid, pointOf, sample } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { quadraticForm, randomTensor, sizesAt, tensorAt } from '../support/tensors.js';

const REGULAR = {
  2: [0, 1, 2].map((k) => [Math.cos, Math.sin].map((f) => f((2 * Math.PI * k) / 3) / Math.sqrt(3))),
  3: [
    [1, 1, 1],
    [1, -1, -1],
    [-1, 1, -1],
    [-1, -1, 1],
  ].map((p) => p.map((x) => x / Math.sqrt(8))),
};

describe.each([2, 3])('metric kernels in %iD', (dim) => {
  const random = seededRandom(dim);
  const vector = (f) => Array.from({ length: dim }, f);
  const randomMetric = (decades) =>
    randomTensor(
      vector(() => 10 ** (decades * random())),
      random,
    );
  const isotropic = (value) => [value, 0, value, 0, 0, value].slice(0, 3 * (dim - 1));

  it('intersects to a metric that bounds both, in either order, and is no finer than their sum', () => {
    for (let trial = 0; trial < 200; trial++) {
      const [a, b] = [randomMetric(8), randomMetric(8)];
      const [ab, ba] = [a.slice(), b.slice()];
      intersect(dim, ab, 0, b, 0);
      intersect(dim, ba, 0, a, 0);
      const direction = vector(() => random() - 0.5);
      const [inA, inB, inAb, inBa] = [a, b, ab, ba].map((tensor) => quadraticForm(tensor, direction));
      expect(inAb / Math.max(inA, inB)).toBeGreaterThan(1 - 1e-6);
      expect(inAb / (inA + inB)).toBeLessThan(1 + 1e-6);
      expect(inAb / inBa).toBeCloseTo(1, 4);
    }
  });

  it('integrates a size that grows steeply and linearly on the coarsest mesh', () => {
    const mesh = grid(dim, 1);
    const metric = sample(mesh, (x) => isotropic((1e-4 + x) ** -2));
    const exact = (1e-4 ** (1 - dim) - (1 + 1e-4) ** (1 - dim)) / (dim - 1);
    expect(complexity(new Domain(mesh), metric) / exact).toBeCloseTo(1, 2);
  });

  it.each([0.3, 1.3])('integrates a density that grows as exp(%f x) on the coarsest mesh', (rate) => {
    const mesh = grid(dim, 1);
    const metric = sample(mesh, (x) => isotropic(Math.exp((2 * rate * x) / dim)));
    expect(complexity(new Domain(mesh), metric) / (Math.expm1(rate) / rate)).toBeCloseTo(1, 4);
  });

  it('grades any metric to the ratio along every edge, and only ever refines', () => {
    const mesh = grid(dim, dim === 2 ? 12 : 4);
    const before = sample(mesh, () => [...randomMetric(7)]);
    const metric = before.slice();
    gradate(mesh, metric, 1.5);
    let [steepest, coarsened] = [0, 0];
    mesh.cells.forEach((a, k) => {
      const b = mesh.cells[k - (k % (dim + 1)) + ((k + 1) % (dim + 1))];
      const edge = pointOf(mesh, b).map((x, i) => x - pointOf(mesh, a)[i]);
      const direction = vector(() => random() - 0.5);
      const length = (tensors, v, along) => Math.sqrt(quadraticForm(tensorAt(dim, tensors, v), along));
      const allowed = 1 + Math.log(1.5) * length(metric, a, edge);
      steepest = Math.max(steepest, length(metric, a, direction) / length(metric, b, direction) / allowed);
      coarsened = Math.max(coarsened, length(before, a, direction) / length(metric, a, direction));
    });
    expect(steepest).toBeLessThan(1.021);
    expect(coarsened).toBeLessThan(1 + 1e-9);
  });

  it('keeps the stretch of a layer that it spreads', () => {
    const mesh = grid(dim, 6);
    const metric = sample(mesh, (x) => (x === 0 ? isotropic(1).with(0, 1e6) : isotropic(1e-6)));
    gradate(mesh, metric, 2);
    const sizes = sizesAt(dim, metric, 1);
    expect(sizes[0]).toBeCloseTo(1e-3 + Math.log(2) / 6, 2);
    expect(sizes[1]).toBeGreaterThan(100);
  });

  it.each(['bowl', 'saddle'])('has the error constants of a %s, by sampling a regular cell', (kind) => {
    const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
    const corners = REGULAR[dim];
    const combine = (weights) =>
      vector((_, i) =>
        dot(
          weights,
          corners.map((p) => p[i]),
        ),
      );
    const [turns, points] = [150, 200];
    const found = { L1: 0, L2: 0, Linf: 0, H1: 0, gradient: 0 };
    for (let turn = 0; turn < turns; turn++) {
      const any = vector(normal);
      const axis = any.map((x) => (kind === 'saddle' ? x / Math.hypot(...any) : 0));
      const u = (p) => dot(p, p) / 2 - dot(axis, p) ** 2;
      const slope = combine(corners.map((p) => 2 * u(p)));
      const slopeError = (p) => Math.hypot(...p.map((x, i) => x - 2 * dot(axis, p) * axis[i] - slope[i])) ** 2 / dim;
      const error = (weights) => Math.abs(dot(weights, corners.map(u)) - u(combine(weights)));
      const share = (parts) => parts.map((part) => part / parts.reduce((a, b) => a + b));
      let largest = 0;
      for (let k = 0; k < points; k++) {
        const weights = share(corners.map(() => -Math.log(1 - random())));
        found.L1 += error(weights) / points;
        found.L2 += error(weights) ** 2 / points;
        found.H1 += slopeError(combine(weights)) / points;
        // The centres of the edges, faces and cell, where the largest error is or nearly is.
        if (k < 2 ** (dim + 1) - 1)
          largest = Math.max(largest, error(share(corners.map((_, i) => ((k + 1) >> i) & 1))));
      }
      found.Linf += largest;
      found.gradient += Math.max(...corners.map(slopeError));
    }
    for (const [name, sum] of Object.entries(found)) {
      expect(sum / turns / ERROR_MODELS[name][kind][dim], name).toBeCloseTo(1, 1);
    }
  });
});

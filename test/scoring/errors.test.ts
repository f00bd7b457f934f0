import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.js';
import * as oracle from './oracle.js';
import { at, expectClose, REGULAR, scoreCell } from './support.js';

const { dot, minus, range, sum, times } = oracle;

describe.each([2, 3])('exact errors in %dD', (dim) => {
  const edges = range(dim === 2 ? 3 : 6);

  test('the norms agree with quadrature and with the formula in the second moments; the shares sum to 1', () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 20; trial++) {
      const points = oracle.randomSimplex(dim, random);
      const hessian = oracle.randomTensor(dim, random, { signed: true });
      const m = scoreCell(points, { hessian });
      const { value, gradient } = oracle.interpolationError(points, hessian);
      const l2Error = Math.sqrt(oracle.integrate(points, (w) => value(w) ** 2));
      expectClose(
        m,
        { l2Error, h1Error: Math.sqrt(oracle.integrate(points, (w) => dot(gradient(w), gradient(w)))) },
        1e-7,
      );

      const centre = range(dim).map((axis) => sum(points.map((p) => p[axis])) / (dim + 1));
      const spread =
        sum(points.map((p) => Math.hypot(...times(hessian, minus(p, centre))) ** 2)) / ((dim + 1) * (dim + 2));
      const bias = Math.hypot(...gradient(points.map(() => 1 / (dim + 1))));
      expectClose(m, { h1Error: Math.sqrt(oracle.volumeOf(points) * (bias ** 2 + spread)) }, 1e-7);

      for (const norm of ['l2', 'h1']) expect(sum(edges.map((k) => m[`${norm}EdgeShare${k}`]))).toBeCloseTo(1, 12);
      for (const name of ['berzinsL2', 'berzinsH1']) expect(m[name] > 0 && m[name] <= 1).toBe(true);
    }
  });

  test.each([1, 0])('with a Hessian of %d times the identity, the edges of a regular cell count equally', (scale) => {
    expectClose(scoreCell(REGULAR[dim], { hessian: Matrix.eye(dim).mul(scale) }), {
      berzinsL2: 1,
      berzinsH1: 1,
      berzinsGeometric: 1,
      l2EdgeShare1: 1 / edges.length,
      h1EdgeShare2: 1 / edges.length,
    });
  });
});

test('one edge alone gives the least q_aniso', () => {
  const saddle = new Matrix(at('0 1 0, 1 0 0, 0 0 0'));
  expectClose(scoreCell(at('0 0, 1 0, 0 1'), { hessian: saddle.subMatrix(0, 1, 0, 1) }), {
    berzinsL2: 1 / 6,
    l2EdgeShare0: 1,
  });
  expectClose(scoreCell(at('0 0 0, 1 0 0, 0 1 0, 0 0 1'), { hessian: saddle }), { berzinsL2: 2 / 39, l2EdgeShare3: 1 });
});

test('on an equilateral triangle the squared L2 error of a saddle is 8 times less than that of a bowl', () => {
  const [bowl, saddle] = [1, -1].map((sign) => scoreCell(REGULAR[2], { hessian: Matrix.diag([1, sign]) }).l2Error);
  expect((bowl / saddle) ** 2).toBeCloseTo(8, 12);
});

test('q_m of the 3-4-5 triangle', () => {
  expectClose(scoreCell(at('0 0, 4 0, 0 3')), { berzinsGeometric: (144 + 50) / (16 * Math.sqrt(3) * 6) });
});

describe('u = x²', () => {
  const hessian = Matrix.diag([2, 0]);
  const triangle = (beta, alpha, h = 1) => scoreCell(at(`0 0, ${h} 0, ${beta * h} ${alpha * h}`), { hessian });

  test.each([-2, 0, 0.5, 1, 7])('the H1 error under a shear of %d is a quartic', (s) => {
    expectClose(triangle(s, 1), { h1Error: Math.sqrt((3 * s ** 4 - 6 * s ** 3 + 5 * s ** 2 - 2 * s + 1) / 6) });
  });

  test.each([0.01, 0.3, 2])("Berzins's (5.4) to (5.8) at α = %d", (alpha) => {
    const h = 0.7,
      cap = 3 / (4 * alpha ** 2);
    expectClose(triangle(1, alpha, h), { berzinsL2: 1 / 2, berzinsH1: (60 + 6 * h * h) / (180 + 12 * h * h) });
    expectClose(triangle(0.5, alpha, h), {
      berzinsL2: 9 / 32,
      berzinsH1: ((9 / 40) * h * h + cap + 2) / (0.8 * h * h + cap + 3),
      h1EdgeShare2: cap / 3 / (cap + 2),
    });
  });

  test('the gradient errors of the right and the isosceles triangle cross at α = √(3/8)', () => {
    const ratio = (alpha) => triangle(1, alpha).h1Error / triangle(0.5, alpha).h1Error;
    expect(ratio(Math.sqrt(3 / 8))).toBeCloseTo(1, 12);
    expect(ratio(0.5)).toBeLessThan(1);
    expect(ratio(0.7)).toBeGreaterThan(1);
  });
});

describe("Berzins's Table 5.1", () => {
  const hessian = new Matrix(at('1 100, 100 10000'));
  const indicator = (text) => scoreCell(at(text), { hessian }).berzinsL2;

  test.each(at('1 .49 .49, .1 .42 .42, .038 .35 .34, .02 .30 .29, .01 .28 .30, .001 .42 .29, .0001 .49 .28'))(
    'columns (a) and (b) at α = %d',
    (alpha, a, b) => {
      expect(Math.abs(indicator(`0 0, 1 0, 1 ${alpha}`) - a)).toBeLessThan(0.01);
      expect(Math.abs(indicator(`0 0, 1 0, .5 ${alpha}`) - b)).toBeLessThan(0.01);
    },
  );

  test.each(at('1 .281, .1 .289, .038 .336, .02 .5'))('column (c), corrected, at α = %d', (alpha, c) => {
    expect(indicator(`0 0, 1 ${alpha / 2}, 0 ${alpha}`)).toBeCloseTo(c, 3);
  });
});

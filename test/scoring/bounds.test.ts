import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.js';
import * as oracle from './oracle.js';
import { at, expectClose, REGULAR, scoreCell } from './support.js';

const { dot, largestGradientError, matrixFunction, minus, randomSimplex, randomTensor, range, sum, times } = oracle;
const length = (v) => Math.hypot(...v);

function expectRising(...values) {
  values.slice(1).forEach((value, k) => expect(value * (1 + 1e-8)).toBeGreaterThanOrEqual(values[k]));
}

const largestValueError = (points, hessian, steps = 10) =>
  oracle.latticeMax(points.length, steps, oracle.interpolationError(points, hessian).value);

describe.each([2, 3])('bounds in %dD', (dim) => {
  test('no upper bound is below the error of a quadratic, and each is below its weaker forms', () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 300; trial++) {
      const points = randomSimplex(dim, random, trial % 4);
      const hessian = randomTensor(dim, random, { signed: true, decades: trial % 5 });
      const diffusion = randomTensor(dim, random, { decades: 3 });
      const m = scoreCell(points, { hessian, diffusion });
      const gradient = largestGradientError(points, hessian);
      expectClose(m, { maxGradientError: gradient }, 1e-6);
      expectRising(largestValueError(points, hessian, 4), m.maxValueError, m.valueErrorBound, m.valueErrorWeakBound);
      expectRising(m.valueErrorBound, m.isotropicValueErrorBound, m.isotropicValueErrorWeakBound);
      expectRising(gradient, m.superaccurateGradientErrorBound, m.gradientErrorBound, m.gradientErrorWeakBound);
      expectRising(m.gradientErrorLowerBound, m.gradientErrorBound, m.isotropicGradientErrorBound);
      expectRising(
        m.isotropicGradientErrorLowerBound,
        m.isotropicGradientErrorBound,
        m.isotropicGradientErrorWeakBound,
      );
      const skewed = largestGradientError(points, hessian, diffusion);
      expectRising(skewed, m.skewedGradientErrorBound);
      expectRising(skewed, m.superaccurateSkewedGradientErrorBound);
    }
  });

  test('a supplied Ct bounds the error of every Hessian within it', () => {
    const random = seededRandom(10 + dim);
    for (let trial = 0; trial < 200; trial++) {
      const points = randomSimplex(dim, random);
      const [bound, diffusion] = [randomTensor(dim, random, { decades: 3 }), randomTensor(dim, random)];
      const root = matrixFunction(bound, Math.sqrt);
      const hessian = root.mmul(randomTensor(dim, random, { signed: true, decades: 0 })).mmul(root);
      const m = scoreCell(points, { hessian: bound, diffusion });
      expectRising(largestValueError(points, hessian, 4), m.valueErrorBound);
      expectRising(largestGradientError(points, hessian), m.gradientErrorBound);
      expectRising(largestGradientError(points, hessian, diffusion), m.skewedGradientErrorBound);
    }
  });

  test('the bounds hold for a cubic, whose Hessian varies between the vertices', () => {
    const random = seededRandom(20 + dim);
    for (let trial = 0; trial < 100; trial++) {
      const points = randomSimplex(dim, random, 1);
      const waves = range(1 + (trial % 3)).map(() => range(dim + 1).map(() => 2 * random() - 1));
      const phase = (wave, x) => dot(x, wave) + wave[dim];
      const u = (x) => sum(waves.map((wave) => phase(wave, x) ** 3));
      const gradient = (x) => range(dim).map((i) => sum(waves.map((wave) => 3 * phase(wave, x) ** 2 * wave[i])));
      const entry = (x, i, j) => sum(waves.map((wave) => 6 * phase(wave, x) * wave[i] * wave[j]));
      const hessian = points.map((x) => new Matrix(range(dim).map((i) => range(dim).map((j) => entry(x, i, j)))));
      const m = scoreCell(points, { hessian, measures: ['valueErrorBound', 'gradientErrorBound'] });
      const place = (w) => range(dim).map((axis) => sum(points.map((p, i) => w[i] * p[axis])));
      const slope = times(oracle.shapeGradients(points).transpose(), points.map(u));
      expectRising(
        oracle.latticeMax(dim + 1, 4, (w) => dot(w, points.map(u)) - u(place(w))),
        m.valueErrorBound,
      );
      expectRising(
        oracle.latticeMax(dim + 1, 3, (w) => length(minus(slope, gradient(place(w))))),
        m.gradientErrorBound,
      );
    }
  });

  /** Hessians with eigenvalues in [-1, 1]: the paraboloid, and the saddles and cylinders that the lower bound names. */
  function witnesses(points) {
    const unit = (v) => v.map((x) => x / length(v));
    const across = (v, n) =>
      unit(
        minus(
          v,
          n.map((x) => x * dot(v, n)),
        ),
      );
    const outer = (a, b) => Matrix.columnVector(a).mmul(Matrix.rowVector(b));
    const saddle = (a, b) => outer(a, b).add(outer(b, a));
    const normals = oracle.shapeGradients(points).to2DArray().map(unit);
    const found = [Matrix.eye(dim)];
    for (const [i, j] of range(dim + 1).flatMap((i) => range(dim + 1).flatMap((j) => (i === j ? [] : [[i, j]])))) {
      const edge = minus(points[j], points[i]);
      found.push(saddle(normals[i], across(edge, normals[i])));
      if (dim === 2) continue;
      found.push(Matrix.eye(3).sub(outer(unit(edge), unit(edge))));
      const [k, l] = range(4).filter((v) => v !== i && v !== j);
      const altitude = across(minus(points[j], points[k]), unit(minus(points[l], points[k])));
      found.push(saddle(altitude, across(across(edge, altitude), altitude)));
      found.push(saddle(altitude, unit(crossProduct(altitude, edge))));
    }
    return found;
  }

  test('each lower bound is attained', () => {
    const random = seededRandom(30 + dim);
    for (let trial = 0; trial < 40; trial++) {
      const points = randomSimplex(dim, random, trial % 3);
      const bound = randomTensor(dim, random, { decades: trial % 3 });
      const spectrum = oracle.eigenvalues(bound);
      const m = scoreCell(points, { hessian: bound });
      const errors = witnesses(points).map((hessian) => largestGradientError(points, hessian));
      const isotropic = m.isotropicGradientErrorLowerBound / spectrum.at(-1);
      expect(Math.min(...errors.map((error) => Math.abs(error / isotropic - 1)))).toBeLessThan(1e-7);
      const gradientErrorLowerBound = Math.max(largestGradientError(points, bound), spectrum[0] * isotropic);
      expectClose(m, { gradientErrorLowerBound }, 1e-7);
      const valueErrorLowerBound = largestValueError(points, bound, 16);
      const isotropicValueErrorLowerBound = spectrum.at(-1) * largestValueError(points, Matrix.eye(dim), 16);
      expectClose(m, { valueErrorLowerBound, isotropicValueErrorLowerBound }, 0.012);
    }
  });

  test('the skewed bound is the plain bound of the problem under the F map', () => {
    const random = seededRandom(40 + dim);
    for (let trial = 0; trial < 30; trial++) {
      const points = randomSimplex(dim, random);
      const [hessian, diffusion] = [randomTensor(dim, random), randomTensor(dim, random)];
      const root = matrixFunction(diffusion, Math.sqrt);
      const image = points.map((p) => solve(root, Matrix.columnVector(p)).to1DArray());
      const mapped = scoreCell(image, { hessian: root.mmul(hessian).mmul(root) });
      const expected = {
        skewedGradientErrorBound: mapped.gradientErrorBound,
        superaccurateSkewedGradientErrorBound: mapped.superaccurateGradientErrorBound,
        skewedGradientQuality: mapped.anisotropicGradientQuality,
        skewedGradientShape: mapped.anisotropicGradientShape,
        anisotropicConditioningShape: mapped.conditioningShape,
        anisotropicConditioningShapeSmooth: mapped.conditioningShapeSmooth,
        energyError: mapped.h1Error * Math.sqrt(oracle.volumeOf(points) / oracle.volumeOf(image)),
        ...(dim === 3 && {
          anisotropicConditioningQuality: mapped.conditioningQuality,
          anisotropicConditioningQualitySmooth: mapped.conditioningQualitySmooth,
        }),
      };
      expectClose(scoreCell(points, { hessian, diffusion }), expected, 1e-7);
    }
  });
});

const crossProduct = (a, b) => range(3).map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

test('the bounds of the 3-4-5 triangle are those of Tables 2 and 3', () => {
  const points = at('0 0, 4 0, 0 3');
  // Under E = diag(1/2, 1) the edges 5, 3, 4 become √13, 3, 2.
  const first = (5 * 3 * 4 + 4 * 5 * 9 + 3 * 4 * 13) / 24;
  expectClose(scoreCell(points, { hessian: Matrix.diag([-0.5, 2]) }), {
    isotropicValueErrorBound: 2.5 ** 2,
    isotropicValueErrorWeakBound: 25 / 3,
    isotropicGradientErrorBound: (2 * 5 * 4 * (3 + 4 * 1)) / 24,
    isotropicGradientErrorWeakBound: 2 * 3 * 2.5,
    isotropicGradientErrorLowerBound: 2 * 4,
    valueErrorBound: 13 / 4,
    valueErrorWeakBound: 13 / 3,
    gradientErrorBound: (2 * (first + 5 * 3 + 3 * Math.sqrt(13))) / 12,
    gradientErrorWeakBound: 2 * (first / 12 + (5 + Math.sqrt(13)) / 2),
    superaccurateGradientErrorBound: (2 * (first + 5 * 3 + 3 * Math.sqrt(10))) / 12,
  });
});

test('the weak bounds of the regular tetrahedron are those of Tables 2 and 3', () => {
  const atIncentre = Math.sqrt(3) / 4 / (4 * (Math.SQRT2 / 12));
  expectClose(scoreCell(REGULAR[3], { hessian: Matrix.eye(3) }), {
    valueErrorBound: 3 / 16,
    valueErrorWeakBound: 3 / 16,
    gradientErrorBound: atIncentre + 3 / 4,
    gradientErrorWeakBound: atIncentre + 2,
    isotropicGradientErrorWeakBound: 3 * atIncentre,
  });
});

describe("Shewchuk's examples of anisotropy (§4.3)", () => {
  const diffusion = Matrix.diag([64, 1]);

  /** The power of two by which the equilateral triangle is best stretched along x, at constant area. */
  function bestStretch(name, hessian, sign = 1) {
    const powers = range(25).map((k) => k - 12);
    const values = powers.map((power) => {
      // The short edge lies across the stretch, so that no large angle forms.
      const upright = power > 0 ? REGULAR[2].map(([x, y]) => [y, -x]) : REGULAR[2];
      const points = upright.map(([x, y]) => [x * 2 ** (power / 2), y / 2 ** (power / 2)]);
      return sign * scoreCell(points, { hessian, diffusion, measures: name })[name];
    });
    return 2 ** powers[values.indexOf(Math.min(...values))];
  }

  test('for x² - 64y², value, conditioning and discretization all want an aspect ratio of 8 along x', () => {
    const hessian = Matrix.diag([2, -128]);
    expect(bestStretch('valueErrorBound', hessian)).toBe(8);
    expect(bestStretch('stiffnessEigenvalue', hessian)).toBe(8);
    expect(bestStretch('superaccurateSkewedGradientErrorBound', hessian)).toBe(8);
  });

  test('for 64x² + y², they want 8 along x, and 8, about 64 and about 512 along y', () => {
    const hessian = Matrix.diag([128, 2]);
    expect(bestStretch('anisotropicConditioningShape', hessian, -1)).toBe(8);
    expect(bestStretch('valueErrorBound', hessian)).toBe(1 / 8);
    expect(Math.abs(Math.log2(64 * bestStretch('superaccurateGradientErrorBound', hessian)))).toBeLessThanOrEqual(1);
    const skewed = bestStretch('superaccurateSkewedGradientErrorBound', hessian);
    expect(Math.abs(Math.log2(512 * skewed))).toBeLessThanOrEqual(1);
  });
});

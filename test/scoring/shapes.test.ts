import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { listMeasures } from '../../src/scoring/catalogue.js';
import { seededRandom } from '../support/random.js';
import * as oracle from './oracle.js';
import { at, expectClose, REGULAR, scoreCell } from './support.js';

const { dot, edgesOf, minus, randomSimplex, randomTensor, range, sum, times } = oracle;
const { sqrt, max, min, SQRT2 } = Math;
const length = (v) => Math.hypot(...v);
const unit = (v) => v.map((x) => x / length(v));
const singularValues = (rows) => new SingularValueDecomposition(new Matrix(rows)).diagonal;
const pairs = (n) => range(n).flatMap((j) => range(j).map((i) => [i, j]));

const FLAT = {
  2: ['0 0, 1 0, .3 0', '0 0, 1 1, 1 1', '2 2, 2 2, 2 2', '.1 .1, .2 .2, .7 .7'],
  3: [
    '0 0 0, 1 0 0, 1 1 0, 0 1 0',
    '0 0 0, 1 0 0, 0 1 0, .2 .2 0',
    '0 0 0, 1 1 1, 2 2 2, 5 5 5',
    '0 0 0, 1 0 0, 0 1 0, 0 1 0',
    '1 1 1, 1 1 1, 1 1 1, 1 1 1',
  ],
};

/** The facts of a simplex, each found the slow way. */
function facts(points) {
  const dim = points.length - 1;
  const V = oracle.volumeOf(points);
  const gradients = oracle.shapeGradients(points);
  const normals = gradients.to2DArray();
  const spokes = points.slice(1).map((p) => minus(p, points[0]));
  const centre = solve(new Matrix(spokes), Matrix.columnVector(spokes.map((s) => dot(s, s) / 2))).to1DArray();
  const A = normals.map((n) => dim * V * length(n));
  return {
    V,
    A,
    normals,
    l: edgesOf(points).map(length),
    R: length(centre),
    r: (dim * V) / sum(A),
    angles: pairs(dim + 1).map(([i, j]) => Math.acos(-dot(unit(normals[i]), unit(normals[j])))),
    lambda: oracle.eigenvalues(gradients.mmul(gradients.transpose()).mul(V)).at(-1),
  };
}

describe.each([2, 3])('shape measures in %dD', (dim) => {
  const fair = listMeasures().flatMap(({ name, fair, cells }) =>
    fair && (dim === 3 || cells !== 'tetrahedra') ? [name] : [],
  );
  const each = (value) => Object.fromEntries(fair.map((name) => [name, value(name)]));

  test('fair measures are 1 on the regular simplex', () =>
    expectClose(
      scoreCell(REGULAR[dim]),
      each(() => 1),
      1e-12,
    ));

  test.each(FLAT[dim])('on the flat cell %s fair measures are 0, and no measure is NaN', (text) => {
    for (const scale of [0, 1]) {
      const [hessian, diffusion, metric] = [scale, 2, 3].map((factor) => Matrix.eye(dim).mul(factor));
      const m = scoreCell(at(text), { hessian, diffusion, metric });
      expectClose(m, { ...each(() => 0), gradientErrorBound: 1e300, h1Error: 1e300, jacobianRatio: 0 }, 0);
      expect(Object.values(m).every(Number.isFinite)).toBe(true);
    }
  });

  test('fair measures lie in (0, 1], ignore rotation, scale and place, and change only their sign in a mirror', () => {
    const random = seededRandom(dim);
    const blind = listMeasures().filter(({ name }) => /^(radiusRatio|volumeAreaRatio)$/.test(name));
    const keepsSign = (name) => blind.some((m) => m.name === name) || (dim === 3 && name === 'volumeCircumradiusRatio');
    for (let trial = 0; trial < 50; trial++) {
      const points = randomSimplex(dim, random, trial % 3);
      const m = scoreCell(points);
      for (const name of fair) expect(m[name] > 0 && m[name] <= 1, name).toBe(true);
      const [rotation, scale] = [oracle.randomRotation(dim, random), 10 ** (24 * random() - 12)];
      const moved = points.map((p) => times(rotation, p).map((x) => scale * (x + 1)));
      expectClose(
        scoreCell(moved),
        each((name) => m[name]),
        1e-7,
      );
      const mirrored = points.map(([x, ...rest]) => [-x, ...rest]);
      expectClose(
        scoreCell(mirrored),
        each((name) => (keepsSign(name) ? m[name] : -m[name])),
      );
      expectClose(scoreCell(mirrored, { clockwise: true }), { ...each((name) => m[name]), jacobianRatio: 1 });
    }
  });

  test('singular values agree with ml-matrix, also on cells stretched a million to one', () => {
    const random = seededRandom(dim);
    for (let trial = 0; trial < 60; trial++) {
      const points = randomSimplex(dim, random, trial % 7);
      const spokes = (cell) => new Matrix(cell.slice(1).map((p) => minus(p, cell[0])));
      const edges = singularValues(edgesOf(points).map(unit));
      const jacobian = singularValues(spokes(points).to2DArray());
      const fromRegular = singularValues(solve(spokes(REGULAR[dim]), spokes(points)).to2DArray());
      const size = max(...edgesOf(points).map(length)) * sqrt(oracle.volumeOf(points));
      const trace = sum(edges.map((sigma) => sigma ** -2));
      const expected = {
        edgeShapeSigmaMin: edges.at(-1),
        edgeShapeTrace: trace,
        edgeShapeEstimate: size / edges.at(-1),
        edgeShapeTraceEstimate: size * sqrt(trace),
        jacobianCondition: jacobian[0] / jacobian.at(-1),
        jacobianErrorFactor: jacobian[0] ** 2 / jacobian.at(-1),
        aspectRatio: fromRegular[0] / fromRegular.at(-1),
        ...(trial % 7 < 4 && { faceShapeSigmaMin: singularValues(facts(points).normals.map(unit)).at(-1) }),
      };
      expectClose(scoreCell(points), expected, 1e-6);
    }
  });

  test('the image of the regular simplex is perfect under its E map and in its metric', () => {
    const tensor = randomTensor(dim, seededRandom(dim), { decades: 4 });
    const points = REGULAR[dim].map((p) =>
      times(
        oracle.matrixFunction(tensor, (value) => value ** -0.5),
        p,
      ),
    );
    const m = scoreCell(points, { hessian: tensor, metric: tensor });
    expectClose(m, { anisotropicValueShape: 1, metricMeanRatio: 1, metricMinEdgeLength: 1, metricMaxEdgeLength: 1 });
    expectClose(m, {
      anisotropicValueQuality: dim === 2 ? 3 : 8 / 3,
      anisotropicGradientQuality: 1 / m.gradientErrorWeakBound,
    });
    const scaled = scoreCell(
      points.map((p) => p.map((x) => 7 * x)),
      { hessian: tensor.clone().mul(3) },
    );
    expectClose(scaled, { anisotropicGradientShape: m.anisotropicGradientShape });
    expect(m.anisotropicGradientShape).toBeGreaterThan(1);
    expectClose(scoreCell(REGULAR[dim], { hessian: Matrix.eye(dim) }), { anisotropicGradientShape: 1 });
  });
});

test('triangle measures are those of Tables 4 and 6', () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 30; trial++) {
    const points = randomSimplex(2, random, 1);
    const { V: A, l, R, r, angles } = facts(points);
    const [least, median, most] = l.toSorted((a, b) => a - b);
    const [product, squares, root3] = [least * median * most, dot(l, l), sqrt(3)];
    const ball = max(...angles) >= Math.PI / 2 ? most / 2 : R;
    expectClose(
      scoreCell(points, {
        hessian: Matrix.diag([-3, 1]),
        harmonicMeanOf: ['minSine', 'edgeRatio'],
        harmonicWeight: 0.2,
      }),
      {
        volume: A,
        valueQuality: 1 / (3 * ball ** 2),
        gradientQuality: A / (3 * most * median * (least + 4 * r)),
        gradientQualitySmooth: A / (3 * product),
        valueShape: (4 * A) / (3 * root3 * ball ** 2),
        gradientShape: ((4 * Math.cbrt(12 + 7 * root3)) / 3) * (A / (most * median * (least + 4 * r)) ** (2 / 3)),
        gradientShapeSmooth: (4 * A) / (root3 * product ** (2 / 3)),
        conditioningShape: (4 * root3 * A) / (squares + sqrt(squares ** 2 - 48 * A * A)),
        conditioningShapeSmooth: (4 * root3 * A) / squares,
        meanRatio: (4 * root3 * A) / squares,
        inverseCondition: (4 * root3 * A) / squares,
        volumeLengthRatio: (4 * root3 * A) / squares,
        minAngle: (min(...angles) * 180) / Math.PI,
        maxAngle: (max(...angles) * 180) / Math.PI,
        skewness: max(...angles.map((angle) => Math.abs((angle * 180) / Math.PI - 60))),
        minAngleRatio: (3 * min(...angles)) / Math.PI,
        minSine: (4 * A) / (root3 * most * median),
        shortestEdgeCircumradiusRatio: least / (root3 * R),
        altitudeRatio: (4 * A) / (root3 * most ** 2),
        inradiusRatio: (2 * root3 * r) / most,
        radiusRatio: (2 * r) / R,
        volumeCircumradiusRatio: (4 * root3 * A) / (9 * R * R),
        edgeRatio: least / most,
        longestEdgeCircumradiusRatio: most / (2 * R),
        harmonicMean: 1 / ((0.2 * root3 * most * median) / (4 * A) + (0.8 * most) / least),
      },
      1e-7,
    );
  }
});

test('tetrahedron measures are those of Tables 4, 7 and 8', () => {
  const random = seededRandom(2);
  for (let trial = 0; trial < 30; trial++) {
    const points = randomSimplex(3, random, 1);
    const { V, A, l, R, r, angles, lambda } = facts(points);
    const edge = (i, j) => length(minus(points[i], points[j]));
    const [most, rms, areaRms] = [max(...l), sqrt(dot(l, l) / 6), sqrt(dot(A, A) / 4)];
    const smooth = sum(pairs(4).map(([i, j]) => A[i] * A[j] * edge(i, j) ** 2));
    const strong = smooth + 6 * V * max(...range(4).map((i) => sum(range(4).map((j) => A[j] * edge(i, j)))));
    const vectors = edgesOf(points);
    const crosses = pairs(6).map(([i, j]) => sqrt((l[i] * l[j]) ** 2 - dot(vectors[i], vectors[j]) ** 2));
    // A solid angle is the excess of the three dihedral angles round its vertex.
    const solid = range(4).map((v) => sum(pairs(4).map((pair, k) => (pair.includes(v) ? 0 : angles[k]))) - Math.PI);
    const m = scoreCell(points, { hessian: Matrix.eye(3) });
    expectClose(
      m,
      {
        gradientQuality: (V * sum(A)) / strong,
        gradientQualitySmooth: (V * sum(A)) / smooth,
        conditioningQuality: 1 / lambda,
        conditioningQualitySmooth: V / areaRms ** 2,
        valueShape: (9 * sqrt(3) * V) / (8 * (2 * m.maxValueError) ** 1.5),
        gradientShape: 1.5 * (486 * sqrt(3) + 594 * SQRT2) ** 0.25 * V * (sum(A) / strong) ** 0.75,
        gradientShapeSmooth: (3 ** (17 / 8) / 2 ** 0.75) * V * (sum(A) / smooth) ** 0.75,
        conditioningShape: V / (sqrt(3) * (V * lambda) ** 0.75),
        conditioningShapeSmooth: (3 ** 1.75 * V) / dot(A, A) ** 0.75,
        inverseCondition: (3 * sqrt(6) * V) / (2 * rms * areaRms),
        volumeLengthRatio: (6 * SQRT2 * V) / rms ** 3,
        meanRatio: (12 * (3 * V) ** (2 / 3)) / dot(l, l),
        volumeLongestEdgeRatio: (6 * SQRT2 * V) / most ** 3,
        altitudeRatio: (3 * sqrt(6) * V) / (2 * most * max(...A)),
        widthRatio: (6 * SQRT2 * V) / (most * max(...crosses)),
        inradiusRatio: (2 * sqrt(6) * r) / most,
        minSolidAngle: (9 / sqrt(6)) * min(...solid.map((angle) => Math.sin(angle / 2))),
        minAngleRatio: min(...angles) / Math.asin((2 * SQRT2) / 3),
        maxAngle: (max(...angles) * 180) / Math.PI,
        minSine: ((3 * SQRT2) / 4) * min(...angles.map(Math.sin)),
        radiusRatio: (3 * r) / R,
        volumeCircumradiusRatio: (9 * sqrt(3) * V) / (8 * R ** 3),
        volumeAreaRatio: (2187 * V ** 4) / dot(A, A) ** 3,
        shortestEdgeCircumradiusRatio: (sqrt(6) * min(...l)) / (4 * R),
        edgeRatio: min(...l) / most,
        faceAreaRatio: (4 * min(...A)) / sum(A),
        longestEdgeCircumradiusRatio: most / (2 * R),
      },
      1e-6,
    );
  }
});

test("Tsukerman's needle: the singular values tend to 2, 1, 1 for edges and √2, √2, 0 for faces", () => {
  const points = at('0 0 0, 1 1e-7 1e-7, 0 0 1e-7, 1 0 1e-7');
  expectClose(scoreCell(points), { edgeShapeSigmaMin: 1, edgeShapeTrace: 1 / 4 + 1 + 1, faceShapeSigmaMin: 0 }, 1e-6);
  const faces = singularValues(facts(points).normals.map(unit));
  expectClose(faces, [SQRT2, SQRT2, 0], 1e-6);
});

test('the length of an edge is its integral in a metric that varies geometrically', () => {
  const metric = [1, 16, 1].map((value) => Matrix.eye(2).mul(value));
  expectClose(scoreCell(REGULAR[2], { metric }), { metricMinEdgeLength: 1, metricMaxEdgeLength: 3 / Math.log(4) });
});

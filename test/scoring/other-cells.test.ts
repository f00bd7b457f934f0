// Error measures on quadrilaterals, prisms, pyramids and hexahedra, against dense sampling of their own interpolants.
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../support/random.js';
import { at, datasetOf, flag, score } from './support.js';

const bilinear = (u, v) => [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v];
const stacked = (base, w) => [...base.map((n) => n * (1 - w)), ...base.map((n) => n * w)];
/** For each kind: its corners, and its shape functions over the unit square or cube. */
const KINDS = {
  quadrilateral: [at('0 0, 1 0, 1 1, 0 1'), bilinear],
  prism: [at('0 0 1, 1 0 1, 0 1 1, 0 0 0, 1 0 0, 0 1 0'), (u, v, w) => stacked([1 - u, u * (1 - v), u * v], w)],
  pyramid: [at('0 0 0, 1 0 0, 1 1 0, 0 1 0, .5 .5 1'), (u, v, w) => [...bilinear(u, v).map((n) => n * (1 - w)), w]],
  hexahedron: [at('0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1'), (u, v, w) => stacked(bilinear(u, v), w)],
};
const MEASURES = ['valueErrorBound', 'gradientErrorBound', 'l2Error', 'h1Error'];

const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

/** The largest errors and their norms, by the midpoint rule and differences. `B` is a diagonal diffusion. */
function sampledErrors(kind, points, u, B = [1, 1, 1]) {
  const dim = points[0].length,
    n = dim === 2 ? 40 : 13;
  const nodal = points.map((p) => u(...p));
  const stateAt = (t) => {
    const weights = KINDS[kind][1](...t),
      x = [0, 1, 2].map((k) =>
        dot(
          weights,
          points.map((p) => p[k] ?? 0),
        ),
      );
    return [...x, dot(weights, nodal) - u(...x.slice(0, dim))];
  };
  const found = { value: 0, gradient: 0, l2: 0, h1: 0 };
  for (let k = 0; k < n ** dim; k++) {
    const t = points[0].map((_, axis) => ((Math.floor(k / n ** axis) % n) + 0.5) / n);
    const rows = [0, 1, 2].map((axis) => {
      if (axis === dim) return [0, 0, 1, 0];
      const [ahead, behind] = [1e-5, -1e-5].map((step) => stateAt(t.with(axis, t[axis] + step)));
      return ahead.map((value, i) => (value - behind[i]) / 2e-5);
    });
    const cofactors = rows.map((_, axis) => cross(rows[(axis + 1) % 3], rows[(axis + 2) % 3]));
    const determinant = dot(cofactors[0], rows[0]),
      error = stateAt(t)[3];
    const slope = Math.hypot(
      ...B.map(
        (b, i) =>
          (Math.sqrt(b) *
            dot(
              cofactors.map((c) => c[i]),
              rows.map((row) => row[3]),
            )) /
          determinant,
      ),
    );
    found.value = Math.max(found.value, Math.abs(error));
    found.gradient = Math.max(found.gradient, slope);
    found.l2 += (Math.abs(determinant) * error ** 2) / n ** dim;
    found.h1 += (Math.abs(determinant) * slope ** 2) / n ** dim;
  }
  return { ...found, l2: Math.sqrt(found.l2), h1: Math.sqrt(found.h1) };
}

function scored(kind, points, hessianAt, options = {}) {
  const input = datasetOf(points, [[kind, [...points.keys()]]], {
    H: (p) => hessianAt(...p).slice(0, 3 * p.length - 3),
  });
  const { measures, warnings } = score(input, { hessian: 'H', measures: MEASURES, ...options });
  expect(warnings).not.toContain('measure-not-applicable');
  return Object.fromEntries(Object.entries(measures).map(([name, { values }]) => [name, values[0]]));
}

const quadratic =
  ([xx, xy, yy, xz, yz, zz]) =>
  (x, y, z = 0) =>
    (xx * x * x + yy * y * y + zz * z * z) / 2 + xy * x * y + xz * x * z + yz * y * z;

describe.each(Object.keys(KINDS))('a %s', (kind) => {
  const dim = KINDS[kind][0][0].length;
  const distorted = (random, height = 1) =>
    KINDS[kind][0].map((p) => p.map((x, axis) => (x + 0.25 * (random() - 0.5)) * (axis === dim - 1 ? height : 1)));

  it.each([1, 2, 3])('has the norms of a quadratic, and bounds above its errors (seed %i)', (seed) => {
    const random = seededRandom(seed),
      points = distorted(random, seed === 3 ? 0.01 : 1);
    const H = Array.from({ length: 6 }, () => 2 * random() - 1);
    const found = sampledErrors(kind, points, quadratic(H)),
      measures = scored(kind, points, () => H);
    expect(measures.l2Error / found.l2).toBeCloseTo(1, 1.5);
    expect(measures.h1Error / found.h1).toBeCloseTo(1, 1.5);
    expect(measures.valueErrorBound).toBeGreaterThanOrEqual(found.value);
    expect(measures.gradientErrorBound).toBeGreaterThanOrEqual(found.gradient);
  });

  it('has bounds that a paraboloid nearly attains', () => {
    const points = distorted(seededRandom(4)),
      H = [2, 0.5, 1, 0, 0.3, 3];
    const found = sampledErrors(kind, points, quadratic(H)),
      measures = scored(kind, points, () => H);
    expect(measures.valueErrorBound / found.value).toBeGreaterThanOrEqual(1);
    expect(measures.valueErrorBound / found.value).toBeLessThan(1.02);
    expect(measures.gradientErrorBound / found.gradient).toBeLessThan(6);
  });

  it('bounds the errors of a cubic', () => {
    const points = distorted(seededRandom(5));
    const found = sampledErrors(kind, points, (x, y, z = 0) => x ** 3 - 2 * x * y * y + y * z * z);
    const measures = scored(kind, points, (x, y, z = 0) => [6 * x, -4 * y, -4 * x, 0, 2 * z, 2 * y]);
    expect(measures.valueErrorBound).toBeGreaterThanOrEqual(found.value);
    expect(measures.gradientErrorBound).toBeGreaterThanOrEqual(found.gradient);
  });

  it('weights the gradient by the diffusion', () => {
    const points = distorted(seededRandom(6)),
      H = [2, 0.5, -1, 0, 0.3, 3];
    const found = sampledErrors(kind, points, quadratic(H), [9, 0.01, 4]);
    const diffusion = [9, 0, 0.01, 0, 0, 4].slice(0, 3 * dim - 3);
    const measures = scored(kind, points, () => H, {
      diffusion,
      measures: ['energyError', 'skewedGradientErrorBound'],
    });
    expect(measures.energyError / found.h1).toBeCloseTo(1, 1.5);
    expect(measures.skewedGradientErrorBound).toBeGreaterThanOrEqual(found.gradient);
  });

  it("keeps the gradient's bound small when it is thin", () => {
    const bound = (height) =>
      scored(
        kind,
        KINDS[kind][0].map((p) => p.with(-1, height * p.at(-1))),
        () => [1, 0, 1, 0, 0, 1],
      ).gradientErrorBound;
    // A flat pyramid has angles near 180°, and its gradient does go wrong.
    if (kind === 'pyramid') expect(bound(1e-6)).toBeGreaterThan(1e5);
    else expect(bound(1e-6)).toBeLessThanOrEqual(bound(1));
  });
});

it('flags a quadrilateral by its error, and splits it across the curvature', () => {
  const points = at('0 0, 2 0, 2 1, 0 1, 2.1 0, 2.1 0.1');
  const input = datasetOf(
    points,
    [
      ['quadrilateral', [0, 1, 2, 3]],
      ['triangle', [1, 4, 5]],
    ],
    { H: () => [0.01, 0, 8] },
  );
  const { flags, splitEdges } = flag(input, { hessian: 'H', tolerance: 0.5 });
  expect([...flags]).toEqual([1, 0]);
  expect(['1,2', '0,3']).toContain(splitEdges.subarray(0, 2).join());
  const { estimates, measures } = score(input, { hessian: 'H', measures: 'l2Error' });
  expect(estimates.l2Error).toBeCloseTo(Math.hypot(...measures.l2Error.values), 14);
});

it('weights the norms by the radius on an axisymmetric mesh', () => {
  const input = datasetOf(at('0 3, 1 3, 1 4, 0 4'), [['quadrilateral', [0, 1, 2, 3]]], { H: () => [2, 0, 0] });
  const { estimates } = score(input, { hessian: 'H', measures: ['l2Error', 'h1Error'], axisymmetric: 'x' });
  expect(estimates.l2Error).toBeCloseTo(Math.sqrt((7 * Math.PI) / 30), 13);
  expect(estimates.h1Error).toBeCloseTo(Math.sqrt((7 * Math.PI) / 3), 13);
});

it('does not call simplices in mixed orientation inverted, unless they fold', () => {
  const cells = [
    [0, 1, 4],
    [1, 4, 2],
    [2, 3, 4],
    [0, 3, 4],
  ].map((nodes) => ['triangle', nodes]);
  const inverted = (centre) => [
    ...score(datasetOf([...at('0 0, 1 0, 1 1, 0 1'), centre], cells), { measures: 'jacobianRatio' }).inverted,
  ];
  expect([inverted([0.5, 0.5]), inverted([1.1, 0.5])]).toEqual([[], [1]]);
});

describe("flags by the solver's indicator", () => {
  const cells = [
    [0, 1, 4],
    [1, 2, 4],
    [2, 3, 4],
    [3, 0, 4],
  ].map((nodes) => ['triangle', nodes]);
  const input = datasetOf(at('0 0, 1 0, 1 1, 0 1, .5 .5'), cells, { H: () => [0, 0, 1], other: () => 1 });
  input.cellFields.set('eta', { width: 1, values: Float64Array.of(0.1, -3, 2, 0.2), tensor: false });
  const flagsOf = (options) => [...flag(input, { indicator: 'eta', ...options }).flags];

  it('with each rule', () => {
    expect(flagsOf({})).toEqual([0, 1, 0, 0]);
    expect(flagsOf({ dorfler: 0.9, coarsenFraction: 0.25 })).toEqual([-1, 1, 1, 0]);
    expect(flagsOf({ tolerance: 3 })).toEqual([0, 1, 1, 0]);
    expect(flagsOf({ tolerance: 2.5, norm: 'Linf' })).toEqual([0, 1, 0, 0]);
  });

  it('and takes the edge to split from the field', () => {
    const edgeOf = (options) => [...flag(input, { indicator: 'eta', worst: 2, ...options }).splitEdges.subarray(4, 6)];
    expect(edgeOf({})).toEqual([2, 3]);
    expect(edgeOf({ hessian: 'H' })[1]).toBe(4);
    expect(() => flagsOf({ indicator: 'other' })).toThrow('not a cell field');
  });
});

import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { LimitError } from '../../src/errors.js';
import { metricOperation } from '../../src/operations/metric.js';
import { buildMetric } from '../../src/metric/build.js';
import { checkMetricOptions } from '../../src/operations/metric-schema.js';
import { dataset, grid, pointOf } from '../support/grids.js';
import { sizesAt, tensorAt } from '../support/tensors.js';

function plan(mesh, functions, options = {}, constrain = undefined) {
  const context = createContext();
  checkMetricOptions(options, mesh.dim, context);
  const result = buildMetric({ mesh, fields: dataset(mesh, functions).fields }, options, context, constrain);
  const sizes = Array.from({ length: mesh.points.length / mesh.dim }, (_, v) => sizesAt(mesh.dim, result.metric, v));
  return { ...result, sizes, warnings: context.warnings, codes: context.warnings.map(({ code }) => code) };
}

const front = (x, y, z = 0) => Math.tanh(15 * (Math.hypot(x, y, z) - 0.7));
const bowl = (x, y, z = 0) => (x * x + y * y + z * z) / 2;
const refusal = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });
function largestRatio(a, b) {
  const others = b.flat();
  return Math.max(...a.flat().map((size, k) => Math.abs(Math.log(size / others[k]))));
}

describe.each([2, 3])('the metric in %iD', (dim) => {
  const mesh = grid(dim, dim === 2 ? 16 : 5);
  const tensor = (...diagonal) => [diagonal[0], 0, diagonal[1], 0, 0, diagonal[2]].slice(0, 3 * (dim - 1));

  it.each([
    {},
    { norm: 'L1' },
    { norm: 'Linf' },
    { norm: 'H1' },
    { norm: 'energy', diffusion: tensor(100, 1, 1) },
    { method: 'deformation' },
    { gradation: 1.05 },
    { gradation: 1 },
    { maxSize: 0.12, minSize: 0.008, maxAspect: 3, gradation: 1.3 },
  ])('meets the target within its limits: %o', (options) => {
    const { predictedVertices, targetVertices, sizes, codes } = plan(
      mesh,
      { u: front },
      { vertices: 4000, ...options },
    );
    expect(Math.abs(predictedVertices / 4000 - 1)).toBeLessThan(0.01);
    expect([targetVertices, codes]).toEqual([4000, []]);
    expect(Math.min(...sizes.flat())).toBeGreaterThan(0.999999 * (options.minSize ?? 0));
    expect(Math.max(...sizes.flat())).toBeLessThan(1.000001 * (options.maxSize ?? Math.sqrt(dim)));
    expect(Math.max(...sizes.map((s) => s.at(-1) / s[0]))).toBeLessThan(1.000001 * (options.maxAspect ?? 1e4));
  });

  it('counts what a constraint adds', () => {
    const constrain = (metric) => metric.set(tensor(1e5, 1e5, 1e5));
    const { predictedVertices, sizes } = plan(mesh, { u: front }, { vertices: 4000, gradation: 1.4 }, constrain);
    expect(Math.abs(predictedVertices / 4000 - 1)).toBeLessThan(0.01);
    expect(sizes[0][0]).toBeCloseTo(1e5 ** -0.5, 6);
  });

  it.each([
    [{ vertices: 20, maxSize: 0.05 }, 'maxSize'],
    [{ vertices: 1e5, minSize: 0.1 }, 'minSize'],
  ])('says why %o cannot be met', (options, cause) => {
    const { targetVertices, warnings } = plan(mesh, { u: front }, options);
    expect([targetVertices, warnings]).toEqual([undefined, [refusal('vertex-target-unreachable', cause)]]);
  });

  it.each([1e-9, 1e9])('does not depend on units or offsets: lengths times %d', (scale) => {
    const scaled = { ...mesh, points: mesh.points.map((x) => scale * (x + 100)) };
    const u = (...p) => 5e4 + front(...p.map((x) => x / scale - 100)) / 7;
    for (const options of [{}, { norm: 'H1' }, { method: 'deformation' }]) {
      const sizes = plan(scaled, { u }, options).sizes.map((all) => all.map((size) => size / scale));
      expect(largestRatio(sizes, plan(mesh, { u: front }, options).sizes)).toBeLessThan(0.05);
    }
  });

  it.each([() => 3, (x, y) => Math.fround(x / 3 + y / 7)])('is uniform for a flat field: %s', (u) => {
    const { sizes, codes, predictedVertices } = plan(mesh, { u }, { vertices: 500 });
    expect(Math.max(...sizes.flat()) / Math.min(...sizes.flat())).toBeCloseTo(1, 9);
    expect(Math.abs(predictedVertices - 500)).toBeLessThan(5);
    expect(codes).toContain('flat-field');
  });

  it('is as long as allowed along a rank-one field, whatever the rounding', () => {
    const { sizes } = plan(mesh, { u: (x, y) => 1e8 + (0.6 * x + 0.8 * y) ** 2 }, { vertices: 300 });
    expect(Math.min(...sizes.map((s) => s[1]))).toBeCloseTo(Math.sqrt(dim), 3);
  });

  it('sizes ideal cells to just meet a tolerance', () => {
    const squaredRadius = dim === 2 ? 1 / 3 : 3 / 8;
    const size = (options) => plan(mesh, { u: (...p) => 5 * bowl(...p) }, options).sizes[7][0];
    expect((5 * size({ norm: 'Linf', tolerance: 1e-3 }) ** 2 * squaredRadius) / 2).toBeCloseTo(1e-3, 8);
    expect(5 * size({ gradientTolerance: 0.1 }) * Math.sqrt(squaredRadius)).toBeCloseTo(0.1, 6);
    expect(5 * size({ tolerance: 1e-3 }) ** 2 * Math.sqrt(dim === 2 ? 1 / 60 : 9.75 / 420)).toBeCloseTo(1e-3, 6);
  });

  it('gives a saddle larger cells than a bowl of the same curvature', () => {
    const h = (x) => tensor(1, x < 0.5 ? 1 : -1, 1);
    const { sizes, curvature } = plan(mesh, { h }, { hessian: 'h', vertices: 5000, gradation: 0 });
    expect(sizes.at(-1)[0] / sizes[0][0]).toBeCloseTo((dim === 2 ? 8 : 9.75 / 1.75) ** (1 / (4 + dim)), 6);
    expect(curvature.source).toBe('supplied');
  });

  it('weighs fields by their ranges, then by their weights', () => {
    const functions = { a: (x) => x * x, b: (x, y) => 1e6 * y * y };
    const ratio = (field) => {
      const [xx, , yy] = plan(mesh, functions, { field, norm: 'Linf', vertices: 2000 }).metric;
      return xx / yy;
    };
    expect(ratio(['a', 'b'])).toBeCloseTo(1, 3);
    expect(ratio(['a:4', { name: 'b' }])).toBeCloseTo(4, 2);
  });

  it('obeys a supplied metric, takes a scalar as a size, and intersects time steps', () => {
    const functions = { early: () => tensor(1e4, 1e-4, 1), late: () => tensor(1, 900, 1), size: () => 0.25 };
    const first = (options) => [...tensorAt(dim, plan(mesh, functions, options).metric, 0)];
    expect(first({ metric: 'early' })).toEqual(tensor(1e4, 1e-4, 1));
    expect(first({ metric: 'size' })).toEqual(tensor(16, 16, 16));
    expect(first({ metric: ['early', 'late'] })).toEqual(tensor(1e4, 900, 1).map((x) => expect.closeTo(x, 6)));
    expect(first({ metric: 'early', maxSize: 0.5 })).toEqual(tensor(1e4, 4, 4).map((x) => expect.closeTo(x, 6)));
    expect(plan(mesh, functions, { metric: 'size', vertices: 3000 }).targetVertices).toBe(3000);
  });

  it('returns the E and F maps', () => {
    const input = dataset(mesh, { u: (x, y, z = 0) => x * x - 64 * y * y + 16 * z * z });
    const { fields } = metricOperation.run(input, { diffusion: tensor(64, 1, 4) }, createContext());
    const first = (name) => [...tensorAt(dim, fields.get(name).values, 0)];
    expect(first('eMap')).toEqual(tensor(1 / 8, 1, 1 / 2).map((x) => expect.closeTo(x, 9)));
    expect(first('fMap')).toEqual(tensor(1 / 8, 1, 1 / 2));
  });

  it('refuses a mesh that would pass the limit', () => {
    for (const options of [{ vertices: 1e9 }, { tolerance: 1e-300 }, { maxSize: 1e-200 }, { metric: 'tiny' }]) {
      const functions = options.metric ? { tiny: () => 1e-120 } : { u: front };
      expect(() => plan(mesh, functions, options)).toThrow(LimitError);
    }
  });
});

describe('the curvature methods', () => {
  const mesh = grid(2, 20, { warp: (p) => p.map((x) => x - 0.5) });
  const vertexAt = (x, y) =>
    [...Array(441).keys()].find((v) => Math.hypot(pointOf(mesh, v)[0] - x, pointOf(mesh, v)[1] - y) < 1e-9);
  const exact = { heightScale: 1, tolerance: 0.01, gradation: 0, maxSize: 100 };
  const chord = (gap) => 2 * Math.sqrt(gap * (2 - gap));

  it.each(['curvature', 'curvature-isotropic'])('%s projects the chord of a sphere', (method) => {
    const { sizes } = plan(mesh, { u: (x, y) => Math.sqrt(1 - x * x - y * y) }, { method, ...exact });
    expect(sizes[vertexAt(0.4, 0)]).toEqual(
      [Math.sqrt(0.84), 1].map((share) => expect.closeTo(share * chord(0.01), 2)),
    );
  });

  it('keeps the same gap along the flatter direction, unless isotropic', () => {
    const sizes = (method) =>
      plan(mesh, { u: (x, y) => x * x + (y * y) / 9 }, { method, ...exact }).sizes[vertexAt(0, 0)];
    expect(sizes('curvature')).toEqual([chord(0.01) / 2, 4.5 * chord(0.01 / 9)].map((size) => expect.closeTo(size, 8)));
    expect(sizes('curvature-isotropic')[1]).toBeCloseTo(chord(0.01) / 2, 8);
  });

  it('sizes a dome by its deformation, whatever mesh it came on', () => {
    const { sizes } = plan(mesh, { u: (x, y) => -bowl(x, y) }, { method: 'deformation', ...exact });
    expect(sizes[vertexAt(0, 0)][0]).toBeCloseTo(Math.sqrt(0.02), 8);
  });
});

describe('bad metric options', () => {
  const functions = { u: front, v: bowl, m: (x, y) => [1, x + y > 1.9 ? 2 : 0, 1] };

  it.each([
    [{}, 'ambiguous-field', '"u", "v", "m"'],
    [{ field: 'w' }, 'unknown-field', '"w"'],
    [{ field: 'u:-1' }, 'invalid-option', 'positive'],
    [{ metric: 'm' }, 'not-positive-definite', 'vertex 15'],
    [{ metric: 'v' }, 'not-positive-definite', 'vertex 0'],
    [{ hessian: 'u' }, 'not-a-tensor', '1 components'],
    [{ field: 'u', norm: 'energy' }, 'missing-option', 'diffusion'],
    [
      {
        field: 'u',
        norm: 'energy',
        diffusion: [
          [1, 0.5],
          [0, 1],
        ],
      },
      'not-symmetric',
      'diffusion',
    ],
    [{ field: 'u', vertices: 9, tolerance: 1 }, 'conflicting-options', 'vertices'],
    [{ field: 'u', minSize: 2, maxSize: 1 }, 'conflicting-options', 'minSize'],
  ])('%j is refused', (options, code, text) => {
    expect(() => plan(grid(2, 3), functions, options)).toThrow(refusal(code, text));
  });

  it('refuses the curvature methods in 3D', () => {
    expect(() => plan(grid(3, 2), { u: bowl }, { method: 'curvature' })).toThrow(refusal('unsupported-method', '2D'));
  });
});

it('adapts to a cell field by averaging it to the vertices', () => {
  const input = dataset(grid(2, 8));
  const values = Float64Array.from({ length: 128 }, (_, cell) => +((cell >> 1) % 8 > 3));
  input.cellFields.set('density', { width: 1, values, tensor: false });
  const context = createContext();
  const [xx, , yy] = metricOperation
    .run(input, {}, context)
    .fields.get('metric')
    .values.subarray(3 * 6);
  expect(xx).toBeGreaterThan(5 * yy);
  expect(context.warnings.map(({ code }) => code)).toEqual(['cell-field-averaged']);
});

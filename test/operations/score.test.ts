import { Value } from '@sinclair/typebox/value';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { noElements } from '../../src/mesh/elements.js';
import { measureDescription, scoreDetails } from '../../src/operations/score-schema.js';
import { measureCells } from '../../src/operations/scoring-options.js';
import { listMeasures } from '../../src/scoring/catalogue.js';
import * as oracle from '../scoring/oracle.js';
import { asJson, at, datasetOf, expectClose, score } from '../scoring/support.js';
import { dataset, grid, pointOf, sample } from '../support/grids.js';
import { refusal } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';

const { range, sum, times } = oracle;
const bowl = (x, y, z = 0) => x * x + 3 * x * y - 2 * y * y + z * z;
const warp = (p) => p.map((x, axis) => x + 0.3 * x * x * (1 + axis));
const means = ({ measures }) => Object.fromEntries(Object.entries(measures).map(([name, { mean }]) => [name, mean]));

describe.each([2, 3])('score in %dD', (dim) => {
  const mesh = grid(dim, 4, { warp });
  const hessian = () => [2, 3, -4, 0, 0, 2].slice(0, 3 * dim - 3);

  test('a recovered Hessian gives what the exact one gives, for every measure', () => {
    const recovered = score(dataset(mesh, { u: bowl }), { diffusion: 2 });
    const supplied = score(dataset(mesh, { H: hessian }), { hessian: 'H', diffusion: 2 });
    expect([recovered.curvature, supplied.curvature, recovered.warnings]).toEqual(['recovered', 'supplied', []]);
    expectClose(means(recovered), means(supplied), 1e-7);
  });

  test('the answer holds the whole catalogue, and fits its schema', () => {
    const result = score(dataset(mesh, { u: bowl, size: () => 0.3 }), { metric: 'size', diffusion: 2, tolerance: 0.1 });
    const expected = listMeasures().filter(({ cells }) => dim === 3 || cells !== 'tetrahedra');
    expect(Object.keys(result.measures)).toEqual(expected.map(({ name }) => name));
    expect([...Value.Errors(scoreDetails, asJson(result.outcome.details))]).toEqual([]);
    expect(result.aboveTolerance.value).toBe(result.measures.valueErrorBound.values.filter((v) => v > 0.1).length);
    expect(expected.every((entry) => Value.Check(measureDescription, entry))).toBe(true);
  });

  test('mesh-wide estimates sum the cells, and the bounds exceed the errors', () => {
    const { measures, estimates } = score(dataset(mesh, { u: bowl }), { diffusion: 4 });
    const { volume, valueErrorBound: value, gradientErrorBound: gradient } = measures;
    expectClose(estimates, {
      l2Error: Math.hypot(...measures.l2Error.values),
      energyError: 2 * Math.hypot(...measures.h1Error.values),
      discretizationErrorBound: Math.sqrt(
        sum(volume.values.map((V, c) => V * (value.values[c] ** 2 + gradient.values[c] ** 2))),
      ),
      energyErrorBound: 2 * Math.sqrt(sum(volume.values.map((V, c) => V * gradient.values[c] ** 2))),
    });
    expect(estimates.discretizationErrorBound).toBeGreaterThan(Math.hypot(estimates.l2Error, estimates.h1Error));
  });
});

const square = grid(2, 5, { warp });

test('summaries describe the values, and are the same without them', () => {
  const input = dataset(square, { u: (x, y) => Math.exp(4 * x + y) });
  const { measures, estimates } = score(input, { bins: 7, worst: 4 });
  for (const { name, better } of listMeasures().filter(({ name }) => name in measures)) {
    const { values, min, max, mean, histogram, worst } = measures[name];
    expect([min, max]).toEqual([Math.min(...values), Math.max(...values)]);
    expectClose({ mean }, { mean: sum(values) / values.length });
    const ranked = better === 'lower' ? values.toSorted().reverse() : values.toSorted();
    expect(worst.map(({ cell, value }) => [values[cell], value])).toEqual(range(4).map((k) => [ranked[k], ranked[k]]));
    const below = histogram.edges.slice(0, -1).map((edge) => values.filter((value) => value < edge).length);
    expect(histogram.counts).toEqual(below.map((count, k) => (below[k + 1] ?? values.length) - count));
  }
  expect(['l2Error', 'minAngle'].map((name) => measures[name].histogram.scale)).toEqual(['log', 'linear']);
  const brief = score(input, { bins: 7, worst: 4, values: false });
  expect(brief.estimates).toEqual(estimates);
  expect(brief.measures.h1Error).toEqual({ ...measures.h1Error, values: undefined });
});

test('without a field it gives shape only, and bounds for unit curvature if they are named', () => {
  const shapeOnly = score(dataset(square));
  expect(shapeOnly.curvature).toBe('absent');
  const unasked = listMeasures().filter(({ needs, cells }) => needs.length === 0 && cells !== 'tetrahedra');
  expect(Object.keys(shapeOnly.measures)).toEqual(unasked.map(({ name }) => name));
  const named = score(dataset(square), { measures: 'valueErrorBound' });
  const unit = score(dataset(square, { u: (x, y) => (x * x + y * y) / 2 }), { measures: 'valueErrorBound' });
  expect(named.warnings).toEqual(['unit-curvature']);
  expectClose(means(named), means(unit));
});

test('of several fields and components, the worst counts, each times its weight', () => {
  const input = dataset(square, { a: (x) => x * x, b: (_, y) => y * y, both: (x, y) => [x * x, 3 * y * y] });
  const errors = (field) => score(input, { field, measures: ['l2Error'] }).measures.l2Error.values;
  const [a, b] = [errors('a'), errors('b')];
  const worst = Array.from(a, (value, cell) => Math.max(value, 3 * b[cell]));
  expectClose(errors(['a', 'b:3']), worst);
  expectClose(errors('both'), worst);
});

test('a Hessian, a diffusion tensor and a field may be given for each cell', () => {
  const input = dataset(square, { H: () => [2, 0, 1] });
  const cells = square.cellTags.length;
  const perCell = (f) => ({ width: f(0).length, values: Float64Array.from(range(cells).flatMap(f)), tensor: false });
  input.cellFields
    .set(
      'Ct',
      perCell((c) => [2 * (c + 1), 0, c + 1]),
    )
    .set(
      'k',
      perCell((c) => [c + 1]),
    );
  const [plain, scaled] = [{ hessian: 'H' }, { hessian: 'Ct', diffusion: 'k' }].map(
    (options) => score(input, options).measures,
  );
  for (const name of ['valueErrorBound', 'stiffnessEigenvalue']) {
    expectClose(
      scaled[name].values,
      Array.from(plain[name].values, (value, c) => value * (c + 1)),
    );
  }
  expect(score(input, { field: 'k' }).warnings).toContain('cell-field-averaged');
});

test('inverted and flat cells are scored and listed, in finite numbers', () => {
  const cells = at('0 1 2, 1 3 2, 0 4 1, 2 2 3').map((nodes) => ['triangle', nodes]);
  const result = score(datasetOf(at('0 0, 1 0, 0 1, .4 .4, .5 0'), cells, { u: (p) => bowl(...p) }));
  const { inverted, flat, measures, estimates } = asJson(result.outcome.details);
  expect([inverted, flat, measures.jacobianRatio.values]).toEqual([[1], [2, 3], [1, -1, 0, 0]]);
  expect(result.warnings).toEqual(expect.arrayContaining(['inverted-cells', 'flat-cells']));
  const { values, max, mean, infinite, histogram } = measures.gradientErrorBound;
  expect([values[2], max, infinite, sum(histogram.counts)]).toEqual([1e300, 1e300, 2, 2]);
  expect(mean).toBeCloseTo((values[0] + values[1]) / 2, 12);
  expect([estimates.h1Error, estimates.parabolicTimeStep.stableBelow]).toEqual([1e300, 0]);
  expect(JSON.stringify(asJson(result.outcome.details))).not.toContain('null');
});

test('on a mixed mesh, cells keep their order, and those that a measure passes over are listed', () => {
  const cells = [
    ['quadrilateral', [0, 1, 4, 3]],
    ['triangle', [1, 2, 5]],
    ['triangle', [1, 5, 4]],
  ];
  const input = datasetOf(at('0 0, 1 0, 2 0, 0 2, 1 1, 2 1'), cells, { H: () => [1, 0, 1] });
  const { measures, notApplicable, estimates, warnings, outcome } = score(input, { hessian: 'H' });
  expect([[...notApplicable], Object.keys(estimates), warnings]).toEqual([
    [0],
    ['l2Error', 'h1Error'],
    ['measure-not-applicable', 'no-estimates'],
  ]);
  expect(measures.volume).toMatchObject({ values: Float64Array.of(0, 0.5, 0.5), min: 0.5, notApplicable: 1 });
  expect(measures.volume.worst.map(({ cell }) => cell)).toEqual([1, 2]);
  expect(measures.jacobianRatio).toMatchObject({ values: Float64Array.of(0.5, 1, 1), notApplicable: 0 });
  const { cellFields } = outcome.asDataset();
  expect(cellFields.get('volume').values).toBe(measures.volume.values);
  expect(cellFields.get('notApplicable').values).toEqual(Float64Array.of(1, 0, 0));
  expect(measureCells(input, 'volume', {}, createContext()).values).toEqual(Float64Array.of(NaN, 0.5, 0.5));
});

test('bare points are triangulated, and the answer carries those cells', () => {
  const input = dataset(square);
  const { outcome, cells } = score({ ...input, mesh: { ...input.mesh, cells: noElements(), facets: noElements() } });
  expect([outcome.mesh.cells.kinds.length, cells]).toEqual([50, 50]);
});

describe('triangles in space', () => {
  /** The plane mesh with each point moved by `place`; fields are functions of the plane's coordinates. */
  function lifted(mesh, place, functions) {
    const input = dataset(mesh, functions);
    return { ...input, mesh: { ...input.mesh, dim: 3, points: sample(mesh, place) } };
  }

  test('on a tilted plane they score as in 2D, with a recovered Hessian', () => {
    const rotation = oracle.randomRotation(3, seededRandom(1));
    const tilted = lifted(square, (x, y) => times(rotation, [x, y, 5]), { u: bowl });
    const diffusion = rotation.mmul(rotation.clone().transpose().mulRow(0, 9).mulRow(2, 4));
    const flat = score(dataset(square, { u: bowl }), { diffusion: [9, 0, 1] });
    expectClose(means(score(tilted, { diffusion: oracle.packed(diffusion) })), means(flat), 1e-7);
  });

  test('on a cylinder the errors approach those of the unrolled mesh', () => {
    const mesh = grid(2, 16);
    const rolled = score(lifted(mesh, (x, y) => [Math.cos(x), Math.sin(x), y], { u: bowl }));
    const { l2Error, h1Error } = score(dataset(mesh, { u: bowl })).estimates;
    expectClose(rolled.estimates, { l2Error, h1Error }, 0.01);
  });

  test('one that is a line or a point is flat, and a bow tie is inverted', () => {
    const cells = [
      ['triangle', [0, 1, 2]],
      ['triangle', [0, 0, 0]],
      ['quadrilateral', [0, 1, 3, 4]],
      ['triangle', [0, 3, 1]],
    ];
    const input = datasetOf(at('0 0 0, 1 1 1, 3 3 3, 0 0 1, 1 1 2'), cells, { u: ([x]) => x * x });
    const { flat, inverted } = score(input, { diffusion: 2 });
    expect([[...flat], [...inverted]]).toEqual([[0, 1], [2]]);
  });
});

test.each([
  ['unknown-measure', /Did you mean "l2Error"/, { measures: ['L2error'] }, {}],
  ['missing-field', /h1Error needs a field/, { measures: ['h1Error'] }, {}],
  ['missing-field', /`tolerance`/, { tolerance: 1 }, {}],
  ['missing-option', /`metric`/, { measures: ['metricMeanRatio'] }, {}],
  ['measure-not-applicable', /tetrahedra/, { measures: ['minSolidAngle'] }, {}],
  ['ambiguous-field', /"a", "b"/, {}, { a: bowl, b: bowl }],
  ['unknown-field', /"c"/, { field: 'c', measures: 'volume' }, { a: bowl }],
  ['invalid-option', /"skewness"/, { harmonicMeanOf: ['minSine', 'skewness'] }, {}],
  ['not-positive-definite', /diffusion/, { diffusion: [1, 2, 1] }, {}],
])('it refuses with %s: %s', (code, message, options, functions) => {
  expect(refusal(() => score(dataset(square, functions), options))).toMatch(
    new RegExp(`^${code}: .*${message.source}`),
  );
});

test('too many values are refused, but their summaries are not', () => {
  const settings = { limits: { maxOutputCells: 100 } };
  expect(refusal(() => score(dataset(square), {}, settings))).toMatch('too-many-values: ');
  expect(score(dataset(square), { values: false }, settings).cells).toBe(50);
});

test('coordinates beyond the reach of double precision are refused, not turned into NaN', () => {
  const huge = datasetOf(
    range(3).map((v) => pointOf(square, v).map((x) => 1e200 * x)),
    [['triangle', range(3)]],
  );
  expect(refusal(() => score(huge))).toMatch('number-out-of-range: ');
});

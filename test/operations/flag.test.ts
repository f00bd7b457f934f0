import { Value } from '@sinclair/typebox/value';
import { describe, expect, test } from 'vitest';
import { simplexKind, uniformElements } from '../../src/mesh/elements.js';
import { flagOperation } from '../../src/operations/flag.js';
import { range, sum } from '../scoring/oracle.js';
import { asJson, at, datasetOf, flag, score } from '../scoring/support.js';
import { dataset, grid } from '../support/grids.js';
import { refusal } from '../support/meshes.js';

const mesh = grid(2, 8, { warp: ([x, y]) => [x ** 1.5, y + 0.3 * x * y] });
const input = dataset(mesh, { u: (x, y) => Math.exp(3 * x - y) });
const { measures, estimates } = score(input);
const values = (name) => Array.from(measures[name].values);
const median = (name) => measures[name].values.toSorted()[64];
const flagsOf = (options) => Array.from(flag(input, options).flags);

test('a cell is refined for the first rule that it breaks', () => {
  const [tolerance, gradientTolerance, angle] = ['valueErrorBound', 'gradientErrorBound', 'minAngle'].map(median);
  const result = flag(input, { tolerance: 2 * tolerance, gradientTolerance, floor: { minAngle: angle } });
  const [value, gradient, angles] = ['valueErrorBound', 'gradientErrorBound', 'minAngle'].map(values);
  const reasons = value.map((v, c) =>
    [v > 2 * tolerance, gradient[c] > gradientTolerance, angles[c] < angle].indexOf(true),
  );
  expect([...result.reasons]).toEqual(reasons);
  expect([...result.flags]).toEqual(reasons.map((reason) => Number(reason >= 0)));
  expect(result.rules.map(({ option, cells }) => [option, cells > 0])).toEqual(
    ['tolerance', 'gradientTolerance', 'floor'].map((option) => [option, true]),
  );
  expect([...result.splitEdges].map((v) => Number(v >= 0))).toEqual([...result.flags].flatMap((f) => [f, f]));
  expect([...Value.Errors(flagOperation.details, asJson(result.outcome.details))]).toEqual([]);
  const { cellFields } = result.outcome.asDataset();
  expect([...cellFields.get('flagReason').values]).toEqual(reasons);
  expect(cellFields.get('splitEdge').width).toBe(2);
});

test.each([1e-20, 0.1, 0.5, 0.9, 1])('Dörfler marking takes the fewest cells that hold a share of %d', (dorfler) => {
  const squares = values('h1Error').map((error) => error ** 2);
  const flags = flagsOf({ dorfler, norm: 'H1' });
  const [taken, left] = [1, 0].map((wanted) => squares.filter((_, c) => flags[c] === wanted));
  expect(sum(taken) * (1 + 1e-12)).toBeGreaterThanOrEqual(dorfler * sum(squares));
  expect(sum(taken) - Math.min(...taken)).toBeLessThan(dorfler * sum(squares));
  expect(Math.min(...taken)).toBeGreaterThanOrEqual(Math.max(...left));
});

test('the default is Dörfler marking of the L2 error, or the long edges of a metric', () => {
  expect(flagsOf({})).toEqual(flagsOf({ dorfler: 0.5, by: 'l2Error' }));
  expect(flag(dataset(mesh, { u: (x, y) => x + y })).counts.refine).toBe(0);
  const sized = dataset(grid(2, 4), { size: (x) => (x < 0.3 ? 0.1 : 1) });
  expect(flag(sized, { metric: 'size' }).counts).toEqual({ refine: 12, keep: 20, coarsen: 0 });
});

test.each([0, 5, 1000])('the worst %d are exactly that many, also among equals', (worst) => {
  const { counts } = flag(dataset(grid(2, 4)), { worst, by: 'meanRatio' });
  expect(counts.refine).toBe(Math.min(worst, 32));
  const flags = flagsOf({ worst, by: 'minAngle' });
  const taken = values('minAngle').filter((_, c) => flags[c]);
  expect(taken.sort((a, b) => a - b)).toEqual([...measures.minAngle.values.toSorted().subarray(0, worst)]);
});

test('a cell is coarsened only if it is far below every tolerance', () => {
  const [tolerance, gradientTolerance] = ['valueErrorBound', 'gradientErrorBound'].map(median);
  const gradient = values('gradientErrorBound');
  const worst = values('valueErrorBound').map((v, c) => Math.max(v / tolerance, gradient[c] / gradientTolerance));
  const flags = flagsOf({ tolerance, gradientTolerance, coarsenBelow: 0.25 });
  expect(flags).toEqual(worst.map((share) => (share > 1 ? 1 : share < 0.25 ? -1 : 0)));
  expect(flags).toContain(-1);
  const { counts } = flag(dataset(grid(2, 4)), { worst: 3, coarsenFraction: 0.25 });
  expect(counts).toEqual({ refine: 3, keep: 21, coarsen: 8 });
});

test('a tolerance in the L2 norm is shared among the cells until the mesh meets it', () => {
  const tolerance = 0.9 * estimates.l2Error;
  expect(flagsOf({ tolerance, norm: 'L2' })).toEqual(
    values('l2Error').map((e) => Number(e > tolerance / Math.sqrt(128))),
  );
  expect(flagsOf({ tolerance: 1.1 * estimates.l2Error, norm: 'L2' })).not.toContain(1);
});

test('the edge to split is the one across which the field bends, not the longest', () => {
  const cell = datasetOf(at('0 0, 9 .5, 0 1'), [['triangle', [0, 1, 2]]], { H: () => [0, 0, 2] });
  expect(flag(cell, { hessian: 'H', tolerance: 1e-3 }).splitEdges).toEqual(Int32Array.of(0, 2));
  expect(flag(cell, { floor: [['minAngle', 20]] }).splitEdges).toEqual(Int32Array.of(1, 2));
});

test('any kind of cell can be flagged by a Jacobian measure, and a flat cell by its infinite error', () => {
  const cells = [
    ['quadrilateral', [0, 1, 2, 3]],
    ['triangle', [0, 1, 3]],
    ['triangle', [0, 4, 1]],
  ];
  const mixed = datasetOf(at('0 0, 2 0, 1 -.2, 0 1, 1 0'), cells, { H: () => [1, 0, 1] });
  const { flags, splitEdges, inverted } = flag(mixed, { floor: { jacobianRatio: 0 } });
  expect([[...flags], [...splitEdges.subarray(0, 2)], [...inverted]]).toEqual([[1, 0, 0], [0, 1], [0]]);
  expect([...flag(mixed, { hessian: 'H', gradientTolerance: 99, coarsenBelow: 0.5 }).flags]).toEqual([1, -1, 1]);
  expect([...flag(mixed, { hessian: 'H', norm: 'H1' }).flags]).toEqual([1, 1, 1]);
});

describe.each([2, 3])('bisecting the named edges in %dD', (dim) => {
  /** Cuts each flagged cell in two, without regard to its neighbours. */
  function bisected({ mesh }, { flags, splitEdges }) {
    const points = [...mesh.points];
    const cells = range(flags.length).flatMap((c) => {
      const nodes = [...mesh.cells.nodes.subarray((dim + 1) * c, (dim + 1) * (c + 1))];
      if (flags[c] !== 1) return nodes;
      const [a, b] = splitEdges.subarray(2 * c);
      const middle = points.push(...range(dim).map((k) => (points[dim * a + k] + points[dim * b + k]) / 2)) / dim - 1;
      return [a, b].flatMap((end) => nodes.map((v) => (v === end ? middle : v)));
    });
    return {
      ...mesh,
      points: Float64Array.from(points),
      cells: uniformElements(simplexKind(dim), Int32Array.from(cells)),
    };
  }

  test.each([
    [{ tolerance: 0.02 }, [9, 3, 1.01, 0, 0, 0.1]],
    [{ gradientTolerance: 2 }, [9, 3, 1.01, 0, 0, 0.1]],
    [{ gradientTolerance: 0.6 }, [1, 0, -1, 0, 0, 1]],
  ])('meets %o for the Hessian %j', (options, hessian) => {
    let current = dataset(grid(dim, 1));
    let result;
    for (let round = 0; round < 24 && result?.counts.refine !== 0; round++) {
      const width = 3 * dim - 3;
      const field = Float64Array.from(
        { length: width * current.mesh.cells.kinds.length },
        (_, k) => hessian[k % width],
      );
      current.cellFields.set('H', { width, values: field, tensor: true });
      result = flag(current, { hessian: 'H', ...options });
      current = { ...current, mesh: bisected(current, result) };
      expect(result.cells).toBeLessThan(20_000);
    }
    expect(result.counts.refine).toBe(0);
  });
});

test.each([
  ['missing-option', {}],
  ['missing-field', { tolerance: 1 }],
  ['missing-option', { worst: 1, coarsenBelow: 0.5 }],
  ['unknown-measure', { floor: { angle: 1 } }],
  ['invalid-option', { dorfler: 0.5, by: 'meanRatio' }],
  ['invalid-option', { dorfler: 2 }],
  ['invalid-option', { floor: { minAngle: 'low' } }],
])('it refuses with %s: %j', (code, options) => {
  expect(refusal(() => flag(dataset(mesh), options))).toMatch(`${code}: `);
});

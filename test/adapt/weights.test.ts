import { expect, test } from 'vitest';
import { adapted, rowsOf, runAdapt } from '../support/adapting.js';
import { centreOf, dataset, grid } from '../support/grids.js';
import { errorByQuadrature } from '../support/quadrature.js';
import { asSimplices } from '../support/validity.js';

const waves = (x, y, z = 0) => Math.sin(4 * x + z) * Math.sin(5 * y);
const inWindow = (...p) => Number(p.every((x) => Math.abs(x - 0.35) < 0.1));

function cycled(start, functions, options, rounds = 3) {
  let result = { simplices: start };
  for (let round = 0; round < rounds; round++) result = adapted(result.simplices, functions, options);
  return result;
}

test.each([
  [2, 'L2'],
  [2, 'Linf'],
  [3, 'L2'],
])('in %dD a weight on a small window cuts the %s error there 3 times, at the same count', (dim, norm) => {
  const w = (...p) => (inWindow(...p) ? 1 : 0.01);
  const [plain, weighted] = [{}, { errorWeight: 'w' }].map((options) =>
    cycled(grid(dim, dim === 2 ? 20 : 8), { u: waves, w }, { field: 'u', norm, vertices: 1000, ...options }),
  );
  const inside = ({ simplices }) => errorByQuadrature(simplices, waves, { density: inWindow })[norm];
  expect(inside(plain) / inside(weighted)).toBeGreaterThan(3);
  expect(Math.abs(weighted.report.output.vertices / 1000 - 1)).toBeLessThan(0.05);
});

test('a weight may be a cell field that is 0 elsewhere, and a tolerance then holds for the weighted error', () => {
  const mesh = grid(2, 20),
    input = dataset(mesh, { u: waves });
  const values = Float64Array.from(rowsOf(mesh.cells, 3), (cell) => 2 * inWindow(...centreOf(mesh, cell)));
  input.cellFields.set('w', { width: 1, values, tensor: false });
  const result = runAdapt(input, { errorWeight: 'w', norm: 'Linf', tolerance: 2e-3 });
  const { Linf } = errorByQuadrature(asSimplices(result.mesh), waves, { density: inWindow });
  expect(result.report.tolerance.met).toBe(true);
  expect(Linf).toBeLessThan(1.1e-3);
  expect(Linf).toBeGreaterThan(0.5e-3);
});

test.each([
  [() => -1, /is -1 at vertex 0/],
  [() => 0, /0 everywhere/],
  [() => [1, 1], /2 components/],
])('a weight that is of no use is refused', (w, message) => {
  expect(() => adapted(grid(2, 4), { u: waves, w }, { errorWeight: 'w' })).toThrow(message);
});

test('an axisymmetric mesh lowers and reports the error over the solid', () => {
  const [plane, solid] = [{}, { axisymmetric: 'x' }].map((options) =>
    cycled(grid(2, 20), { u: waves }, { vertices: 800, ...options }),
  );
  const overSolid = ({ simplices }) => errorByQuadrature(simplices, waves, { density: (x, y) => 2 * Math.PI * y }).L2;
  expect(overSolid(solid)).toBeLessThan(0.97 * overSolid(plane));
  expect(Math.abs(solid.report.error.after / overSolid(solid) - 1)).toBeLessThan(0.1);
});

test('values that stand for no data draw no vertices, and NaN is refused without that option', () => {
  const withGap = (gap) => (x, y) => (inWindow(x, y) ? gap : waves(x, y));
  const { simplices } = adapted(grid(2, 30), { u: withGap(-9999) }, { fillValue: -9999 });
  const farFromGap = (x, y) => Number(x > 0.6 || y > 0.6);
  const error = (mesh) => errorByQuadrature(mesh, waves, { density: farFromGap }).L2;
  expect(error(simplices)).toBeLessThan(1.05 * error(adapted(grid(2, 30), { u: waves }).simplices));
  expect(() => adapted(grid(2, 30), { u: withGap(NaN) })).toThrow(/NaN at vertex \d+/);
});

/** The sum over the cells of the product of the two fields' errors in H1, which bounds the error in the goal. */
const goalBound = (mesh, u, z) =>
  rowsOf(mesh.cells, mesh.dim + 1).reduce((sum, corners) => {
    const cell = { ...mesh, cells: Int32Array.from(corners) };
    return sum + errorByQuadrature(cell, u).H1 * errorByQuadrature(cell, z).H1;
  }, 0);

const bump = (x, y) => Math.exp(-((x - 0.7) ** 2 + (y - 0.3) ** 2) / 0.01);

test("an adjoint lowers the bound on its goal's error, and the report gives that bound", () => {
  const [plain, forGoal] = [{ field: 'u', norm: 'H1' }, { adjoint: 'z' }].map((options) =>
    cycled(grid(2, 20), { u: waves, z: bump }, { vertices: 800, ...options }),
  );
  const bound = goalBound(forGoal.simplices, waves, bump);
  expect(bound).toBeLessThan(0.4 * goalBound(plain.simplices, waves, bump));
  expect(forGoal.report.error.norm).toBe('goal');
  expect(forGoal.report.error.after / bound).toBeGreaterThan(0.9);
  expect(forGoal.report.error.after / bound).toBeLessThan(1.6);
});

test("a tolerance bounds the goal's error, also for a vector problem", () => {
  const fields = { u: (x, y) => [waves(x, y), 0], z: (x, y) => [0.6 * bump(x, y), 0.8 * bump(x, y)] };
  const { simplices, report } = cycled(grid(2, 20), fields, { adjoint: 'z', tolerance: 0.01 });
  expect(report.tolerance.met).toBe(true);
  expect(goalBound(simplices, waves, bump)).toBeLessThan(0.011);
  expect(goalBound(simplices, waves, bump)).toBeGreaterThan(0.005);
});

test('a component can be named, and a weight that looks like one gets a warning', () => {
  const v = (x, y) => [waves(x, y), bump(x, y)];
  const run = (field) => adapted(grid(2, 12), { v, b: bump }, { field });
  for (const field of ['v[1]', 'v.y', 'v.y:1', { name: 'v', component: 1 }])
    expect(run(field).simplices.points).toEqual(run('b').simplices.points);
  expect(run('v:1').codes).toContain('weight-or-component');
  expect(run('v:1').simplices.points).toEqual(run('v').simplices.points);
  expect(run('v:1.0').codes).not.toContain('weight-or-component');
  expect(() => run('v[2]')).toThrow(/components 0 to 1/);
  expect(() => run('v:0')).toThrow(/v\[0\]/);
});

import { describe, expect, it } from 'vitest';
import { pointsOf } from '../support/adapting.js';
import { dataset, grid, pointOf, sample } from '../support/grids.js';
import { integral, refusal, sampleCells } from '../support/meshes.js';
import { mixedMesh } from '../support/mixed.js';
import { transferOperation } from '../../src/operations/transfer.js';
import { gap, METHODS, OPERATIONS, run, scalar, shaken, transferred } from './support.js';

const step = (t) => (1 + Math.tanh(t)) / 2;
const wavy = (x, y) => Math.sin(7 * x) * Math.cos(5 * y);

function expectKept(source, before, { simplices }, after, options) {
  const scale = integral(source, before.map(Math.abs), options);
  expect(Math.abs(integral(simplices, after, options) - integral(source, before, options))).toBeLessThan(1e-11 * scale);
}

/** A gas across an oblique shock at Mach 10, with pressure 1 ahead of it. */
function shock(x, y) {
  const [rho, speed, pressure] = x + 0.3 * y < 0.6 ? [1, 11.83, 1] : [5.714, 2.07, 116.5];
  return [rho, rho * speed, 0.2 * rho * speed, pressure / 0.4 + 0.52 * rho * speed ** 2];
}
const gas = (names) => Object.fromEntries(names.map((name, k) => [name, (x, y) => shock(x, y)[k]]));
const pressures = (rho, mx, my, E) => rho.map((density, v) => 0.4 * (E[v] - (mx[v] ** 2 + my[v] ** 2) / (2 * density)));

describe.each([2, 3])('in %iD', (dim) => {
  const [n, m, vertices] = dim === 2 ? [16, 12, 350] : [6, 4, 300];
  const [from, to] = [shaken(dim, n, 1), shaken(dim, m, 2)];

  describe.each(OPERATIONS)('%s', (_, carry) => {
    describe.each(METHODS)('%s', (transfer) => {
      const conservative = transfer === 'conservative';

      it('never averages labels', () => {
        const input = dataset(from, { w: wavy });
        const label = (x, y) => (x + y < 0.8 ? 1 : 7);
        input.fields.set('id', scalar(sample(from, label), { integer: true }));
        input.cellFields.set('material', scalar(sampleCells(from, label), { integer: true }));
        const { values, simplices, fields, cellFields } = carry(input, to, { transfer }, { field: 'w', vertices });
        expect([new Set(values.id), new Set(values.material)]).toEqual([new Set([1, 7]), new Set([1, 7])]);
        expect([fields.get('id').integer, cellFields.get('material').integer]).toEqual([true, true]);
        pointsOf(simplices).forEach(
          ([x, y], v) => Math.abs(x + y - 0.8) > 2 / n && expect(values.id[v]).toBe(label(x, y)),
        );
        const volumeOf = (mesh, labels) =>
          integral(
            mesh,
            labels.map((id) => +(id === 1)),
            { perCell: true },
          );
        expect(volumeOf(simplices, values.material)).toBeCloseTo(volumeOf(from, sampleCells(from, label)), 1);
      });

      it('keeps the sum of mass fractions, also where one is 0 on a wall', () => {
        const A = (x, y) => step(30 * (x - 0.4)) * step(30 * (y - 0.5)) * Math.min(1, 9 * (1 - y));
        const B = (x, y) => (1 - A(x, y)) * step(25 * (0.45 - x + 0.2 * y));
        const input = dataset(from, { A, B, C: (x, y) => 1 - A(x, y) - B(x, y) });
        const result = carry(input, to, { transfer, coupled: [['A', 'B', 'C']] }, { field: 'A', noise: 0, vertices });
        const { values, simplices } = result;
        expect(
          gap(
            values.A,
            values.B.map((b, v) => 1 - b - values.C[v]),
          ),
        ).toBeLessThan(1e-11);
        expect(Math.min(...values.A, ...values.B, ...values.C)).toBeGreaterThanOrEqual(-1e-16);
        pointsOf(simplices).forEach(([, y], v) => y === 1 && expect(values.A[v]).toBe(0));
        for (const name of conservative ? 'ABC' : '')
          expectKept(from, input.fields.get(name).values, result, values[name]);
      });

      it.each([
        [['rho', 'mx', 'my', 'E'], [['rho', 'mx', 'my', 'E']]],
        [['rho', 'mx', 'my', 'E'], [['my', 'rho', 'E', 'mx']]],
        [['Density', 'Momentum_x', 'Momentum_y', 'Energy'], undefined],
      ])('keeps the pressure of the gas %j coupled as %j', (names, coupled) => {
        const input = dataset(from, gas(names));
        const result = carry(input, to, { transfer, coupled }, { field: names[0], noise: 0, vertices });
        expect(Math.min(...pressures(...names.map((name) => result.values[name])))).toBeGreaterThan(1 - 1e-9);
        for (const name of conservative ? names : [])
          expectKept(from, input.fields.get(name).values, result, result.values[name]);
      });

      it('keeps periodic partners equal, and a constant jump between them', () => {
        const source = grid(dim, n),
          target = grid(dim, [m + 1, m + 3, m].slice(0, dim));
        const u = (x, y) => Math.exp(Math.sin(2 * Math.PI * x + 1) + Math.cos(5 * y));
        const input = dataset(source, {
          u,
          p: (x, y) => u(x, y) - 3 * x,
          a: (x, y) => u(x, y) / 9,
          b: (x, y) => 1 - u(x, y) / 9,
        });
        const options = { transfer, periodic: [[1, 2]], coupled: [['a', 'b']] };
        const result = carry(input, target, options, { field: 'u', vertices });
        const points = pointsOf(result.simplices),
          { values } = result;
        const left = [...points.keys()].filter((v) => points[v][0] === 0);
        expect(left.length).toBeGreaterThan(5);
        for (const v of left) {
          const w = points.findIndex((p) => p[0] === 1 && gap(p.slice(1), points[v].slice(1)) < 1e-12);
          expect([values.u[w], values.a[w]]).toEqual([values.u[v], values.a[v]]);
          expect(values.p[v] - values.p[w]).toBeCloseTo(3, 12);
        }
        for (const name of conservative ? 'upa' : '')
          expectKept(source, input.fields.get(name).values, result, values[name]);
      });

      it('keeps a field constant on a slanted wall, whatever its rim holds', () => {
        const warp = ([x, y, ...z]) => [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y, ...z];
        const [source, target] = [shaken(dim, n, 1, { warp }), shaken(dim, m, 2, { warp })];
        const layer = (x, y) => (x === 0 && y === 0 ? 1 : 1 - Math.exp(-4 * y * (1 + x)));
        const input = dataset(source, { w: wavy });
        input.fields.set('u', scalar(sample(from, layer)));
        const result = carry(input, target, { transfer }, { field: 'w', vertices });
        const onWall = pointsOf(result.simplices).flatMap(([x, y], v) =>
          Math.abs(0.8 * y - 0.6 * x) < 1e-12 && x > 1.5 / n ? [result.values.u[v]] : [],
        );
        expect(new Set(onWall)).toEqual(new Set([0]));
        if (conservative) expectKept(source, input.fields.get('u').values, result, result.values.u);
      });

      it('keeps it on a curved wall, whose new vertices lie off the old facets', () => {
        const warp = ([x, y, ...z]) => [(1 + y) * Math.cos(1.5 * x), (1 + y) * Math.sin(1.5 * x), ...z];
        const [source, target] = [grid(dim, 6, { warp }), grid(dim, [11, 5, 3].slice(0, dim), { warp })];
        const input = dataset(source, { w: wavy });
        input.fields.set('u', scalar(sample(grid(dim, 6), (x, y) => 300 + y * (1 - y) * (1 + x))));
        const { simplices, values } = carry(input, target, { transfer }, { field: 'w', vertices, boundary: 'smooth' });
        const onWalls = [...simplices.facets].filter((_, at) =>
          [3, 4].includes(simplices.facetTags[Math.floor(at / dim)]),
        );
        expect(new Set(onWalls.map((v) => values.u[v]))).toEqual(new Set([300]));
      });
    });
  });

  it.each(METHODS)('leaves a coupled linear state exact, and the same mesh as it is, with %s', (transfer) => {
    const functions = { a: (x, y) => 1 + x - y / 2, b: (x, y, z = 0) => [x + z, 3 * y] };
    const options = { transfer, coupled: [['a', 'b']] };
    const { values } = transferred(dataset(from, functions), to, options);
    expect(gap(values.b, sample(to, functions.b))).toBeLessThan(1e-13);
    const rough = dataset(from, { a: wavy, b: (x, y) => wavy(y, x) });
    expect(transferred(rough, from, options).fields).toEqual(rough.fields);
  });

  it('loses little accuracy by coupling smooth fields', () => {
    const a = (x, y) => Math.exp(-3 * ((x - 0.3) ** 2 + y ** 2)) / 2;
    const input = dataset(shaken(dim, 2 * m, 1), { a, b: (x, y) => 1 - a(x, y) });
    const target = shaken(dim, 2 * m + 2, 2),
      exact = sample(target, a);
    const error = (options) =>
      integral(
        target,
        transferred(input, target, options).values.a.map((value, v) => (value - exact[v]) ** 2),
      );
    for (const transfer of ['quadratic', 'conservative'])
      expect(error({ transfer, coupled: [['a', 'b']] })).toBeLessThan(1.5 * error({ transfer }));
  });

  it('keeps a coupled state in each region', () => {
    const region = ([x]) => (x < 0.5 ? 1 : 2);
    const [source, target] = [shaken(dim, n, 1, { region }), shaken(dim, m + 2, 2, { region })];
    const names = ['rho', 'mx', 'my', 'E'],
      input = dataset(source, gas(names));
    const result = transferred(input, target, { transfer: 'conservative', coupled: [names] });
    for (const name of names)
      expectKept(source, input.fields.get(name).values, result, result.values[name], { select: (tag) => tag === 1 });
  });

  it('keeps a wall value at bare points on the wall', () => {
    const places = [0.13, 0.47, 0.81].map((x) => [x, 0, 0.3].slice(0, dim));
    const input = { ...dataset(from, { u: (x, y) => Math.sin(9 * y * (1 + x)) }), target: mixedMesh(places, []) };
    expect([...run(transferOperation, input, { transfer: 'quadratic' }).values.u]).toEqual([0, 0, 0]);
  });

  it('does not take the wall value to a boundary that only lies near the wall', () => {
    const inside = grid(dim, 3, { warp: (p) => p.map((x) => 0.01 + 0.98 * x) });
    const { values } = transferred(dataset(from, { u: (x) => x }), inside, {});
    expect(
      gap(
        values.u,
        sample(inside, (x) => x),
      ),
    ).toBeLessThan(1e-14);
  });

  it('says so if the walls leave no room for the integral', () => {
    const input = dataset(from, { u: (...p) => p.reduce((product, x) => product * x * (1 - x), 1) });
    const { values, codes } = transferred(input, grid(dim, 1), { transfer: 'conservative' });
    expect([new Set(values.u), codes]).toEqual([new Set([0]), ['integral-not-kept']]);
  });
});

describe.each(OPERATIONS)('axisymmetric %s', (_, carry) => {
  /** Exact for a linear field times the radius, by the mid-edge rule. */
  function moment({ cells, ...mesh }, radial, valueAt) {
    let sum = 0;
    for (let cell = 0; 3 * cell < cells.length; cell++) {
      const vertices = [...cells.subarray(3 * cell, 3 * cell + 3)];
      const [a, b, c] = vertices.map((v) => pointOf(mesh, v));
      const area = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
      vertices.forEach((v, i) => {
        const w = vertices[(i + 1) % 3];
        sum +=
          (area * (valueAt(cell, v) + valueAt(cell, w)) * (pointOf(mesh, v)[radial] + pointOf(mesh, w)[radial])) / 12;
      });
    }
    return sum;
  }

  it.each([
    ['x', 1],
    ['y', 0],
  ])('keeps the integrals over the solid round %s', (axisymmetric, radial) => {
    const source = shaken(2, 16, 1);
    const core = (...p) => step(40 * (0.15 - p[radial] + 0.1 * p[1 - radial]));
    const input = dataset(source, { w: wavy, u: core, a: core, b: (x, y) => 1 - core(x, y) });
    input.cellFields.set('rho', scalar(sampleCells(source, core)));
    const options = { transfer: 'conservative', axisymmetric, coupled: [['a', 'b']] };
    const { simplices, values } = carry(input, shaken(2, 6, 2), options, { field: 'w', vertices: 60 });
    for (const name of 'uab') {
      const given = input.fields.get(name).values;
      expect(moment(simplices, radial, (_, v) => values[name][v])).toBeCloseTo(
        moment(source, radial, (_, v) => given[v]),
        13,
      );
    }
    const rho = input.cellFields.get('rho').values;
    expect(moment(simplices, radial, (cell) => values.rho[cell])).toBeCloseTo(
      moment(source, radial, (cell) => rho[cell]),
      13,
    );
  });
});

it('refuses groups and axes that do not fit the input', () => {
  const mesh = grid(2, 2, { warp: ([x, y]) => [x - 0.5, y] }),
    input = dataset(mesh, { a: wavy, b: wavy });
  const refused = (options, given = input, target = mesh) => refusal(() => transferred(given, target, options));
  expect(refused({ coupled: [['a', 'c']] })).toMatch(/unknown-field.*"c"/);
  expect(refused({ coupled: [['a', 'b'], ['a']] })).toMatch('named before');
  expect(refused({ axisymmetric: 'y' })).toMatch('one side of the y axis');
  expect(refused({ axisymmetric: 'x' }, dataset(grid(3, 1), { a: wavy }), grid(3, 1))).toMatch('needs a 2D mesh');
});

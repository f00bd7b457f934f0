import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { cholesky } from '../../src/math/cholesky.js';
import { transferFields } from '../../src/transfer/index.js';
import { grid, pointOf, sample } from '../support/grids.js';
import { integral, joined, sampleCells, slitGrid } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';
import { gap, METHODS, shaken } from './support.js';

const gaussian = (...p) => Math.exp(-8 * p.reduce((sum, x) => sum + (x - 0.5) ** 2, 0));
const plane = (x, y, z = 0) => 1 + 2 * x - 3 * y + z;

/** Carries one nodal array `u`, one cell array `c`, or both. */
function carry(mesh, target, { u, c, width = 1 }, method, backgroundCell) {
  const named = (values) => new Map(values ? [['f', { width, values, tensor: width > 1 }]] : []);
  const context = createContext();
  const result = transferFields(
    { mesh, fields: named(u), cellFields: named(c) },
    target,
    { method, backgroundCell },
    context,
  );
  const warnings = context.warnings.map(({ code }) => code);
  return { ...result, u: result.fields.get('f')?.values, c: result.cellFields.get('f')?.values, warnings };
}

function expectWithin(values, source) {
  expect(Math.min(...values)).toBeGreaterThanOrEqual(Math.min(...source));
  expect(Math.max(...values)).toBeLessThanOrEqual(Math.max(...source));
}

function expectConserved(from, to, before, after, options) {
  const scale = integral(from, before.map(Math.abs), options);
  expect(Math.abs(integral(to, after, options) - integral(from, before, options))).toBeLessThanOrEqual(
    1e-12 * scale + 1e-30,
  );
}

describe.each([2, 3])('transfer in %iD', (dim) => {
  const [n, m] = dim === 2 ? [14, 10] : [6, 4];
  const [from, to] = [shaken(dim, n, 1), shaken(dim, m, 2)];
  const noise = (array, seed, width = 1) => {
    const random = seededRandom(seed);
    return Float64Array.from({ length: array.length / width }, random);
  };

  describe.each(METHODS)('%s', (method) => {
    it('is exact for a linear field', () => {
      const { u, projected, warnings } = carry(from, to, { u: sample(from, plane) }, method);
      expect(gap(u, sample(to, plane))).toBeLessThan(1e-13);
      expect([projected, warnings]).toEqual([0, []]);
    });

    it('is the identity on the same mesh, bit for bit', () => {
      const given = { u: noise(from.points, 3, dim).with(5, -0), c: noise(from.cellTags, 4).with(5, -0) };
      expect(carry(from, from, given, method)).toMatchObject(given);
    });

    it('reads the values of chosen vertices at other points', () => {
      const given = Uint8Array.from(sample(to, (_, y) => +(y < 0.2)));
      const samples = { points: to.points.map((x) => 0.9 * x), given };
      const u = sample(from, plane);
      const source = { mesh: from, fields: new Map([['u', { width: 1, values: u }]]), cellFields: new Map() };
      const { values } = transferFields(source, to, { method, samples }, createContext()).fields.get('u');
      const wanted = sample({ dim, points: samples.points }, plane);
      given.forEach((flag, v) => flag && expect(values[v]).toBeCloseTo(wanted[v], 13));
      if (method === 'conservative') expectConserved(from, to, u, values);
    });

    it('makes no new extremes', () => {
      for (const u of [noise(to.points, 5, dim), sample(to, (x, y) => +(x + y > 0.9))])
        expectWithin(carry(to, from, { u }, method).u, u);
    });

    it.each([
      ['straight', (p) => p],
      ['slanted', ([x, y, ...z]) => [0.8 * x - 0.6 * y + 3, 0.6 * x + 0.8 * y, ...z]],
      ['curved', ([x, y, ...z]) => [x, y + 0.05 * Math.sin(7 * x), ...z]],
    ])('leaks nothing across a %s slit of no width', (_, warp) => {
      const counts = (k) => [k, 8, 1].slice(0, dim);
      for (const [a, b] of [
        [24, 34],
        [34, 24],
      ]) {
        const [source, target] = [slitGrid(dim, counts(a), warp), slitGrid(dim, counts(b), warp)];
        const [flatSource, flatTarget] = [slitGrid(dim, counts(a)), slitGrid(dim, counts(b))];
        const given = { u: Float64Array.from(source.above), c: sampleCells(flatSource, (_, y) => Math.sign(y - 0.5)) };
        const { u, c } = carry(source, target, given, method);
        target.above.forEach((side, v) => pointOf(flatTarget, v)[0] < 0.35 && expect(u[v]).toBe(side));
        const wanted = sampleCells(flatTarget, (x, y) => (x < 0.35 ? Math.sign(y - 0.5) : 0));
        wanted.forEach((side, cell) => side !== 0 && expect(c[cell]).toBe(side));
      }
    });

    it('keeps sharply turning tensors positive definite', () => {
      const width = 3 * (dim - 1);
      const u = sample(from, (x, y, z = 0) => {
        const [p, q, r] = [Math.cos(9 * x * y), Math.sin(9 * x * y), Math.sin(5 * z)].map((t) => 300 * t);
        return [1 + p * p, p * q, 1 + q * q, p * r, q * r, 1 + r * r].slice(0, width);
      });
      const result = carry(from, to, { u, width }, method).u;
      for (let at = 0; at < result.length; at += width)
        expect(cholesky(dim, result, at, new Float64Array(6))).toBeGreaterThan(0);
      for (let component = 0; component < width && method === 'conservative'; component++)
        expectConserved(from, to, u, result, { width, component });
    });

    it('gives points outside the values at the nearest point, and counts them', () => {
      const larger = grid(dim, 4, { warp: (p) => p.map((x) => 1.5 * x - 0.25) });
      const { u, c, projected, projectedDistance, warnings } = carry(
        from,
        larger,
        { u: sample(from, plane), c: noise(from.cellTags, 1).fill(7) },
        method,
      );
      const nearest = sample(larger, (...p) => plane(...p.map((x) => Math.min(1, Math.max(0, x)))));
      expect(gap(u, nearest)).toBeLessThan(method === 'conservative' ? 0.5 : 1e-12);
      expect(new Set(c)).toEqual(new Set([7]));
      expect([projected, warnings]).toEqual([5 ** dim - 3 ** dim, ['domains-differ']]);
      expect(projectedDistance).toBeCloseTo(0.25 * Math.sqrt(dim), 12);
    });
  });

  it('does nothing without fields', () => {
    expect(
      transferFields({ mesh: null, fields: new Map(), cellFields: new Map() }, null, {}, createContext()).projected,
    ).toBe(0);
  });

  it('keeps the values of vertices that did not move, and takes hints good or bad', () => {
    const [coarse, fine] = [grid(dim, 2), grid(dim, 4)];
    const u = noise(fine.points, 1, dim);
    const valueAt = new Map([...u].map((value, v) => [pointOf(fine, v).join(), value]));
    for (const backgroundCell of [undefined, new Int32Array(3 ** dim), new Int32Array(3 ** dim).fill(-1)]) {
      expect(carry(fine, coarse, { u }, 'quadratic', backgroundCell).u).toEqual(
        sample(coarse, (...p) => valueAt.get(p.join())),
      );
    }
  });

  it('finds points round the bends of a comb', () => {
    const region = ([x, y]) => (y < 0.25 || Math.floor(8 * x) % 2 ? 1 : undefined);
    const comb = grid(dim, [16, 8, 1].slice(0, dim), { region });
    const random = seededRandom(9);
    const places = Array.from({ length: 300 }, () => Array.from({ length: dim }, random)).filter(region);
    const cloud = {
      dim,
      points: Float64Array.from(places.flat()),
      cells: new Int32Array(),
      cellTags: new Int32Array(),
      facets: new Int32Array(),
      facetTags: new Int32Array(),
    };
    const { u, projected } = carry(comb, cloud, { u: sample(comb, plane) });
    expect(projected).toBe(0);
    expect(gap(u, sample(cloud, plane))).toBeLessThan(1e-13);
  });

  it('is exact for a quadratic with `quadratic`', () => {
    const f = (x, y, z = 0) => (x + 1) ** 2 + x * y + (y + 2) * (z + 1) + z * z;
    expect(gap(carry(from, to, { u: sample(from, f) }, 'quadratic').u, sample(to, f))).toBeLessThan(1e-12);
  });

  describe('conservation', () => {
    const thin = ([x, y, ...z]) => [0.8 * x - 0.6e-3 * y, 0.6 * x + 0.8e-3 * y, ...z];
    const graded = (axis) => (p) => p.with(axis, p[axis] ** 6);
    const half = (k, shift) => grid(dim, k, { warp: (p) => p.with(0, (p[0] + shift) / 2) });
    it.each([
      ['unrelated meshes', () => [from, to]],
      ['nested grids', () => [grid(dim, 2), grid(dim, 6)]],
      ['one box and many', () => [from, grid(dim, 1)]],
      ['thin slanted cells', () => [shaken(dim, n, 1, { warp: thin }), shaken(dim, m, 2, { warp: thin })]],
      ['layers that cross', () => [grid(dim, n, { warp: graded(0) }), grid(dim, m, { warp: graded(1) })]],
      ['tiny coordinates', () => [n, m].map((k) => shaken(dim, k, k, { warp: (p) => p.map((x) => x * 1e-9) }))],
      ['a far origin', () => [n, m].map((k) => shaken(dim, k, k, { warp: (p) => p.map((x) => x + 1e6) }))],
      ['a mesh with a slit and one without', () => [slitGrid(dim, 4), grid(dim, 3)]],
      ['two pieces and one', () => [joined(half(3, 0), half(2, 1)), grid(dim, 3)]],
    ])('holds both ways between %s', (_, make) => {
      for (const [a, b] of [make(), make().reverse()]) {
        const given = { u: noise(a.points, 1, dim), c: noise(a.cellTags, 2) };
        const { u, c, warnings } = carry(a, b, given, 'conservative');
        expect(warnings).toEqual([]);
        expectConserved(a, b, given.u, u);
        expectConserved(a, b, given.c, c, { perCell: true });
        expectWithin(u, given.u);
        expectWithin(c, given.c);
      }
    });

    it('holds within each region', () => {
      const region = ([x, y]) => (x < 0.5 ? -4 : y < 0.5 ? 0 : 2 ** 31 - 1);
      const [a, b] = [shaken(dim, n, 1, { region }), shaken(dim, m, 2, { region })];
      const given = {
        u: sample(a, (x, y) => Math.max(0, x - 0.5) * (2 + Math.sin(9 * y))),
        c: Float64Array.from(a.cellTags),
      };
      const { u, c } = carry(a, b, given, 'conservative');
      expect(c).toEqual(Float64Array.from(b.cellTags));
      for (const tag of new Set(a.cellTags)) expectConserved(a, b, given.u, u, { select: (t) => t === tag });
    });

    it('keeps regions apart where their borders differ, unless the tags mean other things', () => {
      const region = ([x]) => (x < 0.5 ? 1 : 2);
      const [a, b] = [grid(dim, 4, { region }), grid(dim, 10, { region: ([x]) => region([x - 0.1]) })];
      const c = Float64Array.from(a.cellTags);
      expect(carry(a, b, { c })).toMatchObject({ c: Float64Array.from(b.cellTags), warnings: ['domains-differ'] });
      const swapped = carry(a, { ...b, cellTags: b.cellTags.map((tag) => 3 - tag) }, { c });
      expect(swapped.warnings).toEqual(['regions-differ']);
      expectConserved(a, b, c, swapped.c, { perCell: true });
    });

    it('weighs cells by their exact overlap', () => {
      const [a, b] = [grid(dim, 3), grid(dim, 1)];
      const { c } = carry(a, b, { c: sampleCells(a, (x) => +(x < 1 / 3)) });
      // The share of a simplex with x below t, where x is the least, middle or greatest coordinate.
      const shares = dim === 2 ? [1 / 9, 5 / 9] : [1 / 27, 7 / 27, 19 / 27];
      const wanted = sampleCells(b, (x) => shares[dim - Math.round((dim + 1) * x)]);
      expect(gap(c, wanted)).toBeLessThan(1e-14);
    });

    it('loses far less than linear transfer over many round trips', () => {
      const [a, b] = dim === 2 ? [shaken(2, 20, 1), shaken(2, 18, 2)] : [shaken(3, 6, 1), shaken(3, 7, 2)];
      const first = sample(a, gaussian);
      const [linear, conservative] = ['linear', 'conservative'].map((method) => {
        let u = first;
        for (let trip = 0; trip < (dim === 2 ? 50 : 4); trip++) u = carry(b, a, carry(a, b, { u }, method), method).u;
        return u;
      });
      expectConserved(a, a, first, conservative);
      expect(gap(conservative, first)).toBeLessThan(0.5 * gap(linear, first));
    });
  });
});

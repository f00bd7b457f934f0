import { describe, expect, it } from 'vitest';
import { fillCellGaps, fillGaps } from '../../src/recovery/fill-gaps.js';
import { createContext } from '../../src/runtime/context.js';
import { pointsOf } from '../support/adapting.js';
import { dataset, sample } from '../support/grids.js';
import { integral, sampleCells } from '../support/meshes.js';
import { gap, METHODS, OPERATIONS, scalar, shaken, transferred } from './support.js';

const depth = (x, y, z = 0) => 10 + 5 * x * x + 3 * y * y + x * z;
const wavy = (x, y) => Math.sin(7 * x) * Math.cos(5 * y);
const isLand = (x, y) => x + 0.3 * y > 0.8;

describe.each([2, 3])('missing values in %iD', (dim) => {
  const n = dim === 2 ? 16 : 6;
  const [from, to] = [shaken(dim, n, 1), shaken(dim, n + 2, 2)];

  describe.each(OPERATIONS)('%s', (_, carry) => {
    it.each([
      [METHODS[0], -9999, -9999],
      [METHODS[1], NaN, 'NaN'],
      [METHODS[2], Math.fround(9.96921e36), 9.96921e36],
      [METHODS[2], NaN, undefined],
    ])('with %s, does not mix %d with data, and keeps its extent', (transfer, fill, fillValue) => {
      const masked = (...p) => (isLand(...p) ? fill : depth(...p));
      const input = dataset(from, { w: wavy, u: masked });
      input.cellFields.set('c', scalar(sampleCells(from, masked)));
      const { values, simplices, codes } = carry(input, to, { transfer, fillValue }, { field: 'w', vertices: 350 });
      const isFill = (value) => Object.is(value, fill);
      for (const value of [...values.u, ...values.c]) expect(isFill(value) || (value >= 10 && value <= 17)).toBe(true);
      pointsOf(simplices).forEach(([x, y], v) => {
        if (Math.abs(x + 0.3 * y - 0.8) > 1.5 / n) expect(isFill(values.u[v])).toBe(isLand(x, y));
      });
      expect(integral(simplices, values.c.map(isFill), { perCell: true })).toBeCloseTo(0.35, 1);
      expect(codes.includes('missing-values')).toBe(fillValue === undefined);
    });
  });

  it('warns of a lone huge value, but not of a jump or a peak', () => {
    const codesOf = (values) =>
      transferred({ ...dataset(from), fields: new Map([['u', scalar(values)]]) }, to, {}).codes;
    expect(codesOf(sample(from, depth).with(20, -9999))).toEqual(['outlier']);
    expect(codesOf(sample(from, (x) => (x < 0.5 ? 1e5 : 1e4 + x)))).toEqual([]);
    expect(codesOf(sample(from, (x, y) => 1e4 * Math.exp(-30 * (x * x + y * y))))).toEqual([]);
  });

  it('fills a small gap in a quadratic exactly, and lets a large one count for nothing', () => {
    const exact = sample(from, depth),
      fill = (values) => fillGaps(from, scalar(values, { fillValue: -1 }), createContext());
    const small = fill(exact.with(20, -1).with(21, -1).with(90, -1));
    expect(gap(small.field.values, exact)).toBeLessThan(1e-9);
    expect(small.hasData).not.toContain(0);
    const large = fill(sample(from, (...p) => (isLand(...p) ? -1 : depth(...p))));
    large.hasData.forEach((flag, v) => flag && expect(large.field.values[v]).toBeCloseTo(exact[v], 8));
    expect(large.hasData).toContain(0);
  });

  it('fills gaps in a cell field with values from nearby', () => {
    const given = sampleCells(from, (...p) => (isLand(...p) ? NaN : depth(...p)));
    const { field, hasData } = fillCellGaps(from, scalar(given));
    field.values.forEach((value, cell) =>
      expect(Number.isNaN(given[cell]) ? value > 10 && value < 17 : value === given[cell]).toBe(true),
    );
    pointsOf(from).forEach(([x, y], v) => (isLand(x, y) || x < 0.1) && expect(hasData[v]).toBe(+(x < 0.1)));
  });
});

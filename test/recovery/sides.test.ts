import { describe, expect, test } from 'vitest';
import { withCellFields } from '../../src/recovery/cell-fields.js';
import { recoverDerivatives } from '../../src/recovery/derivatives.js';
import { createContext } from '../../src/runtime/context.js';
import { rowsOf } from '../support/adapting.js';
import { centreOf, grid, pointOf, sample } from '../support/grids.js';

const scalar = (values) => ({ width: 1, values, tensor: false });
const largestGap = (one, other) => Math.max(...one.map((value, k) => Math.abs(value - other[k])));
const bowl = (x, y, z = 0) => x * x + x * y + 2 * z * z;
const hessianOfBowl = (dim) => [2, 1, 0, 0, 0, 4].slice(0, 3 * (dim - 1));
const warp = ([x, y, ...z]) => [x, y + 0.05 * Math.sin(9 * x) * y * (1 - y), ...z];

describe.each([2, 3])('in %dD', (dim) => {
  const expectBowl = (mesh, values, rows = (found) => found.hessians[0]) => {
    const context = createContext(),
      hessians = rows(recoverDerivatives(mesh, scalar(values), context));
    const expected = hessianOfBowl(dim);
    expect(
      largestGap(
        hessians,
        hessians.map((_, k) => expected[k % expected.length]),
      ),
    ).toBeLessThan(1e-7);
    expect(context.warnings).toEqual([]);
  };

  test('each region has its own derivatives', () => {
    const mesh = grid(dim, 6, { region: ([x]) => (x < 0.5 ? 1 : 2), warp });
    const values = sample(mesh, (x, ...rest) => bowl(x, ...rest) + 9 * Math.abs(x - 0.5));
    expectBowl(mesh, values);
    expectBowl(mesh, values, ({ byRegion }) => byRegion.hessians[0]);
  });

  test('regions too small for a quadratic are recovered together', () => {
    const mesh = grid(dim, 4, { warp });
    expectBowl({ ...mesh, cellTags: mesh.cellTags.map((_, cell) => cell) }, sample(mesh, bowl));
  });

  test("a crack's face sees nothing of the other, also beside the tip", () => {
    const mesh = grid(dim, 6),
      points = [...mesh.points],
      lower = new Map();
    const cells = rowsOf(mesh.cells, dim + 1).flatMap((cell) =>
      cell.map((v) => {
        const [x, y] = pointOf(mesh, v);
        if (y !== 0.5 || x >= 0.5 || centreOf(mesh, cell)[1] > 0.5) return v;
        if (!lower.has(v)) lower.set(v, points.push(...pointOf(mesh, v)) / dim - 1);
        return lower.get(v);
      }),
    );
    const cracked = { dim, points: Float64Array.from(points), cells: Int32Array.from(cells) };
    const recovered = (opening) => {
      const values = sample(cracked, bowl);
      for (const v of lower.values()) values[v] += opening;
      return rowsOf(
        recoverDerivatives(cracked, scalar(values), createContext(), { noise: 0 }).hessians[0],
        3 * (dim - 1),
      );
    };
    const [closed, open] = [0, 1].map(recovered);
    for (const v of lower.keys()) expect(largestGap(open[v], closed[v])).toBeLessThan(1e-9);
  });

  test('values at the centres of the cells give a quadratic exactly, up to the boundary and within each region', () => {
    const mesh = grid(dim, 6, { region: ([x]) => (x < 0.5 ? 1 : 2), warp });
    const values = Float64Array.from(
      rowsOf(mesh.cells, dim + 1),
      (cell, k) => bowl(...centreOf(mesh, cell)) + 5 * mesh.cellTags[k],
    );
    const context = createContext();
    const field = withCellFields(
      { mesh, fields: new Map(), cellFields: new Map([['u', scalar(values)]]) },
      {},
      context,
    ).get('u');
    const [hessians] = recoverDerivatives(mesh, field, context).hessians;
    for (const row of rowsOf(hessians, 3 * (dim - 1))) expect(largestGap(row, hessianOfBowl(dim))).toBeLessThan(1e-6);
  });
});

test('an exact front on a strip three vertices wide is not called noisy', () => {
  const strip = grid(2, [2, 96], {
    warp: ([s, t]) => [(0.8 + 0.8 * s) * Math.cos(12.4 * t), (0.5 + 0.5 * s) * Math.sin(12.4 * t)],
  });
  const context = createContext();
  expect(recoverDerivatives(strip, scalar(sample(strip, (x) => Math.tanh(5 * x))), context).noisy).toBe(false);
  expect(context.warnings).toEqual([]);
});

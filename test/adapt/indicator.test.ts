import { describe, expect, test } from 'vitest';
import { pointsOf, rowsOf, runAdapt, trueError } from '../support/adapting.js';
import { centreOf, dataset, grid } from '../support/grids.js';
import { asSimplices, expectValid, signedSize } from '../support/validity.js';

function withIndicator(mesh, estimate, options, functions = {}) {
  const input = dataset(mesh, functions);
  const values = Float64Array.from(rowsOf(mesh.cells, mesh.dim + 1), estimate);
  input.cellFields.set('eta', { width: 1, values, tensor: false });
  const result = runAdapt(input, { indicator: 'eta', ...options });
  expectValid(result.mesh, { original: mesh });
  return { ...result, simplices: asSimplices(result.mesh) };
}

describe.each([2, 3])('an indicator in %iD', (dim) => {
  /** The H1 error of a cell of size h is c h √volume. Here c is 8 times as large on the left. */
  const modelled = (mesh) => (cell) =>
    (centreOf(mesh, cell)[0] < 0.5 ? 8 : 1) * signedSize(mesh, cell) ** (1 / dim + 1 / 2);
  const start = grid(dim, dim === 2 ? 20 : 8);

  test('gives every new cell the same error, at the count', () => {
    const { simplices, report, codes } = withIndicator(start, modelled(start), { norm: 'H1', vertices: 2500 });
    const cellsIn = (from, to) =>
      rowsOf(simplices.cells, dim + 1).filter(
        (cell) => centreOf(simplices, cell)[0] > from && centreOf(simplices, cell)[0] < to,
      ).length;
    expect(cellsIn(0, 0.3) / cellsIn(0.7, 1) / 8 ** ((2 * dim) / (2 + dim))).toBeCloseTo(1, 0.6);
    expect(report.output.vertices / 2500).toBeCloseTo(1, 1.3);
    expect(codes).toEqual([]);
  });

  test('reaches a tolerance on its own sum', () => {
    const total = (mesh) => Math.hypot(...rowsOf(mesh.cells, dim + 1).map(modelled(mesh)));
    const tolerance = 0.7 * total(start);
    expect(total(withIndicator(start, modelled(start), { norm: 'H1', tolerance }).simplices) / tolerance).toBeCloseTo(
      1,
      0.7,
    );
  });
});

test('with a field for the stretch, a layer gets far less error', () => {
  const u = (x, y) => Math.exp(-30 * x) * (1 + y * y);
  const errorAfterCycles = (options) => {
    let mesh = grid(2, 12);
    for (let cycle = 0; cycle < 4; cycle++) {
      const { points } = mesh;
      const ownError = (cell) => trueError({ dim: 2, points, cells: Int32Array.from(cell) }, u).L2;
      mesh = withIndicator(mesh, ownError, { vertices: 600, ...options }, { u }).simplices;
    }
    return trueError(mesh, u).L2;
  };
  const [round, stretched] = [{}, { field: 'u' }].map(errorAfterCycles);
  expect(round).toBeLessThan(trueError(grid(2, 24), u).L2 / 4);
  expect(stretched).toBeLessThan(round / 4);
});

test('a zero indicator spreads the count evenly, with a warning', () => {
  const { simplices, codes } = withIndicator(grid(2, 10), () => 0, {});
  expect(pointsOf(simplices).length / 121).toBeCloseTo(1, 1);
  expect(codes).toEqual(['flat-field']);
});

test.each([
  [{ indicator: 'u' }, () => 1, /"u", which is a vertex field/],
  [{}, (_, cell) => (cell === 5 ? NaN : 1), /cell 5/],
])('%o is refused', (options, estimate, message) => {
  expect(() => withIndicator(grid(2, 4), estimate, options, { u: (x) => x })).toThrow(message);
});

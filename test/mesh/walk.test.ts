import { expect, test } from 'vitest';
import { Walker } from '../../src/mesh/walk.js';
import { grid } from '../support/grids.js';
import { seededRandom } from '../support/random.js';

test.each([2, 3])('a walk in %dD ends in a cell whose weights give the point back', (dim) => {
  const mesh = grid(dim, 7);
  const walker = new Walker(mesh);
  const random = seededRandom(1);
  for (let trial = 0; trial < 100; trial++) {
    const point = Float64Array.from({ length: dim }, random);
    const cell = walker.locate(point, 0, 0);
    expect(walker.inside).toBe(true);
    const corners = mesh.cells.subarray((dim + 1) * cell, (dim + 1) * (cell + 1));
    point.forEach((x, axis) => {
      expect(corners.reduce((sum, v, i) => sum + walker.weights[i] * mesh.points[dim * v + axis], 0)).toBeCloseTo(
        x,
        14,
      );
    });
  }
});

test('a walk does not cross a gap', () => {
  const mesh = grid(2, 5, { region: ([x]) => (x > 0.4 && x < 0.6 ? undefined : 1) });
  const walker = new Walker(mesh);
  const cell = walker.locate(Float64Array.of(0.7, 0.5), 0, 0);
  expect(walker.inside).toBe(false);
  expect(mesh.points[2 * mesh.cells[3 * cell]]).toBeLessThan(0.5);
});

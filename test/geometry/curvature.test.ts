import { expect, it } from 'vitest';
import { tensorIndex, tensorWidth } from '../../src/math/symmetric.js';
import { boundaryMetric } from '../../src/geometry/curvature.js';
import { wallTolerances } from '../../src/geometry/tolerance/tolerance.js';
import { grid } from '../support/grids.js';
import { annulus, ball, shapeOf, torus } from './shapes.js';

/** For each entry: its point, and the tensor's quadratic form. */
function entries(mesh, hausdorff) {
  const shape = shapeOf(mesh);
  const { vertices, tensors } = boundaryMetric({
    shape,
    meshVertices: Int32Array.from({ length: shape.own.points.length / 3 }, (_, v) => v),
    unitTurn: Math.PI / 6 / Math.SQRT2,
    tolerance: wallTolerances(shape, { hausdorffDistance: hausdorff }),
  });
  return Array.from(vertices, (v, k) => {
    const entry = (i, j) => tensors[tensorWidth(mesh.dim) * k + tensorIndex(i, j)];
    const along = (d) => d.flatMap((x, i) => d.map((y, j) => x * y * entry(i, j))).reduce((a, b) => a + b);
    return {
      point: [...shape.own.points.subarray(3 * v, 3 * v + mesh.dim)],
      along: (d) => along(d) / Math.hypot(...d) ** 2,
    };
  });
}

it('makes the longest chord of a circle stray by the tolerance', () => {
  const all = entries(annulus(2, 16), 1e-4);
  expect(all.length).toBe(32);
  for (const { point, along } of all) {
    const [x, y] = point;
    const [radius, chord] = [Math.hypot(x, y), Math.SQRT2 / Math.sqrt(along([-y, x]))];
    expect((radius - Math.sqrt(radius ** 2 - chord ** 2 / 4)) / 1e-4).toBeCloseTo(1, 2);
    expect(along(point) * radius ** 2).toBeCloseTo(1, 2);
  }
});

it('keeps turns below the feature angle under a loose tolerance', () => {
  for (const { point, along } of entries(annulus(2, 16), 100)) {
    const turn = Math.SQRT2 / Math.sqrt(along([-point[1], point[0]])) / Math.hypot(...point);
    expect(turn).toBeCloseTo(Math.PI / 6, 2);
  }
});

it('limits a ball evenly, a cylinder only round its axis, and a box nowhere', () => {
  for (const { point, along } of entries(ball(6), 1e-3)) {
    expect(
      along(
        [point[1] - point[2], point[2] - point[0], point[0] - point[1]].map(
          (x, i) => x + 1e-9 * [point[1], -point[0], 0][i],
        ),
      ) * 4e-3,
    ).toBeCloseTo(1, 3);
    expect(along(point)).toBeCloseTo(1, 6);
  }
  for (const { along } of entries(annulus(3, 16), 1e-3)) expect(along([0, 0, 1])).toBeLessThan(1e-2);
  expect(entries(grid(3, 2), 1e-3)).toEqual([]);
});

it('limits both directions of a saddle', () => {
  const throat = entries(torus(32, 24), 1e-3).filter(({ point }) => Math.hypot(...point) < 1.0001);
  expect(throat.length).toBe(32);
  for (const { point, along } of throat) {
    for (const direction of [
      [0, 0, 1],
      [-point[1], point[0], 0],
    ])
      expect(along(direction) * 4e-3).toBeCloseTo(1, 1);
  }
});

import { describe, expect, test } from 'vitest';
import { adapted, pointsOf, sized, trueError } from '../support/adapting.js';
import { edgesOf } from '../support/edges.js';
import { grid } from '../support/grids.js';

describe('velocity and lookAhead', () => {
  const WIDTH = 0.01;
  /** The mesh after a few cycles at time 0, and the largest error on it at each of some later times. */
  function errorsAt(times, field, velocity, options) {
    let mesh = grid(2, 30);
    for (let cycle = 0; cycle < 4; cycle++) mesh = adapted(mesh, { u: field(0), velocity }, options).simplices;
    return times.map((time) => trueError(mesh, field(time)).Linf);
  }
  const ahead = { velocity: 'velocity', lookAhead: 0.2, norm: 'Linf' };
  const step = (distance) => Math.tanh(distance / WIDTH) / 2;

  test('a curved front stays resolved over 20 of its widths, and no further', () => {
    const front = (t) => (x, y) => step(Math.hypot(x - t + 0.4, y - 0.5) - 0.7);
    const errors = errorsAt([0, 0.07, 0.13, 0.2, 0.35], front, () => [1, 0], { ...ahead, vertices: 3000 });
    expect(Math.max(...errors.slice(0, 4))).toBeLessThan(0.05);
    expect(errors[4]).toBeGreaterThan(0.1);
    expect(errorsAt([0.2], front, () => [1, 0], { field: 'u', vertices: 3000 })[0]).toBeGreaterThan(0.3);
  });

  test('a tolerance holds along the way of a front that turns', () => {
    const front = (t) => (x, y) => step((x - 0.5) * Math.cos(3 * t) + (y - 0.5) * Math.sin(3 * t) - 0.1);
    const velocity = (x, y) => [3 * (0.5 - y), 3 * (x - 0.5)];
    const errors = errorsAt([0, 0.03, 0.06], front, velocity, { ...ahead, lookAhead: 0.06, tolerance: 0.02 });
    expect(Math.max(...errors)).toBeLessThan(1.3 * 0.02);
  });

  describe.each([2, 3])('in %iD', (dim) => {
    const n = dim === 2 ? 20 : 10;
    const spot =
      (x0) =>
      (...p) =>
        Math.hypot(p[0] - x0, ...p.slice(1).map((x) => x - 0.5)) < 1.1 / n ? 0.4 / n : 0.3;
    const longestNear = (mesh, x0) =>
      Math.max(...edgesOf(mesh).flatMap(({ length, middle }) => (spot(x0)(...middle) < 0.3 ? length : 0))) || Infinity;
    const run = (x0, speed, options = {}) =>
      adapted(
        grid(dim, n),
        { h: spot(x0), v: () => [speed, 0, 0] },
        { metric: 'h', velocity: 'v', lookAhead: 0.4, ...options },
      ).simplices;
    const countNear = (mesh, x0) => pointsOf(mesh).filter((p) => spot(x0)(...p) < 0.3).length;

    test('a small size is carried downstream only', () => {
      const mesh = run(0.4, 1);
      for (const x of [0.6, 0.8]) expect(countNear(mesh, x)).toBeGreaterThan(0.7 * countNear(mesh, 0.4));
      expect(countNear(mesh, 0.1)).toBeLessThan(0.2 * countNear(mesh, 0.4));
      expect(longestNear(mesh, 0.6)).toBeLessThan(1 / n);
    });

    test.each([1, -1])('and through periodic sides, at speed %d', (speed) => {
      const mesh = run(0.5 + 0.3 * speed, speed, { periodic: [[1, 2]] });
      expect(countNear(mesh, 0.5 - 0.3 * speed)).toBeGreaterThan(0.7 * countNear(mesh, 0.5 + 0.3 * speed));
    });
  });

  test.each([
    [{ velocity: 'v' }, /need each other/],
    [{ velocity: 'w', lookAhead: 1, field: 'u' }, /`velocity` names "w"/],
    [{ velocity: 'u', lookAhead: 1, field: 'u' }, /1 components/],
    [{ velocity: 'v', lookAhead: 1, minimiseError: true }, /not both/],
  ])('%o is refused', (options, message) => {
    expect(() => adapted(grid(2, 4), { u: (x) => x * x, v: () => [1, 0] }, options)).toThrow(message);
  });
});

describe.each([2, 3])('keepGoodCells in %iD', (dim) => {
  const size = (x) => (dim === 2 ? 0.03 : 0.08) * (1 + x);
  const survivors = (before, after) => {
    const known = new Set(pointsOf(after).map(String));
    return pointsOf(before).filter((p) => known.has(String(p))).length / pointsOf(before).length;
  };

  test('leaves a fitted mesh alone, and mends only the part that has moved', () => {
    const fitted = sized(grid(dim, 3), size).simplices;
    expect(survivors(fitted, sized(fitted, size, { keepGoodCells: true }).simplices)).toBeGreaterThan(0.99);

    const stretched = { ...fitted, points: fitted.points.map((x, k) => (k % dim === 0 && x > 0.7 ? 3 * x - 1.4 : x)) };
    const { simplices, report, codes } = sized(stretched, size, { keepGoodCells: true });
    const still = { dim, points: Float64Array.from(pointsOf(fitted).flatMap((p) => (p[0] < 0.25 ? p : []))) };
    expect(survivors(still, simplices)).toBe(1);
    expect(report.edgeLength.max).toBeLessThan(1.7);
    expect(report.quality.min).toBeGreaterThan(0.4);
    expect(codes).toEqual([]);
  });
});

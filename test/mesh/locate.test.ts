import { describe, expect, it } from 'vitest';
import { AabbSearch } from '../../src/mesh/aabb-search.js';
import { buildAabbTree } from '../../src/mesh/aabb-tree.js';
import { Locator } from '../../src/mesh/locate.js';
import { Sums } from '../../src/mesh/sizes.js';
import { grid, pointOf } from '../support/grids.js';
import { slitGrid } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';

const distance = (p, q) => Math.hypot(...p.map((x, axis) => x - q[axis]));

/** The point that the locator's weights stand for. */
function found(mesh, { weights }, cell) {
  const corners = Array.from(mesh.cells.subarray((mesh.dim + 1) * cell, (mesh.dim + 1) * (cell + 1)), (v) =>
    pointOf(mesh, v),
  );
  return corners[0].map((_, axis) => corners.reduce((sum, p, i) => sum + weights[i] * p[axis], 0));
}

describe.each([2, 3])('locating in %iD', (dim) => {
  it('finds the nearest point of scattered boxes of thin cells, from any start', () => {
    const random = seededRandom(dim);
    const kept = new Map();
    const region = (p) => {
      const box = p.map((x) => Math.floor(4 * x)).join();
      if (!kept.has(box)) kept.set(box, random() < 0.4);
      return kept.get(box) ? 1 : undefined;
    };
    const mesh = grid(dim, [4, 120, 4].slice(0, dim), { region });
    const lows = [...kept].filter(([, is]) => is).map(([box]) => box.split(',').map((i) => i / 4));
    const locator = new Locator(mesh);
    for (let trial = 0; trial < 200; trial++) {
      const p = Array.from({ length: dim }, () => 1.4 * random() - 0.2);
      const least = Math.min(
        ...lows.map((low) =>
          distance(
            p,
            p.map((x, axis) => Math.min(low[axis] + 0.25, Math.max(low[axis], x))),
          ),
        ),
      );
      const cell = locator.anywhere(Float64Array.from(p), 0, Math.floor(random() * mesh.cellTags.length));
      expect(locator.distance).toBeCloseTo(least, 12);
      expect(distance(p, found(mesh, locator, cell))).toBeCloseTo(least, 12);
    }
  });

  it('crosses a slit only when asked to look anywhere', () => {
    const mesh = slitGrid(dim, 8),
      locator = new Locator(mesh);
    for (const [y, start] of [
      [0.51, 0.3],
      [0.49, 0.7],
    ]) {
      const at = (height) => Float64Array.of(0.1, height, 0.4);
      const from = locator.anywhere(at(start), 0, 0);
      locator.near(at(y), 0, from);
      expect(locator.distance).toBeCloseTo(0.01, 12);
      locator.anywhere(at(y), 0, from);
      expect(locator.distance).toBe(0);
    }
  });

  it.each([0, 1, 5, 333])('visits each of %i points that is within reach', (count) => {
    const points = Float64Array.from({ length: dim * count }, seededRandom(count));
    const all = Int32Array.from({ length: count }, (_, v) => v),
      centre = Array(dim).fill(0.4),
      visited = [];
    new AabbSearch(buildAabbTree(dim, points, all, 1)).near(
      Float64Array.from(centre),
      0,
      0.09,
      (v) => visited.push(v) && 0.09,
    );
    expect(visited).toEqual(
      expect.arrayContaining([...all].filter((v) => distance(pointOf({ dim, points }, v), centre) < 0.3)),
    );
    expect(visited.length).toBeLessThanOrEqual(Math.max(5, count / 2));
  });
});

it('sums without losing small terms', () => {
  const sums = new Sums(1);
  for (const term of [1, 1e100, 1, -1e100]) sums.add(0, term);
  expect(sums.get(0)).toBe(2);
});

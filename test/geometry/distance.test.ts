import { describe, expect, it } from 'vitest';
import { boundaryDistance, shapeDistance } from '../../src/geometry/distance.js';
import { NearestPoint } from '../../src/math/nearest.js';
import { buildElementTree, NearestElement } from '../../src/geometry/element-tree.js';
import { grid } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { annulus, roofed, shapeOf, tilt } from './shapes.js';

describe.each([2, 3])('distances in %iD', (dim) => {
  it('are round-off between two meshes of one box', () => {
    const [coarse, fine] = [grid(dim, 1, { warp: tilt }), grid(dim, 7, { warp: (p) => tilt(p.map((x) => x ** 6)) })];
    expect(boundaryDistance(coarse, fine)).toBeLessThan(1e-14);
    expect(shapeDistance(fine, shapeOf(coarse))).toBeLessThan(1e-14);
  });

  it('see a spike from either side', () => {
    const spiked = roofed(dim, 8, (x, y) => (x === 0.375 && (dim === 2 || y === 0.625) ? 0.25 : 0));
    expect(boundaryDistance(grid(dim, 1), spiked)).toBeCloseTo(0.25, 12);
    expect(boundaryDistance(spiked, grid(dim, 1))).toBeCloseTo(0.25, 12);
    expect(shapeDistance(grid(dim, 1), shapeOf(spiked))).toBeCloseTo(0.25, 12);
  });

  it('are the sagitta between a polygon and its circle', () => {
    const sagitta = (sides) => 2 * (1 - Math.cos(Math.PI / sides));
    const [coarse, fine] = [annulus(dim, 16), annulus(dim, 48)];
    expect(boundaryDistance(coarse, annulus(dim, 32))).toBeCloseTo(sagitta(16), 12);
    expect(shapeDistance(fine, shapeOf(coarse)) / sagitta(48)).toBeCloseTo(1, 1);
  });

  it('come from the same element as a search of all', () => {
    const random = seededRandom(dim);
    const points = Float64Array.from({ length: 900 }, () => random() ** 3);
    const nodes = Int32Array.from({ length: 300 }, (_, k) => k);
    const [search, nearest] = [new NearestElement(buildElementTree(points, nodes, dim)), new NearestPoint()];
    for (let trial = 0; trial < 50; trial++) {
      const target = Float64Array.of(random(), random(), random());
      const all = Array.from({ length: 300 / dim }, (_, e) => nearest.onElement(points, nodes, dim, e, target));
      expect(all[search.find(target)]).toBe(Math.min(...all));
    }
  });
});

import { expect, test } from 'vitest';
import { RayCaster } from '../../src/geometry/ray-caster.js';
import { buildAabbTree } from '../../src/mesh/aabb-tree.js';
import { grid } from '../support/grids.js';

test.each([2, 3])('rays find the sides of the unit box in %dD', (dim) => {
  const { points, facets, facetTags } = grid(dim, 5);
  const tree = { ...buildAabbTree(dim, points, facets, dim), points, nodes: facets, width: dim };
  const [any, entering] = [() => true, (_, cosine) => cosine < 0].map((accepts) => new RayCaster(tree, accepts));
  for (const rays of [any, entering]) {
    rays.origin.set([0.2, 0.3, 0.4].slice(0, dim));
    rays.direction.set([0.8, 0.6]);
  }
  expect([facetTags[any.cast(0, 5)], any.distance]).toEqual([2, expect.closeTo(1, 12)]);
  expect([facetTags[any.cast(5, 5)], any.distance]).toEqual([1, expect.closeTo(-0.25, 12)]);
  expect(any.cast(0.2, 0.9)).toBe(-1);
  expect(entering.cast(0, 5)).toBe(-1);
  expect(facetTags[entering.cast(5, 5)]).toBe(1);
});

import { describe, expect, it } from 'vitest';
import { KIND, noElements } from '../../src/mesh/elements.js';
import { unit } from '../../src/render/camera.js';
import { onSurface, visibleSurface } from '../../src/render/surface.js';
import { dataset, grid } from '../support/grids.js';

function areas(mesh, surface) {
  const points = onSurface(surface, mesh.points, 3);
  return Array.from(surface.cells, (_, p) => {
    const loop = Array.from(surface.nodes).slice(surface.offsets[p], surface.offsets[p + 1]);
    const term = (a, b, i) => points[3 * a + ((i + 1) % 3)] * points[3 * b + ((i + 2) % 3)];
    const normal = [0, 1, 2].map((i) =>
      loop.reduce((sum, a, k) => sum + term(a, loop.at(k - 1), i) - term(loop.at(k - 1), a, i), 0),
    );
    return Math.hypot(...normal) / 2;
  });
}
const total = (values) => values.reduce((a, b) => a + b, 0);

describe('the visible surface', () => {
  const { mesh, fields } = dataset(grid(3, 4), { u: (x, y, z) => x + y + z });

  it('of a cube is its boundary, each face with its facet', () => {
    const surface = visibleSurface(mesh);
    expect(total(areas(mesh, surface))).toBeCloseTo(6, 12);
    expect(new Set(surface.facets).size).toBe(mesh.facets.tags.length);
    expect(surface.facets).not.toContain(-1);
  });

  it.each([
    ['between vertices', [1, 0, 0], 0.3, 1],
    ['through vertices', [1, 0, 0], 0.5, 1],
    ['in a hexagon', unit([1, 1, 1]), Math.sqrt(3) / 2, (3 * Math.sqrt(3)) / 4],
  ])('cut flat %s has the area of the section', (_, normal, at, area) => {
    const surface = visibleSurface(mesh, { normal, at, flat: true });
    expect(total(areas(mesh, surface).filter((_, p) => surface.facets[p] < 0))).toBeCloseTo(area, 12);
    const points = onSurface(surface, mesh.points, 3);
    onSurface(surface, fields.get('u').values).forEach((u, v) => {
      expect(u).toBeCloseTo(total(points.subarray(3 * v, 3 * v + 3)), 12);
    });
  });

  it('cut by whole cells is closed', () => {
    const surface = visibleSurface(mesh, { normal: [0, 0, 1], at: 0.5, flat: false });
    expect(total(areas(mesh, surface))).toBeCloseTo(4, 12);
  });

  it('hides the sides that mixed cells share', () => {
    const cube = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1];
    const cells = {
      kinds: Uint8Array.of(KIND.hexahedron, KIND.pyramid, KIND.prism),
      offsets: Int32Array.of(0, 8, 13, 19),
      nodes: Int32Array.of(0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 8, 1, 5, 9, 2, 6, 10),
      tags: new Int32Array(3),
    };
    const points = Float64Array.of(...cube, 0.5, 0.5, 2, 2, 0, 0, 2, 1, 0);
    expect(visibleSurface({ dim: 3, points, cells, facets: noElements() }).cells).toHaveLength(6 + 5 + 5 - 4);
  });
});

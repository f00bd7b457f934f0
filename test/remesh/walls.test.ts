import { describe, expect, test, vi } from 'vitest';
import { classifyVertices } from '../../src/geometry/classified-mesh.js';
import { findFeatures } from '../../src/geometry/features.js';
import { findCrossings } from '../../src/mesh/crossing.js';
import { withoutCrossings } from '../../src/remesh/crossings.js';
import { startRemeshing } from '../../src/remesh/start.js';
import { createContext } from '../../src/runtime/context.js';
import { pointsOfTag, sized } from '../support/adapting.js';
import { grid } from '../support/grids.js';
import { joined, slitGrid } from '../support/meshes.js';

vi.mock('../../src/binaries.js', async (real) => (await import('../support/checked-kernel.js')).checked(await real()));

/** A sector of a ring, one unit deep in 3D. Its inner wall has the given tag, and its outer one the next. */
const sector = (dim, inner, outer, tag, around = 8) =>
  grid(dim, [1, around, 1].slice(0, dim), {
    side: ([x]) => (x === 0 ? tag : x === 1 ? tag + 1 : 9),
    warp: ([x, y, ...z]) => [...[Math.cos, Math.sin].map((f) => (inner + x * (outer - inner)) * f(1.2 * y)), ...z],
  });

describe.each([2, 3])('in %dD', (dim) => {
  const size = dim === 2 ? 0.06 : 0.25,
    loose = { tolerance: 0.1 };

  test('a crack stays open however coarse the mesh gets', () => {
    const { report } = sized(slitGrid(dim, 8, undefined, true), 3);
    expect(report.output.vertices).toBeLessThan(dim === 2 ? 20 : 80);
  });

  test.each([0, 1e-4])('smooth walls that are %d apart keep their facets, and do not cross', (gap) => {
    const mesh = joined(sector(dim, 0.6, 1, 1), sector(dim, 1 + gap, 1.4, 3));
    const sizeAt = (x, y) => size * (1 + Math.sin(9 * Math.hypot(x, y)) / 2);
    const { simplices, codes } = sized(mesh, sizeAt, { boundary: 'smooth', hausdorff: 0.1 }, loose);
    expect(codes).toContain('walls-touch');
    expect(findCrossings(simplices)).toEqual([]);
    for (const [x, y] of pointsOfTag(simplices, 4)) expect(Math.hypot(x, y)).toBeCloseTo(1.4, 3);
  });

  test('smooth walls round a narrow gap stay round and apart, whatever `hausdorff` allows', () => {
    const mesh = joined(sector(dim, 0.6, 1, 1, 16), sector(dim, 1.004, 1.4, 3, 15));
    const { simplices, codes } = sized(mesh, 2, { boundary: 'smooth', hausdorff: 0.1 }, loose);
    expect(codes).not.toContain('walls-touch');
    expect(findCrossings(simplices)).toEqual([]);
    for (const [x, y] of pointsOfTag(simplices, 3)) expect(Math.hypot(x, y)).toBeCloseTo(1.004, 4);
  });
});

test('a result whose walls cross is made again, with the facets there frozen', () => {
  const mesh = grid(2, 8),
    context = createContext();
  const classified = classifyVertices({ mesh, features: findFeatures(mesh), frozen: {} }, context);
  const remesher = startRemeshing(classified, new Float64Array(), context);
  remesher.problem = { ...remesher.problem, curved: {} };
  const pushed = mesh.points.findIndex((x, k) => k % 2 === 0 && x === 0.5 && mesh.points[k + 1] === 0) / 2;
  let tries = 0;
  withoutCrossings(remesher, () => {
    const { arrays } = remesher,
      [{ nodes, frozen }] = arrays.simplices;
    tries++;
    if (!frozen[nodes.indexOf(pushed) >> 1])
      remesher.arrays = { ...arrays, points: arrays.points.with(2 * pushed + 1, 1.1) };
  });
  expect(tries).toBe(2);
  expect(remesher.arrays.points).toEqual(mesh.points);
  expect(remesher.arrays.simplices[0].frozen).toContain(0);
});

test('a ligament that is far thinner than the metric asks gets no poor cells', () => {
  const waisted = grid(2, [40, 6], { warp: ([x, y]) => [4 * x, y * (0.0005 + (4 * x - 2) ** 2 / 4)] });
  const { report } = sized(waisted, 0.03);
  expect(report.quality.min).toBeGreaterThan(0.1);
});

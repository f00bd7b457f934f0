import { describe, expect, test } from 'vitest';
import { adapted, facetsOfTag, hasPoint, pointsOf, rowsOf, runAdapt, sized } from '../support/adapting.js';
import { centreOf, dataset, grid, pointOf } from '../support/grids.js';
import { joined, refusal, slitGrid } from '../support/meshes.js';

const countOf = ({ report }) => report.output.vertices;

/** The mesh with those inner sides listed as facets whose vertices all pass the test. */
function withInnerFacets(mesh, isOn, tag) {
  const sides = new Map();
  for (const cell of rowsOf(mesh.cells, mesh.dim + 1)) {
    for (const side of cell.map((_, i) => cell.toSpliced(i, 1))) {
      if (side.every((v) => isOn(...pointOf(mesh, v)))) sides.set(side.toSorted().join(), side);
    }
  }
  const added = [...sides.values()];
  return {
    ...mesh,
    facets: Int32Array.from([...mesh.facets, ...added.flat()]),
    facetTags: Int32Array.from([...mesh.facetTags, ...added.map(() => tag)]),
  };
}

describe.each([
  { dim: 2, n: 12, fine: 0.04 },
  { dim: 3, n: 4, fine: 0.15 },
])('the domain in $dim D', ({ dim, n, fine }) => {
  const onFloor = (x, y) => [x, y, 0].slice(0, dim);

  describe.each([
    ['refined', fine],
    ['coarsened', 5],
  ])('%s', (_, size) => {
    test('keeps extreme tags', () => {
      const mesh = grid(dim, n, {
        region: ([x]) => (x < 0.5 ? -7 : 2 ** 31 - 1),
        side: ([x, y]) => (x === 0 ? 0 : y === 0 ? -(2 ** 31) : 2 ** 31 - 1),
      });
      expect(sized(mesh, size).report.cellTags.map(({ tag }) => tag)).toEqual([-7, 2 ** 31 - 1]);
    });

    test('keeps the point where two tags meet on a straight side', () => {
      const mesh = grid(dim, n, { side: ([x, y]) => (y === 0 && x < 0.25 ? 1 : 2) });
      expect(hasPoint(sized(mesh, size).mesh, onFloor(0.25, 0))).toBe(true);
    });

    test('keeps a shallow kink', () => {
      const mesh = grid(dim, n, {
        side: () => 1,
        warp: (p) => p.with(1, p[1] * (1 + 1e-5 * Math.min(p[0], 1 - p[0]))),
      });
      expect(hasPoint(sized(mesh, size, {}, { tolerance: 1e-12 }).mesh, onFloor(0.5, 1 + 0.5e-5))).toBe(true);
    });

    test('keeps a notch and a hole', () => {
      const isCut = ([x, y]) => (x > 0.5 && x < 0.75 && y < 0.25) || (x > 0.25 && x < 0.5 && y > 0.5 && y < 0.75);
      const { mesh } = sized(grid(dim, n, { side: () => 1, region: (p) => (isCut(p) ? undefined : 1) }), size);
      expect(hasPoint(mesh, onFloor(0.75, 0.25)) && hasPoint(mesh, onFloor(0.25, 0.75))).toBe(true);
    });

    test('keeps a wedge of 2°', () => {
      const slope = Math.tan(Math.PI / 90);
      const mesh = grid(dim, n, {
        side: () => 1,
        region: ([x, y]) => (y < x ? 1 : undefined),
        warp: (p) => p.with(1, slope * p[1]),
      });
      expect(hasPoint(sized(mesh, size).mesh, onFloor(0, 0))).toBe(true);
    });

    test('keeps an inner line or sheet that ends mid-domain', () => {
      const mesh = withInnerFacets(grid(dim, n), (x, y) => y === 0.5 && x >= 0.25 && x <= 0.75, 8);
      const { simplices } = sized(mesh, size);
      expect(hasPoint(simplices, onFloor(0.75, 0.5))).toBe(true);
      expect(facetsOfTag(simplices, 8).length).not.toBe(facetsOfTag(mesh, 8).length);
    });

    test('keeps three regions that meet, each cell in its own', () => {
      const region = ([x, y]) => (x < 0.5 ? 1 : y < 0.25 ? 2 : 3);
      const { simplices } = sized(grid(dim, n, { region }), size);
      expect(rowsOf(simplices.cells, dim + 1).map((cell) => region(centreOf(simplices, cell)))).toEqual([
        ...simplices.cellTags,
      ]);
    });

    test('keeps separate pieces, and pieces that touch', () => {
      const apart = joined(grid(dim, 2), grid(dim, n, { warp: (p) => p.with(0, p[0] + 2) }));
      expect(hasPoint(sized(apart, size).mesh, onFloor(2, 0))).toBe(true);
      const touching = grid(dim, n, { region: ([x, y]) => (x < 0.5 === y < 0.5 ? 1 : undefined) });
      expect(hasPoint(sized(touching, size).mesh, onFloor(0.5, 0.5))).toBe(true);
    });

    test.each([1e-4, 0])('lets no value leak across a slit %d wide', (width) => {
      const mesh = slitGrid(dim, n);
      mesh.above.forEach(
        (side, v) => (mesh.points[dim * v + 1] += side > 0 && pointOf(mesh, v)[1] === 0.5 ? width : 0),
      );
      const input = dataset(mesh, { metric: () => size });
      input.fields.set('side', { width: 1, tensor: false, values: Float64Array.from(mesh.above) });
      const result = runAdapt(input, { metric: 'metric' });
      const { values } = result.fields.get('side');
      for (const cell of rowsOf(result.mesh.cells.nodes, dim + 1)) {
        const side = Math.sign(centreOf(result.mesh, cell)[1] - 0.5);
        for (const v of cell) if (pointOf(result.mesh, v)[0] <= 0.25) expect(values[v]).toBeCloseTo(side, 9);
      }
    });
  });

  test('a box is coarsened to little more than its corners, also when turned', () => {
    const turn = ([x, y, ...rest]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, ...rest.map((z) => z + 0.3 * x)];
    for (const warp of [undefined, turn])
      expect(countOf(sized(grid(dim, n, { warp }), 5))).toBeLessThanOrEqual(2 ** dim + dim - 2);
  });

  test('unused vertices are left out with a warning', () => {
    const mesh = grid(dim, 3);
    const shifted = {
      ...mesh,
      points: Float64Array.from([...Array(dim).fill(7), ...mesh.points]),
      cells: mesh.cells.map((v) => v + 1),
      facets: mesh.facets.map((v) => v + 1),
    };
    expect(adapted(shifted, { u: (x, y) => x * x + y * y }).codes).toContain('unused-vertices');
  });

  test('clockwise cells come out positive', () => {
    const mesh = grid(dim, n);
    expect(countOf(sized({ ...mesh, points: mesh.points.map((x, at) => (at % dim ? x : -x)) }, fine))).toBeGreaterThan(
      (n + 1) ** dim,
    );
  });

  test('a metric that cannot be met ends in a valid mesh and a warning', () => {
    expect(sized(grid(dim, 3, { warp: (p) => p.with(1, 1e-4 * p[1]) }), 0.2).codes).toContain('metric-not-met');
  });

  test('given corners stay, and are listed again', () => {
    const mesh = grid(dim, n);
    const inner = pointsOf(mesh).findIndex((p) => p.every((x) => x === 0.25));
    const result = sized(mesh, 5, {}, { marks: { corners: Int32Array.of(inner) } });
    expect(Array.from(result.mesh.corners, (v) => pointOf(result.mesh, v))).toEqual([pointOf(mesh, inner)]);
  });
});

describe('tetrahedra', () => {
  test('a thin plate one cell thick is refined along its faces', () => {
    const { report } = sized(grid(3, [4, 4, 1], { warp: ([x, y, z]) => [x, y, 0.01 * z] }), () => [
      100, 0, 100, 0, 0, 1e4,
    ]);
    expect(report.edgeLength.inRange).toBeGreaterThan(0.9);
    expect(report.quality.min).toBeGreaterThan(0.4);
  });

  test('six different tensor entries are each obeyed', () => {
    const [xx, xy, yy, xz, yz, zz] = [90, 35, 40, -20, 12, 60];
    const { simplices } = sized(grid(3, 3), () => [xx, xy, yy, xz, yz, zz]);
    const lengths = rowsOf(simplices.cells, 4).map(([a, b]) => {
      const [x, y, z] = pointOf(simplices, a).map((p, k) => p - pointOf(simplices, b)[k]);
      return Math.sqrt(xx * x * x + yy * y * y + zz * z * z + 2 * (xy * x * y + xz * x * z + yz * y * z));
    });
    expect(lengths.filter((length) => length > 0.7 && length < 1.42).length / lengths.length).toBeGreaterThan(0.97);
  });

  test('a listed line through the volume keeps its course and its tag', () => {
    const mesh = grid(3, 4);
    const along = [0.25, 0.5, 0.75].map((t) =>
      pointsOf(mesh).findIndex(([x, y, z]) => x === t && y === 0.5 && z === 0.5),
    );
    const edges = (nodes) => ({
      kinds: new Uint8Array(2),
      offsets: Int32Array.of(0, 2, 4),
      nodes: Int32Array.from(nodes),
      tags: Int32Array.of(5, 5),
    });
    const result = sized(mesh, 0.125, {}, { marks: { edges: edges([along[0], along[1], along[1], along[2]]) } });
    expect([...result.mesh.edges.tags]).toEqual([5, 5, 5, 5]);
    for (const v of result.mesh.edges.nodes) expect(pointOf(result.mesh, v).slice(1)).toEqual([0.5, 0.5]);
    expect(
      refusal(() => sized(mesh, 1, {}, { marks: { edges: edges([along[0], along[1], along[0], along[2]]) } })),
    ).toMatch(/^stray-edge: Listed edge 1/);
  });
});

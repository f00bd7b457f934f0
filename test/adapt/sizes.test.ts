import { describe, expect, test } from 'vitest';
import { LimitError } from '../../src/errors.js';
import { metricOperation } from '../../src/operations/metric.js';
import { createContext } from '../../src/runtime/context.js';
import { adapted, pointsOf, runAdapt, sized, trueError } from '../support/adapting.js';
import { edgesOf } from '../support/edges.js';
import { dataset, grid } from '../support/grids.js';
import { sampleCells, welded } from '../support/meshes.js';
import { asSimplices, expectValid } from '../support/validity.js';

const fromCentre = (p) => Math.hypot(...p.map((x) => x - 0.5));
const vertexCount = ({ report }) => report.output.vertices;
const diagonal = (sizes) => [sizes[0] ** -2, 0, sizes[1] ** -2, 0, 0, sizes[2] ** -2].slice(0, 3 * (sizes.length - 1));
const predicted = (mesh, metric) =>
  metricOperation.run(dataset(mesh, { metric }), { metric: 'metric' }, createContext()).details;

describe.each([2, 3])('sizes in %iD', (dim) => {
  test('a tiny size at one vertex of a coarse mesh grows linearly, and is counted so', () => {
    const [mesh, least] = [grid(dim, 2), dim === 2 ? 1e-6 : 1e-3];
    const size = (...p) => least + 0.4 * fromCentre(p);
    const result = sized(mesh, size);
    const ratios = edgesOf(result.simplices).map(({ length, middle }) => length / size(...middle));
    expect(Math.min(...ratios)).toBeGreaterThan(0.5);
    expect(Math.max(...ratios)).toBeLessThan(2.2);
    const { predictedVertices, predictedCells } = predicted(mesh, size);
    expect(vertexCount(result) / predictedVertices).toBeCloseTo(1, 0.7);
    expect(result.report.output.cells / predictedCells).toBeCloseTo(1, 0.7);
  });

  test.each([4, 12])('a tiny size at one vertex holds though its neighbours are coarse, with %i boxes a side', (n) => {
    const { simplices, codes } = sized(grid(dim, n), (...p) => (fromCentre(p) < 1e-9 ? 1e-5 : 0.3));
    expect(pointsOf(simplices).filter((p) => fromCentre(p) < 3e-5).length).toBeGreaterThan(dim);
    expect(codes).toEqual([]);
  });

  test('a small size on one line holds all along it', () => {
    const fromLine = (p) => fromCentre(p.slice(1));
    const { simplices } = sized(grid(dim, 10), (...p) => (fromLine(p) < 1e-9 ? 0.01 : 0.3));
    const stations = pointsOf(simplices).flatMap((p) => (fromLine(p) < 0.02 ? Math.floor(39.9 * p[0]) : []));
    expect(new Set(stations).size).toBe(40);
  });

  test('a small size in one box of cells holds there', () => {
    const mesh = grid(dim, 5);
    const inBox = (p) => p.every((x) => Math.abs(x - 0.5) < 0.1);
    const input = dataset(mesh);
    input.cellFields.set('h', {
      width: 1,
      tensor: false,
      values: sampleCells(mesh, (...p) => (inBox(p) ? 0.03 : 0.4)),
    });
    const result = runAdapt(input, { metric: 'h' });
    expectValid(result.mesh, { original: mesh });
    const lengths = edgesOf(asSimplices(result.mesh)).flatMap(({ length, middle }) => (inBox(middle) ? length : []));
    expect(lengths.reduce((a, b) => a + b) / lengths.length / 0.03).toBeCloseTo(1.05, 0.7);
    input.cellFields.get('h').values[7] = -1;
    expect(() => runAdapt(input, { metric: 'h' })).toThrow(/"h".* at cell 7 /);
  });

  test('minSize and maxSize may be fields, and the only other field is adapted to', () => {
    const [least, most] = dim === 2 ? [0.08, 0.03] : [0.2, 0.09];
    const functions = {
      u: (x, y) => Math.exp(-8 * y),
      low: (x) => (x > 0.55 ? least : 1e-3),
      high: (x) => (x < 0.35 ? most : 1),
    };
    const { simplices, codes } = adapted(grid(dim, 10), functions, { minSize: 'low', maxSize: 'high', vertices: 1500 });
    const lengths = (where) => edgesOf(simplices).flatMap(({ length, middle }) => (where(middle[0]) ? length : []));
    expect(Math.max(...lengths((x) => x < 0.15))).toBeLessThan(2 * most);
    expect(Math.min(...lengths((x) => x > 0.7))).toBeGreaterThan(least / 2);
    expect(codes).toEqual([]);
    expect(() => adapted(grid(dim, 2), functions, { minSize: 'high', maxSize: 'low' })).toThrow(/at vertex 0/);
    expect(() => adapted(grid(dim, 2), { h: (x) => x }, { maxSize: 'h' })).toThrow(/"h".* is 0 at vertex 0/);
  });

  test('the sizes of one region hold under a tolerance', () => {
    const [mesh, minSize] = [grid(dim, 8, { region: ([x]) => (x < 0.5 ? 1 : 2) }), dim === 2 ? 0.05 : 0.15];
    const localSizes = [{ cellTag: 1, minSize }];
    const { simplices } = adapted(mesh, { u: (x, y) => y ** 3 }, { localSizes, gradientTolerance: minSize });
    const shortest = (where) =>
      Math.min(...edgesOf(simplices).flatMap(({ length, middle }) => (where(middle[0]) ? length : [])));
    expect(shortest((x) => x < 0.4)).toBeGreaterThan(minSize / 2);
    expect(shortest((x) => x > 0.7)).toBeLessThan(minSize / 2);
  });

  test.each([{ gradientTolerance: 0.2 }, { tolerance: 1e-4 }, { norm: 'Linf', tolerance: 1e-3 }])(
    'minSize holds under %o',
    (goal) => {
      const minSize = dim === 2 ? 0.03 : 0.12;
      const u = (x, y) => Math.tanh(15 * (x - 0.5 - 0.15 * Math.sin(5 * y)));
      const { simplices, codes } = adapted(grid(dim, dim === 2 ? 20 : 8), { u }, { minSize, ...goal });
      // Tetrahedra that fit any metric have a few edges of half its size.
      const least = (dim === 2 ? 0.5 : 0.45) * minSize;
      expect(Math.min(...edgesOf(simplices).map(({ length }) => length))).toBeGreaterThan(least);
      expect(codes).toContain('tolerance-not-met');
    },
  );

  test.each([[0.002, 1000, 1000], ...(dim === 3 ? [[0.04, 0.04, 1000]] : [])])(
    'cells that would be longer than the domain are counted by its boundary: %d, %d, %d',
    (...sizes) => {
      const [mesh, metric] = [grid(dim, 2), () => diagonal(sizes.slice(0, dim))];
      const { predictedVertices, predictedCells } = predicted(mesh, metric);
      const { vertices, cells } = sized(mesh, metric).report.output;
      expect([vertices / predictedVertices, cells / predictedCells]).toEqual([0, 1].map(() => expect.closeTo(1, 0.4)));
      expect(() => sized(mesh, metric, {}, { limits: { maxOutputCells: cells - 1 } })).toThrow(LimitError);
    },
  );
});

test('every count is met on a jump, where gradation makes the predicted count uneven', () => {
  for (const vertices of [1000, 1800, 2000, 2200]) {
    const result = adapted(grid(2, 24), { u: (x, y) => +(x + 0.3 * y > 0.55) }, { vertices });
    expect(result.codes).not.toContain('vertex-target-unreachable');
    expect(Math.abs(vertexCount(result) / vertices - 1)).toBeLessThan(0.03);
  }
});

describe('beside a curved wall', () => {
  const LOOSE = { tolerance: 0.1 };
  const polar = (r, turn) => [r * Math.cos(2 * Math.PI * (turn % 1)), r * Math.sin(2 * Math.PI * (turn % 1))];
  const ring = (layers, sides, height = (t) => t) =>
    welded(grid(2, [layers, sides], { warp: ([t, turn]) => polar(1 + height(t), turn) }));

  test('sizes grow across the long cells of a stretched grid', () => {
    // The wall's edges are 0.02 long. Growing by ln 1.3 of the distance, they are over 0.25 at a radius of 2.
    const mesh = ring(4, 200, (t) => 30 * t ** 3);
    const options = { boundary: 'smooth', hausdorff: 3.5e-5, gradation: 1.3, maxAspect: 1, vertices: 5000 };
    const { codes, simplices } = adapted(mesh, { u: (x, y) => x * x + y * y }, options, LOOSE);
    expect(codes).toEqual([]);
    const between = pointsOf(simplices).filter((p) => Math.abs(Math.hypot(...p) - 3) < 1);
    expect(between.length).toBeLessThan(400);
  });

  test('a wall that takes more than the count does not empty the inside', () => {
    const [mesh, u] = [ring(2, 40), (x, y) => x * x + y * y];
    const run = (hausdorffDistance) =>
      adapted(mesh, { u }, { boundary: 'smooth', hausdorffDistance, vertices: 400 }, LOOSE);
    const [loose, tight] = [run(1e-2), run(5e-5)];
    expect([loose.codes, tight.codes]).toEqual([[], ['vertex-target-unreachable']]);
    expect(trueError(tight.simplices, u).L2).toBeLessThan(2 * trueError(loose.simplices, u).L2);
  });
});

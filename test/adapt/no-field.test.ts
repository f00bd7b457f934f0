import { describe, expect, test } from 'vitest';
import { metricOperation } from '../../src/operations/metric.js';
import { createContext } from '../../src/runtime/context.js';
import { adapted, sized } from '../support/adapting.js';
import { edgesOf } from '../support/edges.js';
import { dataset, grid } from '../support/grids.js';
import { shake } from '../support/meshes.js';
import { sizesAt } from '../support/tensors.js';

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const meanLength = (mesh, where = () => true) =>
  mean(edgesOf(mesh).flatMap(({ length, middle }) => (where(middle) ? length : [])));
/** The spread of the edges' lengths, over their mean. */
function spread(mesh) {
  const lengths = edgesOf(mesh).map(({ length }) => length);
  return Math.sqrt(mean(lengths.map((length) => (length / mean(lengths) - 1) ** 2)));
}

describe.each([2, 3])('with no field, in %iD', (dim) => {
  const n = dim === 2 ? 20 : 7;

  test('`size` gives edges of that length, and carries the fields', () => {
    const { simplices, fields, codes } = adapted(grid(dim, 2), { u: (x) => x }, { size: 1 / n });
    expect(meanLength(simplices) * n).toBeCloseTo(1, 1);
    expect(fields.get('u').values[20]).toBeCloseTo(simplices.points[20 * dim], 12);
    expect(codes).toEqual([]);
  });

  test('a shaken grid keeps its count and gets even edges', () => {
    const mesh = grid(dim, n, { warp: shake(n, 1) });
    const { simplices, report, codes } = adapted(mesh, {});
    expect(report.output.vertices / report.input.vertices).toBeCloseTo(1, 1.3);
    expect(spread(simplices)).toBeLessThan(0.75 * spread(mesh));
    expect(codes).toEqual([]);
  });

  test('graded sizes last for many cycles', () => {
    const first = sized(grid(dim, 2), (x) => (0.5 + 2 * x) / n).simplices;
    let mesh = first;
    for (let cycle = 0; cycle < 6; cycle++) mesh = adapted(mesh, { u: (x) => x * x }, { keepSizes: true }).simplices;
    expect(mesh.points.length / first.points.length).toBeCloseTo(1, 1);
    for (const where of [([x]) => x < 0.2, ([x]) => x > 0.6])
      expect(meanLength(mesh, where) / meanLength(first, where)).toBeCloseTo(1, 0.6);
  });

  test('a stretched grid implies a stretched metric, and a square one does not', () => {
    const aspect = (height) => {
      const mesh = grid(dim, 6, { warp: (p) => p.with(1, height * p[1]) });
      const { fields, details } = metricOperation.run(dataset(mesh), {}, createContext());
      expect(details.predictedVertices / 7 ** dim).toBeCloseTo(1, 2);
      const sizes = sizesAt(dim, fields.get('metric').values, 20);
      return sizes.at(-1) / sizes[0];
    };
    expect(aspect(1)).toBeCloseTo(1, 9);
    // The diagonals of the boxes make the longest size √(4/3) of a side in 2D, and √2 in 3D.
    expect(aspect(1e-3) / 1e3).toBeCloseTo(Math.sqrt(dim === 2 ? 4 / 3 : 2), 0.4);
  });
});

test('the count settles on a curved wall', () => {
  const warp = ([t, turn, z]) => [...[Math.cos, Math.sin].map((f) => (1 + t) * f((turn * Math.PI) / 2)), z];
  let mesh = grid(3, 4, { warp });
  const counts = Array.from({ length: 8 }, () => {
    mesh = adapted(mesh, {}, { boundary: 'smooth' }, { tolerance: 0.1 }).simplices;
    return mesh.points.length / 3;
  });
  expect(counts[7]).toBeLessThan(1.3 * counts[1]);
});

test('`vertices` scales the sizes that the mesh has', () => {
  expect(adapted(grid(2, 10), {}, { vertices: 1000 }).report.output.vertices / 1000).toBeCloseTo(1, 1.3);
});

test.each([
  [{ size: 0.1, vertices: 100 }, /`size` or `vertices`/],
  [{ keepSizes: true, tolerance: 1 }, /`keepSizes` or `tolerance`/],
  [{ tolerance: 1 }, /no field/],
  [{ norm: 'H1' }, /no field/],
])('%o is refused', (options, message) => {
  expect(() => adapted(grid(2, 2), {}, options)).toThrow(message);
});

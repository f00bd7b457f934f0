import { describe, expect, test } from 'vitest';
import { KIND, uniformElements } from '../../src/mesh/elements.js';
import { adapted, rowsOf, runAdapt } from '../support/adapting.js';
import { centreOf, dataset, grid, sample } from '../support/grids.js';
import { errorByQuadrature } from '../support/quadrature.js';
import { asSimplices } from '../support/validity.js';

const VTK_EDGES = [
  [0, 1],
  [1, 2],
  [0, 2],
  [0, 3],
  [1, 3],
  [2, 3],
];

/** The mesh with quadratic cells, and u at all their nodes. */
function quadraticDataset(simplices, u) {
  const { dim } = simplices,
    points = [...simplices.points],
    middles = new Map();
  const nodes = rowsOf(simplices.cells, dim + 1).flatMap((corners) => [
    ...corners,
    ...VTK_EDGES.slice(0, 3 * (dim - 1)).map((ends) => {
      const edge = ends.map((i) => corners[i]).sort((a, b) => a - b);
      if (!middles.has(edge.join())) middles.set(edge.join(), points.push(...centreOf(simplices, edge)) / dim - 1);
      return middles.get(edge.join());
    }),
  ]);
  const { mesh } = dataset(simplices);
  mesh.points = Float64Array.from(points);
  mesh.cells = uniformElements(
    dim === 2 ? KIND.triangle6 : KIND.tetrahedron10,
    Int32Array.from(nodes),
    simplices.cellTags,
  );
  return {
    mesh,
    fields: new Map([['u', { width: 1, values: sample(mesh, u), tensor: false }]]),
    cellFields: new Map(),
  };
}

function cycled(start, u, options, rounds) {
  let result = { simplices: start };
  for (let round = 0; round < rounds; round++) {
    const { mesh, report } = runAdapt(quadraticDataset(result.simplices, u), options);
    result = { simplices: asSimplices(mesh), report };
  }
  return { ...result, truth: errorByQuadrature(result.simplices, u, { order: 2 }) };
}

describe.each([2, 3])('for quadratic elements in %dD', (dim) => {
  const cubic = (x, y, z = 0) => x ** 3 - 2 * x * y * y + 0.5 * y ** 3 + z * (x * y + z * z) + 40 * x * x;

  test('the estimate is exact for a cubic, with or without values in the middles of the edges', () => {
    const mesh = grid(dim, 4, { region: ([x]) => (x < 2 ? 1 : 2), warp: ([x, y, ...z]) => [x + 0.3 * y * y, y, ...z] });
    for (const input of [quadraticDataset(mesh, cubic), dataset(mesh, { u: cubic })]) {
      const result = runAdapt(input, { elementOrder: 2 });
      const [before, after] = [mesh, asSimplices(result.mesh)].map((cells) =>
        errorByQuadrature(cells, cubic, { order: 2 }),
      );
      for (const norm of ['L2', 'H1']) {
        expect(result.report.error[norm].before / before[norm]).toBeCloseTo(1, 2);
        expect(result.report.error[norm].after / after[norm]).toBeCloseTo(1, 2);
      }
    }
  });

  test('the mesh has less of their error than one for linear elements', () => {
    const u = (x, y, z = 0) => 3 * (x * x + y * y + z * z) + Math.tanh(6 * (x - 0.5 + 0.3 * y * y));
    const [linear, quadratic] = [1, 2].map((elementOrder) =>
      cycled(grid(dim, dim === 2 ? 12 : 6), u, { elementOrder, vertices: 400 }, dim === 2 ? 3 : 2),
    );
    expect(quadratic.truth.L2).toBeLessThan(0.8 * linear.truth.L2);
    expect(Math.abs(quadratic.report.error.after / quadratic.truth.L2 - 1)).toBeLessThan(0.35);
  });
});

test.each([
  ['L2', 1e-4],
  ['H1', 0.01],
  ['Linf', 1e-3],
])('a tolerance on their %s error holds, with little to spare', (norm, tolerance) => {
  const u = (x, y) => Math.tanh(8 * (y - 0.3 - 0.4 * x * x));
  const { report, truth } = cycled(grid(2, 12), u, { elementOrder: 2, norm, tolerance }, 4);
  expect(report.tolerance.met).toBe(true);
  expect(truth[norm] / tolerance).toBeLessThan(1.3);
  expect(truth[norm] / tolerance).toBeGreaterThan(0.4);
});

test('a quadratic field shapes nothing, and a supplied Hessian is refused', () => {
  expect(adapted(grid(2, 6), { u: (x, y) => x * x + 3 * y * y }, { elementOrder: 2 }).codes).toContain('flat-field');
  expect(() => adapted(grid(2, 6), { h: () => [1, 0, 1] }, { elementOrder: 2, hessian: 'h' })).toThrow(
    /third derivatives/,
  );
});

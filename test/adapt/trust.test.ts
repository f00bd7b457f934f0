// The estimate on fields that are not smooth at the scale of a cell, judged by quadrature.
import { describe, expect, test } from 'vitest';
import { adapted, rowsOf, runAdapt } from '../support/adapting.js';
import { centreOf, dataset, grid } from '../support/grids.js';
import { errorByQuadrature } from '../support/quadrature.js';
import { asSimplices } from '../support/validity.js';

const across = (x, y) => x + 0.37 * y - 0.683;
const radius = (...p) => Math.hypot(...p.map((x) => x - 0.47));

/** Each cycle's report, with the true error over the tolerance. */
function cycles(start, u, options, count) {
  const kind = options.gradientTolerance ? 'gradient' : (options.norm ?? 'L2');
  let mesh = start;
  return Array.from({ length: count }, () => {
    const { report, warnings, ...result } = runAdapt(dataset(mesh, { u }), options);
    mesh = asSimplices(result.mesh);
    const share = errorByQuadrature(mesh, u)[kind] / (options.tolerance ?? options.gradientTolerance);
    return { share, warnings, vertices: report.output.vertices, error: report.error, ...report.tolerance };
  });
}

test.each([
  ['a kink in Linf', 2, (x, y) => Math.abs(across(x, y)), { norm: 'Linf', tolerance: 0.002 }],
  ['a curved kink in Linf', 2, (x, y) => Math.abs(radius(x, y) - 0.3), { norm: 'Linf', tolerance: 0.004 }],
  ['a curved jump in L2', 2, (x, y) => Number(radius(x, y) < 0.3), { tolerance: 0.03 }],
  ['a barely resolved front in 3D', 3, (...p) => Math.tanh(15 * (radius(...p) - 0.3)), { tolerance: 0.02 }],
])('the tolerance on %s is met by the sixth cycle, and not claimed before', (_, dim, u, options) => {
  const results = cycles(grid(dim, dim === 2 ? 20 : 8), u, options, 6);
  for (const { met, share } of results.slice(2)) expect(met ? share : 0).toBeLessThan(1.3);
  expect(results[5].met).toBe(true);
  expect(results[5].share).toBeGreaterThan(0.4);
});

test.each([
  ['jump', (x, y) => Number(across(x, y) > 0), { norm: 'Linf', tolerance: 0.01 }],
  ['jump', (x, y) => Math.sin(3 * x + y) + 0.2 * Number(across(x, y) > 0), { norm: 'Linf', tolerance: 0.01 }],
  ['kink', (x, y) => Math.abs(across(x, y)), { gradientTolerance: 0.3 }],
])(
  'a tolerance that a %s rules out is not claimed, has its place named, and spends a bounded count',
  (reason, u, options) => {
    for (const { met, misses, vertices, warnings } of cycles(grid(2, 20), u, options, 6).slice(2)) {
      expect([met, misses[0].reason]).toEqual([false, reason]);
      expect(Math.abs(across(...misses[0].point))).toBeLessThan(0.05);
      expect(vertices).toBeLessThan(4000);
      expect(warnings.find(({ code }) => code === 'tolerance-not-met').message).toMatch(/largest at \(.+, .+\)/);
    }
  },
);

test('a peak that the new mesh steps over is found by the values at the old vertices', () => {
  const u = (x, y) => Math.exp(-((radius(x, y) / 0.03) ** 2));
  const { simplices, report } = adapted(grid(2, 80), { u }, { minSize: 0.3, vertices: 12 });
  expect(report.error.Linf.after).toBeGreaterThan(0.7 * errorByQuadrature(simplices, u).Linf);
  expect(report.error.L2.after).toBeLessThan(1);
});

test.each([
  ['so small that their squares are subnormal', 1e-155, 1e-155],
  ['so large that their squares overflow', 1e170, Number.MAX_VALUE],
])('values %s give a finite report', (_, size, most) => {
  const { error } = runAdapt(dataset(grid(3, 5), { u: (...p) => size * radius(...p) ** 2 }), {}).report;
  for (const norm of ['L2', 'H1', 'Linf', 'gradient']) expect(error[norm].after).toBeLessThanOrEqual(most);
  expect(error.Linf.after).toBeLessThan(0.1 * size);
});

test('no estimate passes the range of the field', () => {
  const ring = grid(2, [12, 16], {
    warp: ([s, t]) => [Math.cos(3 * t), Math.sin(3 * t)].map((x) => x * (1 + 1e-5 * (2 ** (12 * s) - 1))),
  });
  const { error } = runAdapt(dataset(ring, { u: (x, y) => Math.tanh((Math.hypot(x, y) - 1) / 1e-4) }), {}).report;
  expect(Math.max(error.Linf.before, error.Linf.after)).toBeLessThan(1 + 1e-9);
});

test.each(['L2', 'H1', 'Linf'])('the last stage never raises the %s estimate', (norm) => {
  const u = (...p) => Math.tanh(15 * (radius(...p) - 0.3));
  const [on, off] = [true, false].map(
    (minimiseError) =>
      adapted(grid(3, 6), { u }, { norm, vertices: 400, conditioning: 1, minimiseError }).report.error.after,
  );
  expect(on).toBeLessThanOrEqual(off);
});

test('in a 3D layer under H1, rounder cells than the default give no less error', () => {
  const u = (x, y, z) => Math.exp(-100 * x) * Math.sin(Math.PI * y) * Math.sin(Math.PI * z);
  const [byDefault, rounder] = [0, 0.15].map((conditioning) => {
    let mesh = grid(3, 8);
    for (let cycle = 0; cycle < 4; cycle++)
      mesh = asSimplices(runAdapt(dataset(mesh, { u }), { norm: 'H1', vertices: 1000, conditioning }).mesh);
    return errorByQuadrature(mesh, u).H1;
  });
  expect(byDefault).toBeLessThan(rounder);
});

describe.each([2, 3])('between two regions in %dD', (dim) => {
  const mesh = grid(dim, dim === 2 ? 20 : 6, { region: ([x]) => (x < 0.5 ? 1 : 2) });
  const smooth = (x, y, z = 0) => 0.2 * Math.sin(3 * y + z) * Math.cos(2 * x);

  test('a gradient that jumps on the border costs no vertices, and no error is claimed for it', () => {
    const kinked = (x, ...rest) => smooth(x, ...rest) + 10 * Math.min(x, 0.5);
    const [plain, withKink] = [smooth, kinked].map((u) => {
      const { simplices, report } = adapted(mesh, { u }, { norm: 'H1' });
      return { estimate: report.error.after, truth: errorByQuadrature(simplices, u).H1 };
    });
    expect(withKink.truth / plain.truth).toBeLessThan(1.05);
    expect(Math.abs(withKink.estimate / withKink.truth - 1)).toBeLessThan(0.3);
  });

  test.each(['cellFields', 'fields'])('a diffusion in %s that jumps there is not averaged', (set) => {
    const conductivity = (x) => (x < 0.5 ? 1 : 1000),
      u = (x, y) => (Math.sin(5 * (x - 0.5)) * Math.exp(y)) / conductivity(x);
    const input = dataset(mesh, { u, k: conductivity });
    if (set === 'cellFields') {
      const values = Float64Array.from(rowsOf(mesh.cells, dim + 1), (cell) => conductivity(centreOf(mesh, cell)[0]));
      input.fields.delete('k');
      input.cellFields.set('k', { width: 1, values, tensor: false });
    }
    const result = runAdapt(input, { norm: 'energy', diffusion: 'k' });
    const truth = (cells) => errorByQuadrature(cells, u, { density: conductivity }).H1;
    expect(Math.abs(result.report.error.before / truth(mesh) - 1)).toBeLessThan(0.3);
    expect(Math.abs(result.report.error.after / truth(asSimplices(result.mesh)) - 1)).toBeLessThan(0.3);
  });
});

test('a field at the centres of the cells gives as good a mesh as one at the vertices', () => {
  const u = (x, y) => Math.tanh(12 * (x - 0.55 + 0.15 * Math.sin(5 * y))) + x + 2 * y;
  const [nodal, centred] = [false, true].map((onCells) => {
    let mesh = grid(2, 22);
    for (let cycle = 0; cycle < 3; cycle++) {
      const input = dataset(mesh, onCells ? {} : { u });
      const values = Float64Array.from(rowsOf(mesh.cells, 3), (cell) => u(...centreOf(mesh, cell)));
      if (onCells) input.cellFields.set('u', { width: 1, values, tensor: false });
      mesh = asSimplices(runAdapt(input, { vertices: 800 }).mesh);
    }
    return errorByQuadrature(mesh, u).L2;
  });
  expect(centred).toBeLessThan(1.25 * nodal);
});

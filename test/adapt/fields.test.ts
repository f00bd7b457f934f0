import { describe, expect, test } from 'vitest';
import { adapted, pointsOf, runAdapt, sized } from '../support/adapting.js';
import { dataset, grid } from '../support/grids.js';
import { integral, refusal, sampleCells } from '../support/meshes.js';

const bump = (x, y, z = 0.5) => Math.exp(-20 * ((x - 0.4) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2));

describe.each([
  { dim: 2, n: 12, vertices: 600, slack: 0.03 },
  { dim: 3, n: 5, vertices: 500, slack: 0.05 },
])('adapting to a field in $dim D', ({ dim, n, vertices, slack }) => {
  const box = grid(dim, n);
  const expectCount = ({ report }) =>
    expect(Math.abs(report.output.vertices / vertices - 1)).toBeLessThanOrEqual(slack);

  test.each(
    Object.entries({
      constant: () => 3,
      linear: (x, y) => 2 * x - y,
      'rank-one': (x, y) => (x + 0.3 * y) ** 2,
      step: (x, y) => (x + 0.2 * y > 0.55 ? 1 : 0),
      offset: (...p) => 1e9 + bump(...p),
      vector: (...p) => [bump(...p), p[0] * p[1]],
    }),
  )('a %s field gives a valid mesh of the size asked for', (_, u) => expectCount(adapted(box, { u }, { vertices })));

  test.each([
    [1e-9, 0],
    [1e9, 0],
    [1, 1e6],
  ])('coordinates times %d plus %d give as good a mesh', (scale, shift) => {
    const moved = grid(dim, n, { warp: (p) => p.map((x) => scale * x + shift) });
    const result = adapted(moved, { u: (...p) => bump(...p.map((x) => (x - shift) / scale)) }, { vertices });
    expectCount(result);
    const { after } = adapted(box, { u: bump }, { vertices }).report.error;
    expect(result.report.error.after / scale ** (dim / 2) / after).toBeCloseTo(1, 0.7);
  });

  test.each([
    { maxSize: dim === 2 ? 0.06 : 0.25 },
    { minSize: dim === 2 ? 0.03 : 0.12 },
    { gradation: 1.1 },
    { maxAspect: 1 },
  ])('the count is met when %j bites', (limit) =>
    expectCount(adapted(box, { u: (x, y) => Math.tanh(20 * (x - 0.3 - 0.3 * y)) }, { vertices, ...limit })),
  );

  test('a count that cannot be met gets a warning that says why', () => {
    const { warnings } = adapted(box, { u: bump }, { vertices: 10, maxSize: 0.2 });
    expect(warnings).toContainEqual({ code: 'vertex-target-unreachable', message: expect.stringContaining('maxSize') });
  });

  test('the same input gives the same bytes', () => {
    const [one, other] = [1, 2].map(() => adapted(box, { u: bump }, { vertices }));
    expect(one.mesh).toEqual(other.mesh);
    expect(one.report).toEqual(other.report);
  });

  test('all fields are carried: linear ones exactly, cell fields with their integral', () => {
    const input = dataset(box, { u: bump, flow: (x, y) => [1 + x, x - 2 * y] });
    const density = sampleCells(box, (x, y) => 1 + x * y);
    input.cellFields.set('density', { width: 1, values: density, tensor: false });
    const { mesh, fields, cellFields } = runAdapt(input, { field: 'u', vertices });
    pointsOf(mesh).forEach(([x, y], v) => expect(fields.get('flow').values[2 * v + 1]).toBeCloseTo(x - 2 * y, 12));
    const after = { ...mesh, cells: mesh.cells.nodes, cellTags: mesh.cells.tags };
    expect(integral(after, cellFields.get('density').values, { perCell: true })).toBeCloseTo(
      integral(box, density, { perCell: true }),
      12,
    );
  });

  test('a mesh that would be too large is refused before it is made', () => {
    expect(refusal(() => sized(box, 1e-5))).toMatch(/^output-too-large: .*20000000/);
  });

  test('a spent time budget gives a valid mesh and a warning', () => {
    expect(sized(box, 0.05, {}, { deadline: 0 }).codes).toContain('time-budget');
  });
});

test('no edge is much longer than maxSize, after the error stage too', () => {
  const { simplices } = adapted(grid(2, 12), { u: (x) => Math.tanh(20 * (x - 0.4)) }, { vertices: 800, maxSize: 0.08 });
  const points = pointsOf(simplices);
  const lengths = Array.from(simplices.cells, (v, at) => {
    const w = simplices.cells[at % 3 === 2 ? at - 2 : at + 1];
    return Math.hypot(points[v][0] - points[w][0], points[v][1] - points[w][1]);
  });
  expect(Math.max(...lengths)).toBeLessThan(1.5 * 0.08);
});

test.each([6, 10, 30])('a target of %d vertices is met to within two', (vertices) => {
  expect(
    Math.abs(sized(grid(2, 20), (_, y) => 0.01 + 0.1 * y, { vertices }).report.output.vertices - vertices),
  ).toBeLessThanOrEqual(2);
});

test('the faint tail of a smooth bump is not taken for noise', () => {
  expect(adapted(grid(2, 30), { u: (x, y) => Math.exp(-400 * ((x - 0.3) ** 2 + (y - 0.3) ** 2)) }).codes).not.toContain(
    'noisy-field',
  );
});

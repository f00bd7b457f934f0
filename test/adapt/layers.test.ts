import { describe, expect, test } from 'vitest';
import { adapt } from '../../src/index.js';
import {
  airfoilGrid,
  expectFirstHeights,
  expectSound,
  facetsOf,
  firstRow,
  levels,
  sizeOfTag,
  stacked,
} from '../support/layers.js';
import { seededRandom } from '../support/random.js';

const FIRST = 1e-4,
  ROWS = 7;
const HEIGHTS = levels(FIRST, 2, ROWS, 0.2, 1);
const front = ([x]) => Math.tanh(20 * (x - 0.43));
const codes = ({ report }) => report.warnings.map(({ code }) => code);
const floorOf = (dim) => (dim === 2 ? 12 : 6);

function cycles(mesh, count, options, functions = { u: front }) {
  let result = { mesh };
  for (let cycle = 0; cycle < count; cycle++) {
    const fields = Object.fromEntries(Object.entries(functions).map(([name, f]) => [name, result.mesh.points.map(f)]));
    result = adapt({ mesh: result.mesh, fields, options: { field: 'u', ...options } }, { threads: 1 });
    expectSound(result.mesh);
  }
  return result;
}

/** The largest error of the front at the middles of the wall's edges. */
const wallError = (mesh) =>
  Math.max(
    ...facetsOf(mesh, 1).flatMap((facet) =>
      facet.map((v, i) => {
        const [a, b] = [mesh.points[v], mesh.points[facet[(i + 1) % facet.length]]];
        return Math.abs(front([(a[0] + b[0]) / 2]) - (front(a) + front(b)) / 2);
      }),
    ),
  );

describe.each([2, 3])('a layer between flat sides in %dD', (dim) => {
  const vertices = dim === 2 ? 500 : 1500,
    mesh = stacked(dim, floorOf(dim), HEIGHTS, ROWS);
  const height = (point) => point[dim - 1];

  test('adapts along the wall, and keeps its rows, its cells and every tag', () => {
    const linear = ([x, y, z = 0]) => 1 + x - 2 * y + 3 * z;
    const result = cycles(mesh, 2, { layers: 'adapt', vertices }, { u: front, linear });
    expectFirstHeights(result.mesh, 1, FIRST, 1 + 1e-6);
    expect(result.mesh.cells.filter(({ length }) => length === 2 * dim)).toHaveLength(
      ROWS * facetsOf(result.mesh, 1).length,
    );
    expect(wallError(result.mesh)).toBeLessThan(wallError(mesh) / 3);
    expect(result.mesh.points.length / vertices).toBeCloseTo(1, 1);
    for (let tag = 1; tag <= 2 * dim; tag++) expect(sizeOfTag(result.mesh, tag)).toBeCloseTo(1, 10);
    result.mesh.points.forEach((point, v) => expect(result.fields.linear[v]).toBeCloseTo(linear(point), 10));
    expect(result.report.layers).toMatchObject([{ tag: 1, before: { count: ROWS }, after: { count: ROWS } }]);
    expect(codes(result)).toEqual([]);
  });

  test('is recognised when it is split into simplices, and stays so', () => {
    const result = cycles(stacked(dim, floorOf(dim), HEIGHTS, 0), 2, { layers: 'adapt', vertices });
    expectFirstHeights(result.mesh, 1, FIRST, 1 + 1e-6);
    expect(result.mesh.cells.every(({ length }) => length === dim + 1)).toBe(true);
    expect(result.report.layers[0].after.count).toBeGreaterThanOrEqual(ROWS);
  });

  test('is lost by default, which a warning says', () => {
    const { report } = cycles(mesh, 1, { vertices });
    expect(report.warnings.find(({ code }) => code === 'layer-lost').message).toMatch(/wall 1 .* `layers` to `adapt`/);
    expect(report.layers[0].before.firstHeight.median).toBeCloseTo(FIRST, 12);
    expect(report.layers[0].after.count).toBe(0);
  });

  test('keeps a region of its own, and a cell field that is constant on each row', () => {
    const middle = (of, cell) =>
      (Math.min(...cell.map((v) => height(of.points[v]))) + Math.max(...cell.map((v) => height(of.points[v])))) / 2;
    const cellTags = mesh.cells.map(({ length }) => (length === 2 * dim ? 5 : 9));
    const cellFields = { level: mesh.cells.map((cell) => middle(mesh, cell)) };
    const result = adapt({
      mesh: { ...mesh, cellTags },
      fields: { u: mesh.points.map(front) },
      cellFields,
      options: { field: 'u', layers: 'adapt', vertices },
    });
    expectSound(result.mesh);
    expect(result.report.layers[0].after.count).toBe(ROWS);
    result.mesh.cells.forEach((cell, k) => {
      expect(result.mesh.cellTags[k]).toBe(cell.length === 2 * dim ? 5 : 9);
      if (cell.length === 2 * dim) expect(result.cellFields.level[k] / middle(result.mesh, cell)).toBeCloseTo(1, 6);
    });
  });

  test('stays periodic', () => {
    const { mesh: adapted } = cycles(
      mesh,
      2,
      { layers: 'adapt', vertices, periodic: [[3, 4]] },
      { u: ([x]) => Math.exp(3 * Math.cos(2 * Math.PI * x)) },
    );
    const side = (tag) =>
      [...new Set(facetsOf(adapted, tag).flat())]
        .map((v) =>
          adapted.points[v]
            .slice(1)
            .map((x) => Math.round(1e10 * x))
            .join(),
        )
        .sort();
    expect(side(3)).toEqual(side(4));
    expectFirstHeights(adapted, 1, FIRST);
  });

  test('on a curved wall carries a steep profile at its own heights', () => {
    const bent = ([x, ...rest]) => {
      const radius = 1 + rest.at(-1),
        angle = 1.2 * x;
      return [radius * Math.sin(angle), ...rest.slice(0, -1), radius * Math.cos(angle)];
    };
    const above = (point) => Math.hypot(point[0], height(point)) - 1,
      profile = (point) => Math.log1p(Math.max(0, above(point)) / FIRST);
    const result = cycles(
      stacked(dim, floorOf(dim), HEIGHTS, ROWS, bent),
      1,
      { layers: 'adapt', boundary: 'smooth', vertices },
      { u: front, profile },
    );
    expectFirstHeights(result.mesh, 1, FIRST, 1.02);
    for (const v of new Set(result.mesh.cells.filter(({ length }) => length === 2 * dim).flat())) {
      expect(Math.abs(result.fields.profile[v] - profile(result.mesh.points[v]))).toBeLessThan(0.03);
    }
  });
});

describe.each([2, 3])('wallSpacing in %dD', (dim) => {
  const bare = stacked(dim, floorOf(dim), [0, 0.2, 0.4, 0.6, 0.8, 1], 0),
    vertices = dim === 2 ? 600 : 2500;
  const spacing = (tag) => ({ tag, height: 1e-3, growth: 1.5, count: 6 });

  test('builds the rows that it is told', () => {
    const { mesh } = cycles(bare, 1, { layers: 'adapt', wallSpacing: [spacing(1)], vertices });
    const heights = new Set(
      mesh.cells
        .filter(({ length }) => length === 2 * dim)
        .flat()
        .map((v) => mesh.points[v][dim - 1].toFixed(9)),
    );
    expect([...heights].sort()).toEqual([0, 1, 2, 3, 4, 5, 6].map((row) => (2e-3 * (1.5 ** row - 1)).toFixed(9)));
  });

  test('gives simplices by default, and changes a layer that is there', () => {
    const { mesh } = cycles(stacked(dim, floorOf(dim), HEIGHTS, ROWS), 1, {
      wallSpacing: [{ tag: 1, height: 5e-4 }],
      vertices,
    });
    expect(mesh.cells.every(({ length }) => length === dim + 1)).toBe(true);
    expectFirstHeights(mesh, 1, 5e-4, 1 + 1e-6);
  });

  test('keeps the first height into a corner between two walls', () => {
    const result = cycles(bare, 2, { layers: 'adapt', wallSpacing: [spacing(1), spacing(3)], vertices });
    for (const tag of [1, 3]) expectFirstHeights(result.mesh, tag, 1e-3);
  });

  test('shortens the columns in a gap', () => {
    const narrowing = (point) => point.with(dim - 1, point[dim - 1] * (0.02 + 0.3 * point[0]));
    const walls = [1, 2].map((tag) => ({ tag, height: 5e-4, growth: 2, count: 6 }));
    const result = cycles(stacked(dim, floorOf(dim), [0, 0.5, 1], 0, narrowing), 2, {
      layers: 'adapt',
      wallSpacing: walls,
      vertices,
    });
    for (const tag of [1, 2]) expectFirstHeights(result.mesh, tag, 5e-4);
  });

  test('tapers off where its wall goes on under another tag', () => {
    const facetTags = bare.facetTags.map((tag, k) =>
      tag === 1 && bare.facets[k].every((v) => bare.points[v][0] <= 0.5) ? 7 : tag,
    );
    const { mesh } = cycles(
      cycles({ ...bare, facetTags }, 1, { layers: 'adapt', wallSpacing: [spacing(1)], vertices }).mesh,
      1,
      { layers: 'adapt', vertices },
    );
    expectFirstHeights(mesh, 1, 1e-3);
    expect(firstRow(mesh, 1).every(({ nodes }) => nodes === 2 * dim)).toBe(true);
    for (const tag of [1, 7]) expect(sizeOfTag(mesh, tag)).toBeCloseTo(0.5, 10);
  });

  test.each([1, 2, 3, 4])('on random walls of a wavy box leaves a sound mesh of the same extent (seed %d)', (seed) => {
    const random = seededRandom(seed),
      [amplitude, phase] = [0.15 * random(), 6 * random()];
    const wavy = stacked(dim, floorOf(dim), [0, 0.3, 0.6, 1], 0, (point) =>
      point.with(dim - 1, point[dim - 1] + amplitude * Math.sin(5 * point[0] + phase)),
    );
    const tags = [1, 2, 3, 4].filter((tag) => tag === 1 + (seed % 4) || random() < 0.4);
    const wallSpacing = tags.map((tag) => ({
      tag,
      height: 10 ** (-2 - 2 * random()),
      growth: 1 + random(),
      count: 1 + Math.floor(7 * random()),
    }));
    const { mesh } = cycles(wavy, 2, { layers: seed % 2 ? 'adapt' : 'split', wallSpacing, vertices: vertices / 2 });
    for (let tag = 1; tag <= 2 * dim; tag++) expect(sizeOfTag(mesh, tag)).toBeCloseTo(sizeOfTag(wavy, tag), 9);
  });
});

test('a layer wraps a sharp trailing edge for several cycles', () => {
  const options = { layers: 'adapt', boundary: 'smooth', vertices: 2500 };
  const built = cycles(airfoilGrid(48, 12), 1, {
    ...options,
    wallSpacing: [{ tag: 'body', height: 1e-5, growth: 1.6, count: 14 }],
  });
  const result = cycles(built.mesh, 3, options, { u: (point) => front(point) * Math.exp(-Math.hypot(...point)) });
  expectFirstHeights(result.mesh, 1, 1e-5);
  expect(result.report.layers).toMatchObject([{ name: 'body', after: { count: 14 } }]);
  expect(result.mesh.points).toContainEqual([1, 0]);
  const wallSpacing = [{ tag: 1, height: 1e-5 }];
  expectFirstHeights(cycles(result.mesh, 1, { ...options, layers: 'split', wallSpacing }).mesh, 1, 1e-5);
});

test.each([
  [{ size: 0.02 }, 0.02],
  [{ field: 'u', vertices: 900, localSizes: [{ facetTag: 1, maxSize: 0.02 }] }, 0.02],
  [{ field: 'u', tolerance: 1e-3, norm: 'Linf', maxSize: 0.1 }, 0.1],
])('%j sets the spacing along the wall too', (options, longest) => {
  const given = stacked(2, 12, HEIGHTS, ROWS);
  const { mesh } = adapt({
    mesh: given,
    fields: { u: given.points.map(front) },
    options: { layers: 'adapt', ...options },
  });
  expectSound(mesh);
  expectFirstHeights(mesh, 1, FIRST, 1 + 1e-6);
  expect(
    Math.max(...facetsOf(mesh, 1).map(([a, b]) => Math.abs(mesh.points[a][0] - mesh.points[b][0]))) / longest,
  ).toBeCloseTo(1, 0);
});

test('a structured grid keeps the rows that are thinner than wide, and says that the rest is split', () => {
  const result = cycles(stacked(2, 12, levels(FIRST, 2, 13, 1, 1.9), 99), 1, { layers: 'adapt', vertices: 500 });
  expect(result.report.layers).toMatchObject([{ tag: 1, after: { count: 10 } }]);
  expect(codes(result)).toContain('cells-split');
});

test('a frozen layer stays as it is, and is reported', () => {
  const mesh = stacked(2, 12, HEIGHTS, ROWS),
    cellTags = mesh.cells.map(({ length }) => length);
  const result = cycles({ ...mesh, cellTags }, 1, { layers: 'adapt', frozenRegions: [4], vertices: 400 });
  const quadrilaterals = ({ cells, points }) =>
    cells.filter(({ length }) => length === 4).map((cell) => cell.map((v) => points[v]));
  expect(quadrilaterals(result.mesh)).toEqual(quadrilaterals(mesh));
  expect(codes(result)).toContain('layer-kept');
  expect(codes(result)).not.toContain('layer-shortened');
});

test.each([
  [{ wallSpacing: [{ tag: 'wing', height: 1 }] }, 'unknown-tag', /wallSpacing.*"wing"/],
  [{ wallSpacing: [1, 1].map((tag) => ({ tag, height: 1 })) }, 'invalid-option', /twice/],
  [{ wallSpacing: [{ tag: 1, height: 1 }], layers: 'keep' }, 'conflicting-options', /cannot be kept/],
  [{ keepLayers: true, layers: 'adapt' }, 'conflicting-options', /keepLayers/],
])('%j is refused', (options, code, words) => {
  expect(() => cycles(stacked(2, 4, [0, 0.5, 1], 0), 1, options)).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(words) }),
  );
});

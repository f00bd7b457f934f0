import { describe, expect, test } from 'vitest';
import { isAirfoilTable, readAirfoil } from '../../src/formats/airfoil.js';
import { writeDataset } from '../../src/formats/index.js';
import { createContext } from '../../src/runtime/context.js';
import { adapted, pointsOf, pointsOfTag, rowsOf, runAdapt, sized } from '../support/adapting.js';
import { centreOf, dataset, grid } from '../support/grids.js';
import { welded } from '../support/meshes.js';

const SMOOTH = { boundary: 'smooth' };
const LOOSE = { tolerance: 0.1 };
const polar = (r, turn) => [r * Math.cos(2 * Math.PI * (turn % 1)), r * Math.sin(2 * Math.PI * (turn % 1))];
const annulus = (sides, layers = 2) => welded(grid(2, [layers, sides], { warp: ([t, turn]) => polar(1 + t, turn) }));
const facetsOfTag = (mesh, tag) => rowsOf(mesh.facets, mesh.dim).filter((_, f) => mesh.facetTags[f] === tag);
const lengthsOfTag = (mesh, tag) =>
  facetsOfTag(mesh, tag).map(([a, b]) => Math.hypot(...centreOf(mesh, [a]).map((x, i) => x - centreOf(mesh, [b])[i])));
const worst = (values) => Math.max(...values.map(Math.abs));

/** NACA 0012 with a sharp trailing edge. */
const halfThickness = (x) =>
  0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);
const AREA = 1.2 * ((0.2969 * 2) / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5);
const onAirfoil = (turn) =>
  ((x) => [x, (turn < 0.5 ? 1 : -1) * halfThickness(x)])((1 + Math.cos(2 * Math.PI * turn)) / 2);
function offAirfoil([x, y]) {
  const gap = (s) => Math.hypot(s * s - x, halfThickness(s * s) - Math.abs(y));
  let [low, high] = [Math.max(0, Math.sqrt(Math.abs(x)) - 0.05), Math.min(1, Math.sqrt(Math.abs(x)) + 0.05)];
  for (let step = 0; step < 60; step++) {
    const third = (high - low) / 3;
    if (gap(low + third) < gap(high - third)) high -= third;
    else low += third;
  }
  return gap(low);
}
/** The airfoil has tag 1, and a circle of radius 3 round it tag 2. */
function airfoilMesh(sides) {
  const warp = ([t, turn]) => onAirfoil(turn % 1).map((x, i) => x + t * t * (polar(3, turn)[i] + (i ? 0 : 0.5) - x));
  return welded(grid(2, [4, sides], { warp }));
}
const areaWithin = (mesh) =>
  facetsOfTag(mesh, 1).reduce(
    (sum, [a, b]) => sum + Math.abs((mesh.points[2 * a] - mesh.points[2 * b]) * centreOf(mesh, [a, b])[1]),
    0,
  );
const bumpAt = (cycle) => (x, y) => Math.exp(-4 * ((x - 2 * Math.cos(cycle)) ** 2 + (y - Math.sin(cycle)) ** 2));

describe('over several cycles', () => {
  test('an airfoil keeps its area and its leading edge', () => {
    let mesh = airfoilMesh(48);
    for (let cycle = 0; cycle < 8; cycle++) {
      mesh = adapted(mesh, { u: bumpAt(cycle) }, { vertices: 700, ...SMOOTH }, LOOSE).simplices;
      expect(worst(pointsOfTag(mesh, 1).map(offAirfoil))).toBeLessThan(1e-4);
      expect(Math.abs(areaWithin(mesh) / AREA - 1)).toBeLessThan(0.002);
    }
  });

  test('a thin pin on a large plate stays a cylinder, with facets within 1% of its radius', () => {
    const warp = ([t, turn, z]) => [...polar(0.01 * 300 ** t, turn), 0.1 * z];
    let mesh = welded(grid(3, [6, 20, 1], { warp }));
    for (const size of [2, 0.7, 3]) {
      mesh = sized(mesh, size, SMOOTH, LOOSE).simplices;
      const off = ([x, y]) => Math.hypot(x, y) / 0.01 - 1;
      expect(worst(pointsOfTag(mesh, 1).map(off))).toBeLessThan(1e-11);
      expect(worst(facetsOfTag(mesh, 1).map((facet) => off(centreOf(mesh, facet))))).toBeLessThan(0.01);
    }
  });

  test('a shallow bump is not flattened', () => {
    const bump = (x) => 0.004 * Math.max(0, Math.sin(Math.PI * (x - 4)) * Number(x > 4 && x < 5));
    let mesh = grid(2, [90, 2], { warp: ([x, y]) => [9 * x, bump(9 * x) * (1 - y) + 9 * y] });
    for (let cycle = 0; cycle < 3; cycle++) mesh = sized(mesh, 5, SMOOTH, LOOSE).simplices;
    const floor = pointsOfTag(mesh, 3);
    expect(Math.max(...floor.map(([, y]) => y))).toBeGreaterThan(0.0039);
    expect(worst(floor.map(([x, y]) => y - bump(x)))).toBeLessThan(1e-5);
  });
});

test('under a small count the default leaves a wall as coarse as it came, and a stated tolerance does not', () => {
  const wallOf = (options) =>
    adapted(annulus(20), { u: bumpAt(0) }, { vertices: 120, ...SMOOTH, ...options }, LOOSE).simplices;
  expect(facetsOfTag(wallOf({}), 1).length).toBeGreaterThanOrEqual(20);
  expect(facetsOfTag(wallOf({}), 1).length).toBeLessThan(32);
  expect(facetsOfTag(wallOf({ hausdorff: 1e-3 }), 1).length).toBeGreaterThanOrEqual(42);
});

describe('localSizes', () => {
  test('a facet tag gets its own size and tolerance', () => {
    const localSizes = [
      { facetTag: 1, maxSize: 0.05 },
      { facetTag: 2, hausdorffDistance: 1e-4 },
    ];
    const { simplices } = sized(annulus(24, 4), 0.6, { ...SMOOTH, hausdorffDistance: 0.02, localSizes }, LOOSE);
    expect(worst(lengthsOfTag(simplices, 1))).toBeLessThan(0.05 * 1.5);
    const sagitta = worst(lengthsOfTag(simplices, 2)) ** 2 / 16;
    expect(sagitta).toBeLessThan(1.01e-4);
    expect(sagitta).toBeGreaterThan(3e-5);
  });

  test.each([2, 3])('a cell tag gets its own size in %iD', (dim) => {
    const mesh = grid(dim, 4, { region: ([x]) => (x < 0.5 ? 1 : 2) });
    const points = pointsOf(sized(mesh, 0.5, { localSizes: [{ cellTag: 1, maxSize: 0.125 }] }).mesh);
    expect(points.filter(([x]) => x < 0.25).length).toBeGreaterThan(2 * points.filter(([x]) => x > 0.75).length);
    expect(points.filter(([x]) => x <= 0.5).length).toBeGreaterThan(0.5 / 0.125 ** dim);
  });

  test.each([
    [{ maxSize: 1 }, /either a `facetTag` or a `cellTag`/],
    [{ facetTag: 1 }, /needs a `minSize`/],
    [{ facetTag: 1, minSize: 2, maxSize: 1 }, /above its `maxSize`/],
    [{ facetTag: 'wing', maxSize: 1 }, /names tag "wing"/],
  ])('%j is refused', (entry, message) => {
    expect(() => sized(grid(2, 2), 0.5, { localSizes: [entry] })).toThrow(message);
  });
});

describe('a table of points as the reference', () => {
  const points = Array.from({ length: 201 }, (_, k) => onAirfoil(k / 200));
  const rows = (list) => list.map((point) => ` ${point.map((x) => x.toFixed(8)).join('  ')}`).join('\r\n');
  test.each([
    ["Selig's order", `NACA 0012\n${rows(points)}\n`],
    [
      "Lednicer's order",
      `NACA 0012 AIRFOILS\n 101.  101.\n\n${rows(points.slice(0, 101).reverse())}\n\n${rows(points.slice(100))}`,
    ],
    ['no title, and the last point left out', rows(points.slice(0, -1))],
  ])('with %s', (_, text) => {
    expect(isAirfoilTable(Buffer.from(text))).toBe(true);
    const input = { ...dataset(airfoilMesh(32), { metric: () => 0.3 }), reference: readAirfoil(Buffer.from(text)) };
    const { mesh } = runAdapt(input, { metric: 'metric', ...SMOOTH });
    const wall = pointsOfTag({ ...mesh, facets: mesh.facets.nodes, facetTags: mesh.facets.tags }, 1);
    expect(wall.length).toBeGreaterThan(32);
    expect(worst(wall.map(offAirfoil))).toBeLessThan(1e-6);
  });

  test('a damaged table is refused with its place', () => {
    expect(() => readAirfoil(Buffer.from(`title\n${rows(points.slice(0, 9))}\n0.5 x\n`))).toThrow(/line 11/);
    expect(() => readAirfoil(Buffer.from(`title\n101 101\n${rows(points)}`))).toThrow(
      /101 and 101 points, but has 201/,
    );
  });
});

test('under `exact`, vertices that pile up at the corners of a faceted circle get a warning', () => {
  const toCorner = (x, y) =>
    Math.min(...Array.from({ length: 12 }, (_, k) => Math.hypot(x - polar(1, k / 12)[0], y - polar(1, k / 12)[1])));
  const fine = sized(annulus(12), 0.06).simplices;
  const codes = (metric) => adapted(fine, { metric }, { metric: 'metric' }).warnings.map(({ code }) => code);
  expect(codes((x, y) => 0.004 + 0.5 * toCorner(x, y))).toContain('faceted-boundary');
  expect(codes(() => 0.04)).toEqual([]);
});

test('the corners of a blend are listed, and a format without them gives no warning', () => {
  const fillet = (x) => (x > 2 ? Math.sqrt(4 - (x - 2) ** 2) - 2 : 0);
  const mesh = grid(2, [24, 2], { warp: ([x, y]) => [3 * x, y * (1 + fillet(3 * x))] });
  const result = runAdapt(dataset(mesh, { metric: () => 0.3 }), { metric: 'metric', ...SMOOTH });
  expect([...result.mesh.corners].map((v) => pointsOf(result.mesh)[v])).toContainEqual([2, 1]);
  const context = createContext();
  writeDataset('su2', { mesh: result.mesh, fields: new Map(), cellFields: new Map() }, 'out', context);
  expect(context.warnings.map(({ message }) => message).join()).not.toMatch(/corners/);
});

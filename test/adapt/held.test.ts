import { describe, expect, test } from 'vitest';
import { adapt, inspect } from '../../src/index.js';
import { adapted, facetsOfTag, pointsOf, pointsOfTag, rowsOf, sized } from '../support/adapting.js';
import { grid, pointOf } from '../support/grids.js';
import { refusal, welded } from '../support/meshes.js';

const cellsOfTag = (mesh, tag) =>
  facetsOfTag({ ...mesh, facets: mesh.cells, facetTags: mesh.cellTags }, tag, mesh.dim + 1);

/** The facets of a tag after a motion, rounded so that they can be compared. */
const movedFacets = (mesh, tag, move = (p) => p) =>
  facetsOfTag(
    { ...mesh, points: Float64Array.from(pointsOf(mesh).flatMap(move), (x) => Math.round(x * 1e8 + 0.123) + 0) },
    tag,
  );

describe.each([
  { dim: 2, n: 8, fine: 0.02 },
  { dim: 3, n: 4, fine: 0.1 },
])('in $dim D', ({ dim, n, fine }) => {
  const box = grid(dim, n, { region: ([x]) => (x < 0.25 ? 7 : 1) });
  const sides = [...new Set(box.facetTags)];

  test.each([fine, 5])('a frozen boundary is bit-identical at size %d, with a warning of the conflict', (size) => {
    const { simplices, codes, report } = sized(grid(dim, n), size, { boundary: 'frozen' });
    for (const tag of sides) expect(facetsOfTag(simplices, tag)).toEqual(facetsOfTag(box, tag));
    expect(codes).toContain('frozen-conflict');
    expect(report.quality.min).toBeGreaterThan(0.25);
    expect(Math.sign(report.output.vertices - report.input.vertices)).toBe(size === fine ? 1 : -1);
  });

  test('frozen tags and regions, by number or name, stay while the rest adapts', () => {
    const marks = { facetTagNames: new Map([[2, 'outlet']]) };
    const { simplices } = sized(box, fine, { frozenTags: ['outlet'], frozenRegions: [7] }, { marks });
    expect(facetsOfTag(simplices, 2)).toEqual(facetsOfTag(box, 2));
    expect(cellsOfTag(simplices, 7)).toEqual(cellsOfTag(box, 7));
    expect(facetsOfTag(simplices, 3).length).toBeGreaterThan(1.5 * facetsOfTag(box, 3).length);
    expect(refusal(() => sized(box, 1, { frozenTags: ['inlet'] }, { marks }))).toMatch(
      /^unknown-tag: .*"inlet".*2 \("outlet"\)/,
    );
  });

  test('required entities stay, and are required in the output', () => {
    const required = { vertices: Int32Array.of(20), facets: Int32Array.of(3), cells: Int32Array.of(40) };
    const { mesh, simplices } = sized(box, fine, {}, { marks: { required } });
    const place = (of, nodes, width, e) => rowsOf(nodes, width)[e].map((v) => pointOf(of, v));
    expect(Array.from(mesh.required.vertices, (v) => pointOf(mesh, v))).toEqual([pointOf(box, 20)]);
    expect(Array.from(mesh.required.facets, (f) => place(mesh, simplices.facets, dim, f))).toEqual([
      place(box, box.facets, dim, 3),
    ]);
    expect(Array.from(mesh.required.cells, (c) => place(mesh, simplices.cells, dim + 1, c))).toEqual([
      place(box, box.cells, dim + 1, 40),
    ]);
  });

  test('a bump on one periodic side refines both, for every pair', () => {
    const periodic = [
      [1, 2],
      [3, 4],
      [5, 6],
    ].slice(0, dim);
    const u = (x, y, z = 0.5) => Math.exp(-30 * (x * x + (y - 0.5) ** 2 + (z - 0.5) ** 2));
    const { simplices } = adapted(grid(dim, 2 * n), { u }, { vertices: 900, periodic });
    periodic.forEach(([a, b], axis) =>
      expect(movedFacets(simplices, a, (p) => p.with(axis, p[axis] + 1))).toEqual(movedFacets(simplices, b)),
    );
    expect(pointsOfTag(simplices, 2).length).toBeGreaterThan(1.5 * pointsOfTag(simplices, 4).length);
  });

  test.each([
    [1, 0.2],
    [n, 5],
  ])('periodic sides of a box of %d match at size %d', (boxes, size) => {
    const { simplices } = sized(grid(dim, boxes), size, {
      periodic: [
        [1, 2],
        [3, 4],
      ],
    });
    expect(movedFacets(simplices, 3, (p) => p.with(1, p[1] + 1))).toEqual(movedFacets(simplices, 4));
    expect(facetsOfTag(simplices, 3).length).not.toBe(facetsOfTag(grid(dim, boxes), 3).length);
  });

  test.each([
    [1, 'exact'],
    [1, 'smooth'],
    [0, 'smooth'],
  ])('the sides of a sector from radius %d match under a rotation (%s)', (inner, boundary) => {
    const turned = ([x, y, ...rest], angle) => [
      x * Math.cos(angle) - y * Math.sin(angle),
      x * Math.sin(angle) + y * Math.cos(angle),
      ...rest,
    ];
    const sector = welded(grid(dim, n, { warp: ([t, turn, ...rest]) => turned([inner + t, 0, ...rest], turn) }));
    const { simplices } = sized(
      sector,
      (x, y) => 1.5 * fine + 0.2 * y,
      { periodic: [[3, 4]], boundary },
      { tolerance: 0.02 },
    );
    expect(movedFacets(simplices, 3, (p) => turned(p, 1))).toEqual(movedFacets(simplices, 4));
    expect(facetsOfTag(simplices, 4).length).toBeGreaterThan(facetsOfTag(sector, 4).length);
  });

  test('periodic sides that do not match are refused with the place', () => {
    const skewed = grid(dim, n, { warp: (p) => p.with(1, p[1] + 0.1 * p[0] * p[1] * (1 - p[1])) });
    expect(refusal(() => sized(skewed, 1, { periodic: [[1, 2]] }))).toMatch(/^periodic-mismatch: .*vertex \d+/);
  });

  test.each([false, true])('a layer of quadrilaterals or prisms is kept as it is (mirrored: %s)', (mirrored) => {
    const core = grid(dim, n),
      count = core.points.length / dim;
    const wall = rowsOf(core.facets, dim).filter((_, f) => core.facetTags[f] === 3);
    const onWall = [...new Set(wall.flat())],
      below = (v) => count + onWall.indexOf(v);
    const points = [...pointsOf(core), ...onWall.map((v) => pointOf(core, v).with(1, -0.01))].map((p) =>
      mirrored ? p.with(0, -p[0]) : p,
    );
    const layer = wall.map((facet) => [...facet, ...(dim === 2 ? facet.toReversed() : facet).map(below)]);
    const cells = [...layer, ...rowsOf(core.cells, dim + 1)];
    const request = {
      mesh: { points, cells },
      fields: { h: points.map(() => fine * 1.5) },
      cellFields: { id: cells.map((_, c) => c) },
    };
    const result = adapt({ ...request, options: { metric: 'h', keepLayers: true } });
    const shapeOf = (of) => (cell) => cell.map((v) => of[v].join()).sort();
    expect(result.mesh.cells.slice(-layer.length).map(shapeOf(result.mesh.points))).toEqual(layer.map(shapeOf(points)));
    expect(result.cellFields.id.slice(-layer.length)).toEqual(layer.map((_, c) => c));
    expect(result.mesh.cells.length).toBeGreaterThan(2 * cells.length);
    expect(result.report.warnings.map(({ code }) => code)).not.toContain('cells-split');
    expect(inspect({ mesh: result.mesh }).defects).toEqual([]);
  });
});

test('a tolerance that frozen facets rule out leaves no degenerate cells', () => {
  const options = { norm: 'Linf', tolerance: 0.005, boundary: 'frozen' };
  const { report, codes } = adapted(grid(2, 12), { u: (x, y) => Math.tanh(15 * (x - 0.4 - 0.2 * y)) }, options);
  expect(codes).toContain('tolerance-not-met');
  expect(report.quality.min).toBeGreaterThan(0.05);
});

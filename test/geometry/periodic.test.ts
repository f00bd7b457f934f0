import { describe, expect, it } from 'vitest';
import { tensorIndex, tensorWidth } from '../../src/math/symmetric.js';
import { findPeriodicFeatures, matchPeriodic } from '../../src/geometry/periodic.js';
import { makeMetricPeriodic } from '../../src/metric/periodic.js';
import { grid, pointOf, sample } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { annulus, tilt, verticesOfTag } from './shapes.js';

const boxPairs = (dim) =>
  [
    [1, 2],
    [3, 4],
    [5, 6],
  ].slice(0, dim);
const turned = ({ rotation }, p) => p.map((_, i) => p.reduce((sum, x, j) => sum + rotation[p.length * i + j] * x, 0));
const angleOf = ({ rotation }, dim) => Math.atan2(rotation[dim], rotation[0]);
const vertexAt = (mesh, point) => sample(mesh, (...p) => +p.every((x, i) => x === point[i])).indexOf(1);
/** Sides 1 and 3 meet on the z axis at this angle. */
const wedge = (dim, angle) =>
  grid(dim, 3, { warp: ([x, y, ...z]) => [x + y * Math.cos(angle), y * Math.sin(angle), ...z] });

/** The farthest that the motion leaves a vertex from its image. */
function misfit(mesh, pair) {
  const from = verticesOfTag(mesh, pair.tags[0]);
  expect(new Set(from.map((v) => pair.image[v]))).toEqual(new Set(verticesOfTag(mesh, pair.tags[1])));
  expect(pair.image.filter((w) => w >= 0).length).toBe(from.length);
  const gaps = (v) => turned(pair, pointOf(mesh, v)).map((x, i) => x + pair.shift[i] - pointOf(mesh, pair.image[v])[i]);
  return Math.max(...from.flatMap(gaps).map(Math.abs));
}

describe.each([2, 3])('periodic sides in %iD', (dim) => {
  it('finds exact translations between the symmetric sides of a box', () => {
    const mesh = grid(dim, 3);
    matchPeriodic(mesh, boxPairs(dim)).forEach((pair, axis) => {
      expect([...pair.shift]).toEqual([0, 0, 0].with(axis, 1).slice(0, dim));
      expect(misfit(mesh, pair)).toBe(0);
    });
  });

  it.each([
    ['wavy', (p) => p.with(0, p[0] + 0.2 * Math.sin(5 * p[1])), 1e-14],
    ['tiny', (p) => tilt(p).map((x) => 1e-9 * x), 1e-23],
    ['far away', (p) => tilt(p).map((x) => x + 1e8), 1e-7],
    ['layered', (p) => tilt(p.with(1, p[1] ** 12)), 1e-14],
    ['rounded', (p) => tilt(p).map((x) => +(x + 3).toPrecision(6)), 3e-5],
  ])('matches sides that are %s', (_, warp, tolerance) => {
    const mesh = grid(dim, 5, { warp });
    expect(misfit(mesh, matchPeriodic(mesh, [[2, 1]])[0])).toBeLessThan(tolerance);
  });

  it.each([0.001, 0.1, 0.25, 0.5, 0.8])('finds the rotation of a sector of %d turns', (share) => {
    const mesh = annulus(dim, 8, { share });
    const [pair] = matchPeriodic(mesh, [[3, 4]]);
    expect(Math.abs(Math.sin((angleOf(pair, dim) - 2 * Math.PI * share) / 2))).toBeLessThan(1e-12);
    expect(Math.hypot(...pair.shift)).toBeLessThan(1e-12);
    expect(misfit(mesh, pair)).toBeLessThan(1e-13);
  });

  it('lets sides touch on the axis', () => {
    const mesh = wedge(dim, 1);
    const [pair] = matchPeriodic(mesh, [[3, 1]]);
    expect(angleOf(pair, dim)).toBeCloseTo(1, 12);
    expect(pair.image[0]).toBe(0);
  });

  it('refuses sides that differ, with the place', () => {
    const mesh = grid(dim, 4);
    const moved = vertexAt(mesh, [1, 0.25, 0.5]);
    const partner = vertexAt(mesh, [0, 0.25, 0.5]);
    mesh.points[dim * moved + 1] += 1e-4;
    expect(() => matchPeriodic(mesh, [[1, 2]])).toThrow(new RegExp(`vertex ${partner} .* side 2 at \\(1, 0.25`));
    const longer = grid(dim, 4, { warp: (p) => p.with(1, p[1] * (1 + p[0])) });
    expect(() => matchPeriodic(longer, [[1, 2]])).toThrow(/are 1 and 2/);
    expect(() => matchPeriodic(annulus(dim, 8), [[1, 2]])).toThrow(/do not match/);
    expect(() => matchPeriodic(grid(dim, [2, 4, 2].slice(0, dim)), [[3, 1]])).toThrow(/of side 1, .* on side 3/);
  });

  it('refuses tags that are missing, repeated or inside', () => {
    const mesh = grid(dim, 2);
    expect(() => matchPeriodic(mesh, [[1, 77]])).toThrow(/no facet has tag 77/);
    expect(() => matchPeriodic(mesh, [[1, 1]])).toThrow(/tag 1 is named twice/);
    const side = mesh.neighbours.findIndex((cell) => cell >= 0);
    const inner = mesh.cells.subarray(0, dim + 1).filter((_, i) => i !== side);
    const listed = {
      ...mesh,
      facets: Int32Array.of(...mesh.facets, ...inner),
      facetTags: Int32Array.of(...mesh.facetTags, 2),
    };
    expect(() => matchPeriodic(listed, [[1, 2]])).toThrow(/inside the domain/);
  });

  it('copies corners and ridges through chains of pairs', () => {
    const mesh = grid(dim, 4, { region: ([x, y]) => (x < 0.25 && y < 0.25 ? 2 : 1) });
    const pairs = matchPeriodic(mesh, boxPairs(dim));
    const { corner, ridges } = findPeriodicFeatures(mesh, pairs, {
      corners: Int32Array.of(vertexAt(mesh, [0, 0.5, 0])),
    });
    expect(corner[vertexAt(mesh, [1, 0.5, 1])]).toBe(1);
    expect(corner[vertexAt(mesh, [1, 0.25, 1])]).toBe(1);
    expect(corner[vertexAt(mesh, [1, 0.75, 1])]).toBe(0);
    expect(ridges.nodes.includes(vertexAt(mesh, [1, 0.25, 0.5]))).toBe(dim === 3);
    expect(ridges.listed.includes(1)).toBe(false);
  });

  it.each([
    ['a box', grid(dim, 2), boxPairs(dim)],
    [
      'a wedge',
      wedge(dim, 0.7),
      [
        [3, 1],
        [5, 6],
      ].slice(0, dim - 1),
    ],
  ])('makes a metric agree on %s, and never coarser', (_, mesh, tags) => {
    const random = seededRandom(dim);
    const vector = () => Array.from({ length: dim }, () => 2 * random() - 1);
    const before = sample(mesh, () => {
      const d = vector();
      return d.flatMap((x, i) => d.slice(0, i + 1).map((y, j) => 100 * x * y + +(i === j)));
    });
    const form = (metric, v, d) =>
      d
        .flatMap((x, i) => d.map((y, j) => x * y * metric[tensorWidth(dim) * v + tensorIndex(i, j)]))
        .reduce((p, q) => p + q);
    const [pairs, after] = [matchPeriodic(mesh, tags), before.slice()];
    makeMetricPeriodic(dim, after, pairs);
    for (let v = 0; v < mesh.points.length / dim; v++) {
      const d = vector();
      const growth = form(after, v, d) / form(before, v, d);
      if (pairs.some(({ image }) => image[v] >= 0 || image.includes(v))) expect(growth).toBeGreaterThan(1 - 1e-12);
      else expect(growth).toBe(1);
      for (const pair of pairs.filter(({ image }) => image[v] >= 0)) {
        expect(form(after, pair.image[v], turned(pair, d)) / form(after, v, d)).toBeCloseTo(1, 9);
      }
    }
  });
});

it('finds the screw of a twisted duct', () => {
  const warp = ([x, y, z]) => [
    2 * x * Math.cos(z / 2) - y * Math.sin(z / 2),
    2 * x * Math.sin(z / 2) + y * Math.cos(z / 2),
    z,
  ];
  const mesh = grid(3, 4, { warp });
  const [pair] = matchPeriodic(mesh, [[5, 6]]);
  expect(angleOf(pair, 3)).toBeCloseTo(0.5, 12);
  expect(misfit(mesh, pair)).toBeLessThan(1e-14);
});

it('refuses sides whose vertices match but whose facets do not', () => {
  // The two sides become mirror images, which swaps their diagonals.
  const mesh = grid(3, [2, 2, 1], { side: ([x, y]) => (x === 0 ? 1 : y === 1 ? 2 : 9) });
  expect(() => matchPeriodic(mesh, [[1, 2]])).toThrow(/the vertices do, but the facet of side 1/);
});

import { describe, expect, it } from 'vitest';
import { findFeatures } from '../../src/geometry/features.js';
import { grid, pointOf } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { annulus, ball, oneTag, roofed, tilt, weld } from './shapes.js';

const sum = (values) => values.reduce((a, b) => a + b, 0);
const elementsAt = ({ nodes }, width, v) => [...nodes.keys()].filter((k) => nodes[k] === v).map((k) => (k / width) | 0);

/** Finds the features, checks what the remesher relies on, and counts them. */
function census(mesh, settings = {}) {
  const { facets, ridges, corner } = findFeatures(mesh, settings);
  const runs = mesh.dim === 2 ? facets : ridges;
  for (const v of new Set([...facets.nodes, ...ridges.nodes])) {
    if (corner[v]) continue;
    const lines = elementsAt(runs, 2, v);
    if (lines.length > 0) {
      if (lines.length !== 2 || runs.entity[lines[0]] !== runs.entity[lines[1]]) expect.fail(`run at ${v}`);
      continue;
    }
    const fan = elementsAt(facets, 3, v);
    const rim = new Set(fan.flatMap((f) => [...facets.nodes.subarray(3 * f, 3 * f + 3)]));
    if (rim.size !== fan.length + 1 || new Set(fan.map((f) => facets.entity[f])).size > 1) expect.fail(`fan at ${v}`);
  }
  return { corners: sum(corner), facets: facets.tag.length, ridges: ridges.tag.length, curved: sum(facets.curved) };
}

const BOX = { 2: { corners: 4, facets: 4, ridges: 0, curved: 0 }, 3: { corners: 8, facets: 6, ridges: 12, curved: 0 } };
const vertexAt = (mesh, ...point) =>
  [...Array(mesh.points.length / mesh.dim).keys()].find((v) => pointOf(mesh, v).every((x, i) => x === point[i]));

describe.each([2, 3])('features in %iD', (dim) => {
  const random = seededRandom(dim);
  const placings = {
    'as it is': (p) => p,
    tilted: tilt,
    tiny: (p) => tilt(p).map((x) => x * 1e-9),
    huge: (p) => tilt(p).map((x) => x * 1e9),
    'far away': (p) => tilt(p).map((x) => x + 1e7),
    'stretched and tilted': (p) => tilt(p.with(1, p[1] * 1e-5)),
    'graded and tilted': (p) => tilt(p.with(1, p[1] ** 7)),
    'worn by round-off': (p) => tilt(p).map((x) => x + 1e-14 * (random() - 0.5)),
    'in single precision': (p) => tilt(p).map(Math.fround),
    'in singles printed to 9 digits': (p) => tilt(p).map((x) => +Math.fround(x).toPrecision(9)),
    'in singles printed to 15 digits': (p) => tilt(p).map((x) => +Math.fround(x).toPrecision(15)),
    'in 6 digits': (p) => tilt(p).map((x) => +(30 * x).toPrecision(6)),
    'in 6 decimals': (p) => tilt(p).map((x) => +(30 * x).toFixed(6)),
  };
  it.each(Object.keys(placings))('finds a box with one tag, %s', (name) => {
    const mesh = grid(dim, dim === 2 ? 40 : 6, { side: oneTag, warp: placings[name] });
    expect(census(mesh)).toEqual(BOX[dim]);
    expect(census(mesh, { smooth: true })).toEqual(BOX[dim]);
  });

  it.each(['in single precision', 'in 6 digits', 'in 6 decimals'])('finds a box %s again after refinement', (name) => {
    const coarse = 3;
    const rounded = (index) => placings[name](index.map((i) => i / coarse + 0.3));
    // Multilinear between the rounded vertices of a coarser grid.
    const blend = (index, axis = 0) => {
      if (axis === dim) return rounded(index);
      const low = Math.floor(index[axis]),
        share = index[axis] - low;
      const [from, to] = [low, low + 1].map((i) => blend(index.with(axis, i), axis + 1));
      return from.map((x, i) => x + share * (to[i] - x));
    };
    const mesh = grid(dim, 7, { side: oneTag, warp: (p) => blend(p.map((x) => coarse * x)) });
    expect(census(mesh)).toEqual(BOX[dim]);
  });

  it('keeps the coarsest box a box', () => {
    expect(census(grid(dim, 1, { side: oneTag }), { smooth: true })).toEqual(BOX[dim]);
  });

  it.each([0.1, 1e-6, 1e-9])('keeps a kink of height %d among short decimals', (height) => {
    for (const n of [2, 10]) {
      const mesh = roofed(dim, n, (x) => height * (1 - Math.abs(2 * x - 1)));
      mesh.points = mesh.points.map((x) => +x.toFixed(13));
      for (const smooth of [false, true]) {
        expect(census(mesh, { smooth })).toMatchObject({ corners: 5 * (dim - 1), facets: 2 * dim + 1, curved: 0 });
      }
    }
  });

  it('bounds the bow of a whole entity whose neighbours all look in line', () => {
    const mesh = roofed(dim, [400, 1, 1].slice(0, dim), (x) => 1e-8 * x * (1 - x));
    expect(findFeatures(mesh).facets.tag.length).toBeGreaterThan(2 * dim + 8);
  });

  it('splits a side between tags, and lists the borders of regions last', () => {
    const mesh = grid(dim, 4, { side: ([x]) => (x < 0.25 ? -7 : 2 ** 31 - 1), region: ([x]) => (x < 0.5 ? 1 : 2) });
    const { facets } = findFeatures(mesh);
    expect(facets.nodes.subarray(0, mesh.facets.length)).toEqual(mesh.facets);
    expect(mesh.facetTags.map((_, f) => facets.tag[facets.entity[f]])).toEqual(mesh.facetTags);
    expect(facets.entity.length - mesh.facetTags.length).toBe(dim === 2 ? 4 : 32);
    expect(sum(facets.listed)).toBe(facets.listed.length - 1);
    expect(census(mesh).corners).toBe(8 * (dim - 1));
  });

  it('follows a listed inner facet to its free end, and takes no border twice', () => {
    const twoRegions = grid(dim, 4, { region: ([x]) => (x < 0.5 ? 1 : 2) });
    const inner = findFeatures(twoRegions).facets.nodes.subarray(twoRegions.facets.length);
    const count = inner.length / dim;
    const low = [...Array(count).keys()]
      .map((f) => [...inner.subarray(dim * f, dim * f + dim)])
      .filter((nodes) => nodes.every((v) => pointOf(twoRegions, v)[1] <= 0.5));
    const listing = (mesh) => ({
      ...mesh,
      facets: Int32Array.from([...mesh.facets, ...low.flat()]),
      facetTags: Int32Array.from([...mesh.facetTags, ...low.map(() => 8)]),
    });
    expect(findFeatures(listing(twoRegions)).facets.entity.length).toBe(twoRegions.facetTags.length + count);
    expect(census(listing(grid(dim, 4))).corners).toBe(6 * (dim - 1));
  });

  it('stops at the tip of a slit of no width', () => {
    const warp = ([x, y, ...z]) => [x, y < 0.5 ? y : y - 0.2, ...z];
    const halves = grid(dim, 5, { side: oneTag, region: ([, y]) => (y > 0.4 && y < 0.6 ? undefined : 1), warp });
    const mesh = weld(halves, ([x]) => x > 0.5);
    for (const smooth of [false, true]) expect(census(mesh, { smooth }).corners).toBe(7 * (dim - 1));
  });

  it('makes a faceted circle all corners, or one curve', () => {
    const mesh = annulus(dim, 16);
    expect(census(mesh).corners).toBe(32 * (dim - 1));
    expect(census(mesh, { smooth: true })).toMatchObject({ corners: 0, curved: 2, facets: 2 * (dim - 1) });
    expect(census(mesh, { smooth: true, featureAngle: 20 })).toEqual(census(mesh));
    expect(census(mesh, { smooth: true, corners: Int32Array.of(0) }).corners).toBe(1);
  });

  it.each([1, 4])('sets a flat of %i facets off from the curve that it is tangent to', (facets) => {
    const along = (t) =>
      t * (facets + 8) <= facets ? (t * (facets + 8)) / facets : 1 + (t * (facets + 8) - facets) / 16;
    const warp = (p) => {
      const x = along(p[0]);
      return p.with(0, x).with(1, p[1] * Math.sqrt(1 - Math.max(0, x - 1) ** 2));
    };
    const mesh = grid(dim, [facets + 8, 1, 1].slice(0, dim), { side: oneTag, warp });
    expect(census(mesh, { smooth: true })).toMatchObject({ corners: 5 * (dim - 1), facets: 2 * dim + 1, curved: 1 });
  });

  it('holds its invariants on random sets of cells', () => {
    for (let trial = 0; trial < 10; trial++) {
      const region = () => [undefined, 1, 1, 1, 2][Math.floor(5 * random())];
      const mesh = grid(dim, dim === 2 ? 8 : 3, { region, warp: tilt });
      expect(census(mesh, { smooth: trial % 2 === 0 }).corners).toBeGreaterThan(4);
    }
  });
});

it('sees no straight stretch at an inflection', () => {
  const mesh = roofed(2, 16, (x) => 0.05 * Math.sin(2 * Math.PI * x));
  expect(census(mesh, { smooth: true })).toEqual({ ...BOX[2], curved: 1 });
});

it('finds nothing on a ball, and the apex of a cone', () => {
  expect(census(ball(6), { smooth: true })).toEqual({ corners: 0, facets: 1, ridges: 0, curved: 1 });
  const cone = roofed(3, 8, (x, y) => -0.5 * Math.hypot(x - 0.5, y - 0.5));
  expect(findFeatures(cone, { smooth: true }).corner[vertexAt(cone, 0.5, 0.5, 1)]).toBe(1);
});

it('keeps given lines, and the point where one pierces a surface', () => {
  const mesh = grid(3, 4, { region: ([x]) => (x < 0.5 ? 1 : 2) });
  const path = [0, 0.25, 0.5, 0.75, 1].map((x) => vertexAt(mesh, x, 0.5, 0.5));
  const nodes = Int32Array.from([0, 1, 1, 2, 2, 3, 3, 4, 1, 0], (k) => path[k]);
  const { ridges, corner } = findFeatures(mesh, { lines: { nodes, tags: new Int32Array(5).fill(9) } });
  expect(path.map((v) => corner[v])).toEqual([1, 0, 1, 0, 1]);
  expect([...ridges.tag].filter((_, e) => ridges.listed[e])).toEqual([9, 9]);
});

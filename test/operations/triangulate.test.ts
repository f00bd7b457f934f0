import { incircle } from 'robust-predicates';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { KIND, noElements, uniformElements } from '../../src/mesh/elements.js';
import { triangulateOperation } from '../../src/operations/triangulate.js';
import { pointOf } from '../support/grids.js';
import { bare, refusal } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';
import { asSimplices, expectValid, sizesOfTags } from '../support/validity.js';

/** Segments are [a, b, tag]. */
function run(points, segments = [], options = {}, extra = {}) {
  const facets = uniformElements(
    KIND.line,
    Int32Array.from(segments.flatMap(([a, b]) => [a, b])),
    Int32Array.from(segments, ([, , tag = 1]) => tag),
  );
  const mesh = { dim: 2, points: Float64Array.from(points.flat()), cells: noElements(), facets, ...extra };
  const fields = new Map([['u', { width: 1, values: Float64Array.from(points.keys()), tensor: false }]]);
  const context = createContext();
  const result = triangulateOperation.run({ ...bare(mesh), fields }, options, context);
  expectValid(result.mesh, { allowUnused: true });
  expect(result.mesh.points).toEqual(mesh.points);
  expect(result.fields).toEqual(fields);
  const simplices = asSimplices(result.mesh);
  const sizes = Object.fromEntries(sizesOfTags(simplices));
  return {
    ...simplices,
    mesh: result.mesh,
    sizes,
    area: sizes['cell tag 0'],
    warnings: context.warnings.map(({ code }) => code),
  };
}

const square = (low, high) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];
const loop = (first, count, tag) =>
  Array.from({ length: count }, (_, k) => [first + k, first + ((k + 1) % count), tag]);
const lattice = (n) => Array.from({ length: n * n }, (_, k) => [k % n, Math.floor(k / n)]);
const L = [
  [0, 0],
  [2, 0],
  [2, 1],
  [1, 1],
  [1, 2],
  [0, 2],
];

describe('triangulate', () => {
  it.each([
    [1, 0],
    [1e-20, 0],
    [1e9, 0],
    [1, 1e7],
  ])('leaves every circumcircle empty, at scale %d and offset %d', (scale, offset) => {
    const random = seededRandom(1);
    const points = Array.from({ length: 60 }, () => [offset + scale * random(), offset + scale * random()]);
    const result = run(points);
    expectValid(result);
    for (let at = 0; at < result.cells.length; at += 3) {
      const corners = Array.from(result.cells.subarray(at, at + 3)).flatMap((v) => pointOf(result, v));
      expect(points.filter((p) => incircle(...corners, ...p) > 0)).toEqual([]);
    }
  });

  it('leaves no slivers along the sides of a turned grid', () => {
    for (let angle = 0.05; angle < 3; angle += 0.17) {
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      const points = lattice(9).map(([x, y]) => [c * x - s * y, s * x + c * y]);
      for (const segments of [
        [],
        [
          [0, 8],
          [8, 80],
          [80, 72],
          [72, 0],
          [0, 80],
        ],
      ]) {
        expect(run(points, segments).cellTags.length).toBe(128);
      }
    }
  });

  it('fills what the segments enclose, or the hull when asked or when they are open', () => {
    expect(run(L, loop(0, 6, 7))).toMatchObject({ sizes: { 'cell tag 0': 3, 'facet tag 7': 8 }, warnings: [] });
    expect(run(L, loop(0, 6, 7), { domain: 'hull' }).area).toBe(3.5);
    expect(run(L, loop(0, 6, 7).slice(1))).toMatchObject({ area: 3.5, warnings: ['unlisted-boundary'] });
    expect(run([...L, [3, 3]], [...loop(0, 6, 7), [3, 6]], { domain: 'enclosed' })).toMatchObject({
      area: 3,
      warnings: ['points-unused', 'segments-dropped'],
    });
  });

  it('makes holes and tags regions', () => {
    const points = [...square(0, 4), ...square(1, 2)],
      segments = [...loop(0, 4, 1), ...loop(4, 4, 2)];
    expect(run(points, segments, { holes: [[1.5, 1.5]] }).sizes).toEqual({
      'cell tag 0': 15,
      'facet tag 1': 16,
      'facet tag 2': 4,
    });
    expect(run(points, loop(4, 4, 2), { holes: [[1.5, 1.5]] }).area).toBe(15);
    expect(run(points, segments, { regions: [[1.5, 1.5, -3]] }).sizes).toMatchObject({
      'cell tag 0': 15,
      'cell tag -3': 1,
    });
  });

  it('merges repeated points and splits segments at the points on them, keeping their marks', () => {
    const result = run(
      [...square(0, 2), [-0, 0], [1, 0]],
      [
        [0, 1, 5],
        [1, 2],
        [2, 3],
        [3, 4],
        [4, 0],
      ],
      {},
      { required: { facets: Int32Array.of(0, 2) } },
    );
    expect(result.warnings).toEqual(['duplicate-points', 'segments-dropped', 'segments-split']);
    expect([...result.facets]).toEqual([0, 5, 5, 1, 1, 2, 2, 3, 3, 0]);
    expect([...result.facetTags]).toEqual([5, 5, 1, 1, 1]);
    expect([...result.mesh.required.facets]).toEqual([0, 1, 3]);
  });

  it.each([3e-16, 1e-14, 1e-12, 1e-10, 1e-8])('copes with copies of a grid that differ by %d', (noise) => {
    for (let seed = 0; seed < 4; seed++) {
      const random = seededRandom(seed);
      const points = [1, 2, 3].flatMap(() => lattice(8).map((p) => p.map((x) => x / 7 + noise * random())));
      expect(run(points).area).toBeCloseTo(1, 6);
    }
  });

  it('copes with long rows of points along slanted lines', () => {
    for (let angle = 1; angle < 9; angle++) {
      const points = Array.from({ length: 100 }, (_, k) => [0.1 * k * Math.cos(angle), 0.1 * k * Math.sin(angle)]);
      const { cellTags, warnings } = run([...points, [3, -7]]);
      expect([cellTags.length, warnings]).toEqual([99, []]);
    }
  });

  it('recovers any segments that do not cross, among many points in line', () => {
    for (let seed = 0; seed < 40; seed++) {
      const random = seededRandom(seed);
      const points = [...square(-1, 9), ...lattice(9).filter(() => random() < 0.4)];
      const pick = () => Math.floor(random() * points.length);
      const segments = [];
      for (let tag = 1; tag < 8; tag++) {
        const tried = [pick(), pick(), tag];
        const verdict = refusal(() => run(points, [...segments, tried]));
        expect(verdict).toMatch(/^(accepted|crossing-segments)/);
        if (verdict === 'accepted') segments.push(tried);
      }
      const { sizes, area, warnings } = run(points, segments);
      expect(area).toBe(100);
      for (const [a, b, tag] of warnings.includes('repeated-facets') ? [] : segments) {
        expect(sizes[`facet tag ${tag}`] ?? 0).toBeCloseTo(
          Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]),
          12,
        );
      }
    }
  });

  it.each([
    [
      /crossing-segments: Segments 0 and 1 .*\(1, 1\)/,
      square(0, 2),
      [
        [0, 2],
        [1, 3],
      ],
    ],
    [/collinear-points/, [0, 1, 2, 3].map((t) => [t, 2 * t])],
    [/collinear-points/, [0, 1, 2, 3, 7].map((t) => [0.1 * t, 0.3 * t + 0.7])],
    [
      /collinear-points/,
      [
        [1, 1],
        [1, 1],
        [1, 1],
      ],
    ],
    [/too-few-points/, L.slice(0, 2)],
    [/invalid-option: .*holes.*point 0.*outside/, L, [], { holes: [[5, 5]] }],
    [/invalid-option: .*on a segment/, L, loop(0, 6), { holes: [[1, 1.5]] }],
    [/invalid-option: .*tag 0.5/, L, [], { regions: [[0.5, 0.5, 0.5]] }],
    [/empty-domain: .*hole/, L, [], { holes: [[0.5, 0.5]] }],
    [/empty-domain: .*enclose nothing/, L, [], { domain: 'enclosed' }],
  ])('refuses with %s', (pattern, points, segments, options) => {
    expect(refusal(() => run(points, segments, options))).toMatch(pattern);
  });
});

it("uses the mesh's own holes and regions, unless options replace them", () => {
  const points = [[0, 0], [4, 0], [4, 4], [0, 4], [1, 1], [2, 1], [2, 2], [1, 2]]; // prettier-ignore
  const segments = points.map((_, v) => [v, v % 4 === 3 ? v - 3 : v + 1]);
  const regions = [[3, 3, 7], [1.5, 1.4, 8]]; // prettier-ignore
  const tags = (options, extra) => [...new Set(run(points, segments, options, extra).cellTags)].sort();
  expect(tags({}, { regions })).toEqual([7, 8]);
  expect(tags({}, { regions, holes: [[1.5, 1.4]] })).toEqual([7]);
  expect(tags({ regions: [[3, 3, 5]] }, { regions })).toEqual([0, 5]);
});

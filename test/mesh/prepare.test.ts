import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { KIND, noElements, uniformElements } from '../../src/mesh/elements.js';
import { prepare, toMesh } from '../../src/mesh/prepare.js';
import { tagSizes } from '../../src/mesh/sizes.js';
import { dataset, grid } from '../support/grids.js';
import { bare, joined, refusal, slitGrid } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';
import { expectValid } from '../support/validity.js';

const run = (simplices, context = createContext()) => prepare(dataset(simplices), context);
const moved = (dim, n, warp) => grid(dim, n, { warp });

describe.each([2, 3])('prepare in %iD', (dim) => {
  const width = dim + 1;
  const good = grid(dim, 3);
  const withCell = (mesh, cell) => ({
    ...mesh,
    cells: Int32Array.of(...mesh.cells, ...cell),
    cellTags: Int32Array.of(...mesh.cellTags, 1),
  });
  const withFacet = (facet, tag) => ({
    ...good,
    facets: Int32Array.of(...good.facets, ...facet),
    facetTags: Int32Array.of(...good.facetTags, tag),
  });

  it('passes a sound mesh through without a copy or a warning', () => {
    const context = createContext();
    const { mesh, parentCell, facetOrigin } = run(good, context);
    expect(mesh).toEqual(good);
    expect(mesh.cells).toBe(good.cells);
    expect(parentCell).toBeUndefined();
    expect([...facetOrigin]).toEqual([...good.facetTags.keys()]);
    expect(context.warnings).toEqual([]);
  });

  it('orients cells given in any order, and leaves the input alone', () => {
    const random = seededRandom(dim);
    const cells = good.cells.slice();
    for (let at = 0; at < cells.length; at += width) if (random() < 0.5) cells.subarray(at, at + 2).reverse();
    const before = cells.slice();
    const { mesh } = run({ ...good, cells });
    expectValid(mesh, { original: good });
    expect(cells).toEqual(before);
    mesh.neighbours.forEach((across, side) => {
      if (across < 0) return;
      const theirs = mesh.cells.subarray(width * across, width * across + width),
        base = side - (side % width);
      for (let at = base; at < base + width; at++) expect(theirs.includes(mesh.cells[at])).toBe(at !== side);
    });
  });

  it.each([
    ['a slit of no width', () => slitGrid(dim, 4)],
    [
      'pieces that touch at a vertex',
      () => grid(dim, 2, { region: (p) => (p.every((x) => x < 0.5) || p.every((x) => x > 0.5) ? 1 : undefined) }),
    ],
    [
      'pieces side by side that do not match',
      () =>
        joined(
          good,
          moved(dim, 4, (p) => p.with(0, p[0] + 1)),
        ),
    ],
    [
      'an island in a hole',
      () =>
        joined(
          grid(dim, 3, { region: (p) => (p.every((x) => Math.abs(x - 0.5) < 1 / 6) ? undefined : 1) }),
          moved(dim, 1, (p) => p.map((x) => 0.4 + x / 5)),
        ),
    ],
    ['tiny coordinates', () => moved(dim, 3, (p) => p.map((x) => 1e-9 * x))],
    ['thin cells far from the origin', () => moved(dim, 3, (p) => p.with(1, p[0] + 1e-6 * p[1]).map((x) => x + 1e6))],
  ])('accepts %s', (_, make) => {
    expect(run(make()).mesh).toEqual(make());
  });

  it('lists the rest of the boundary under a free tag', () => {
    const context = createContext();
    const { mesh, facetOrigin } = run(
      { ...good, facets: good.facets.slice(0, 2 * dim), facetTags: Int32Array.of(0, 1) },
      context,
    );
    expectValid(mesh);
    expect(new Set(mesh.facetTags.slice(2))).toEqual(new Set([2]));
    expect([...facetOrigin.slice(0, 3)]).toEqual([0, 1, -1]);
    expect(context.warnings.map(({ code }) => code)).toEqual(['unlisted-boundary']);
    const sizes = tagSizes(run({ ...good, facets: new Int32Array(), facetTags: new Int32Array() }).mesh);
    expect(sizes.facets.get(0)).toBeCloseTo(2 * dim, 14);
    expect(sizes.cells.get(1)).toBeCloseTo(1, 14);
  });

  it('merges a facet listed twice, and keeps an inner one', () => {
    const context = createContext();
    expect(run(withFacet(good.facets.slice(0, dim).reverse(), 77), context).mesh).toEqual(good);
    expect(context.warnings[0].message).toMatch(/tag 77.*facet 0.*first is kept/);
    const side = good.neighbours.findIndex((across) => across >= 0);
    const inner = withFacet([...good.cells.slice(0, width)].toSpliced(side, 1), 77);
    expect(run(inner).mesh).toEqual(inner);
  });

  it('refuses a facet that is no side', () => {
    const stray = withFacet([0, 4 ** dim - 1, 1].slice(0, dim), 1);
    expect(refusal(() => run(stray))).toMatch(`stray-facet: Facet ${good.facetTags.length} `);
  });

  it('refuses flat, repeated and non-manifold cells by number', () => {
    const last = good.cellTags.length;
    expect(refusal(() => run(withCell(good, [0, 1, 1, 2].slice(0, width))))).toMatch(`flat-cell: Cell ${last},`);
    expect(refusal(() => run(withCell(good, good.cells.slice(5 * width, 6 * width).reverse())))).toMatch(
      new RegExp(`repeated-cell: .*cells 5 and ${last} `),
    );
    const side = good.neighbours.findIndex((across) => across >= 0);
    const points = Float64Array.of(...good.points, ...[0.11, 0.37, 0.23].slice(0, dim));
    const fin = withCell({ ...good, points }, good.cells.slice(0, width).with(side, 4 ** dim));
    expect(refusal(() => run(fin))).toMatch(new RegExp(`non-manifold-mesh: .*cells 0, \\d+, ${last} `));
  });

  it('refuses a vertex pushed through its neighbours', () => {
    const points = good.points.map((x, at) =>
      good.points.subarray(at - (at % dim), at - (at % dim) + dim).every((y) => y === 1 / 3)
        ? 0.8 + 0.03 * (at % dim)
        : x,
    );
    expect(refusal(() => run({ ...good, points }))).toMatch(/tangled-mesh: .*cells \d+ and \d+ overlap/);
  });

  it.each([
    [
      'pieces that overlap',
      () =>
        joined(
          good,
          moved(dim, 3, (p) => p.map((x) => x + 0.55)),
        ),
    ],
    [
      'a piece inside another',
      () =>
        joined(
          good,
          moved(dim, 1, (p) => p.map((x) => 0.41 + x / 7)),
        ),
    ],
    ['a piece given twice', () => joined(good, good)],
    [
      'a strip that wraps over itself',
      () =>
        moved(dim, [24, 1, 1].slice(0, dim), ([s, r, ...z]) => [
          (1 + r) * Math.cos(7 * s),
          (1 + r) * Math.sin(7 * s),
          ...z,
        ]),
    ],
  ])('refuses %s', (_, make) => {
    expect(refusal(() => run(make()))).toMatch(/tangled-mesh: .*overlap near/);
  });

  it('keeps to the limit on cells', () => {
    expect(refusal(() => run(good, createContext({ limits: { maxInputCells: 10 } })))).toMatch(
      /too-many-cells: .*limit is 10/,
    );
  });
});

describe('prepare', () => {
  const triangle = (dim, coordinates) =>
    bare({
      dim,
      points: Float64Array.from(coordinates),
      cells: uniformElements(KIND.triangle, Int32Array.of(0, 1, 2)),
      facets: noElements(),
    });

  it('tells flat from nearly flat exactly', () => {
    expect(refusal(() => prepare(triangle(2, [0.5, 0.5, 12, 12, 24, 24]), createContext()))).toMatch('on one line');
    expect([...prepare(triangle(2, [0.5 + 2 ** -53, 0.5, 12, 12, 24, 24]), createContext()).mesh.cells]).toEqual([
      0, 2, 1,
    ]);
  });

  it('refuses surfaces and points in space', () => {
    const surface = triangle(3, [0, 0, 0, 1, 0, 0, 0, 1, 1]);
    expect(refusal(() => prepare(surface, createContext()))).toMatch('surface-mesh');
    expect(refusal(() => prepare(bare({ ...surface.mesh, cells: noElements() }), createContext()))).toMatch('no-cells');
  });

  it('triangulates points, and gives names and the plane back', () => {
    const like = {
      dim: 2,
      points: grid(2, 3).points,
      cells: noElements(),
      facets: noElements(),
      planeZ: 0,
      facetTagNames: new Map([[0, 'wall']]),
    };
    const mesh = toMesh(prepare(bare(like), createContext()).mesh, like);
    expectValid(mesh);
    expect(mesh).toMatchObject({ planeZ: 0, facetTagNames: like.facetTagNames });
    expect(new Set(mesh.facets.tags)).toEqual(new Set([1]));
  });
});

import { describe, expect, it } from 'vitest';
import { tagSizes } from '../../src/mesh/sizes.js';
import { facetsOfTag, pointsOf, pointsOfTag, runAdapt } from '../support/adapting.js';
import { dataset, grid, sample } from '../support/grids.js';
import { integral, refusal, sampleCells } from '../support/meshes.js';
import { mixedMesh } from '../support/mixed.js';
import { asSimplices, expectValid } from '../support/validity.js';

const ball =
  (radius, ...centre) =>
  (...point) =>
    Math.hypot(...point.map((x, axis) => x - (centre[axis] ?? 0.5))) - radius;
const scalar = (values) => ({ width: 1, tensor: false, values });

function cut(input, options = {}) {
  const result = runAdapt(input, { levelSet: 'phi', ...options });
  expectValid(result.mesh);
  const simplices = asSimplices(result.mesh);
  return { ...result, simplices, ...tagSizes(simplices) };
}

describe.each([2, 3])('a level set in %iD', (dim) => {
  const n = dim === 2 ? 16 : 8,
    box = grid(dim, n),
    small = grid(dim, 4);
  const volumeOf = (radius) => (dim === 2 ? Math.PI * radius ** 2 : (4 / 3) * Math.PI * radius ** 3);
  const close = (value) => expect.closeTo(value, 9);

  it('cuts out a ball, and leaves the box and a linear field exact', () => {
    const linear = (x, y, z = 0) => 1 + x - 2 * y + 3 * z;
    const phi = (...point) => 5 + ball(0.33)(...point);
    const { cells, facets, simplices, fields, report } = cut(dataset(box, { phi, linear }), {
      levelSetValue: 5,
      size: 1 / n,
      hausdorffDistance: dim === 2 ? 5e-4 : 4e-3,
    });
    expect(Math.abs(cells.get(3) / volumeOf(0.33) - 1)).toBeLessThan(dim === 2 ? 0.003 : 0.03);
    expect(cells.get(2) + cells.get(3)).toEqual(close(1));
    for (const [tag, size] of tagSizes(box).facets) expect(facets.get(tag)).toEqual(close(size));
    for (const point of pointsOfTag(simplices, 10))
      expect(Math.abs(phi(...point) - 5)).toBeLessThan(dim === 2 ? 1e-4 : 3e-3);
    expect(report.quality.min).toBeGreaterThan(0.3);
    const { values } = fields.get('phi');
    simplices.cells.forEach((v, at) => {
      expect((values[v] - 5) * (simplices.cellTags[Math.floor(at / (dim + 1))] === 3 ? -1 : 1)).toBeGreaterThanOrEqual(
        0,
      );
    });
    expect([...fields.get('linear').values]).toEqual([...sample(simplices, linear)].map(close));
  });

  it.each([0, 1e-13, -1e-7, 1e-3, 0.03])('makes no sliver %d from a plane of vertices', (gap) => {
    const { cells, facets, report } = cut(dataset(small, { phi: (x) => x - 0.5 - gap }), { size: 0.25 });
    expect(Math.abs(cells.get(3) - 0.5 - gap)).toBeLessThanOrEqual(Math.abs(gap) < 0.01 ? 1e-9 : 0.03);
    expect(facets.get(10)).toEqual(expect.closeTo(1, 2));
    expect(report.quality.min).toBeGreaterThan(0.3);
  });

  it.each([
    ['a wall', (x) => x - 1e-6],
    ['a corner', (x, y, z = 0) => x + y + z - 1e-4],
    ['a wall with a ball', ball(0.35, 0.35 + 1e-5)],
  ])('makes no sliver where it grazes %s', (_, phi) => {
    expect(cut(dataset(box, { phi }), { size: 1 / n }).report.quality.min).toBeGreaterThan(0.1);
  });

  it('keeps one side alone, with its walls and its node sets', () => {
    const input = dataset(small, { phi: (x, y) => x + 0.2 * y - 0.53 });
    const wallOf = (mesh) => Int32Array.from(pointsOf(mesh).flatMap(([, y], v) => (y === 0 ? [v] : [])));
    input.mesh.nodeSets = [{ name: 'floor', vertices: wallOf(small) }];
    const { cells, facets, mesh } = cut(input, { levelSetKeep: 'below', levelSetTags: [5, 6, 77], size: 0.2 });
    expect([...cells]).toEqual([[5, expect.closeTo(0.43, 2)]]);
    expect(facets.has(2)).toBe(false);
    expect(facets.get(77)).toEqual(expect.closeTo(Math.hypot(1, 0.2), 2));
    expect(mesh.nodeSets[0].vertices).toEqual(wallOf(mesh));
  });

  it('drops small pieces of either side', () => {
    const radius = 0.7 / n;
    const phi = (...point) =>
      Math.min(Math.max(point[0] - 0.5, -ball(radius, 0.25)(...point)), ball(radius, 0.75)(...point));
    const flat = cut(dataset(box, { phi }), { levelSetMinPiece: 0.05, size: 0.25 });
    expect([flat.cells.get(3), flat.facets.get(10)]).toEqual([close(0.5), close(1)]);
    expect(flat.warnings.find(({ code }) => code === 'pieces-dropped').message).toMatch('(2)');
  });

  describe('across two regions', () => {
    const regions = grid(dim, 4, { region: ([, y]) => (y < 0.25 ? 1 : 5) });
    const input = dataset(regions, { phi: (x) => x - 0.4 });

    it('keeps their border and their old tags', () => {
      const { cells, simplices, cellFields } = cut(input, { size: 0.2 });
      expect([cells.get(3), cells.get(2)]).toEqual([close(0.4), close(0.6)]);
      expect(cellFields.get('oldRegion').values).toEqual(sampleCells(simplices, (_, y) => (y < 0.25 ? 1 : 5)));
    });

    it('gives each the tags that it is told to, again when the level has moved', () => {
      const levelSetRegions = [
        { cellTag: 1, below: 11, above: 12 },
        { cellTag: 5, below: 5, above: 5 },
      ];
      const first = cut(
        { ...input, mesh: { ...input.mesh, cellTagNames: new Map([[1, 'steel']]) } },
        { levelSetRegions },
      );
      expect(first.mesh.cellGroups).toMatchObject([{ name: 'steel', tags: Int32Array.of(11, 12) }]);
      const fields = new Map([['phi', scalar(sample(first.mesh, (x) => x - 0.7))]]);
      const { cells, facets, mesh } = cut({ ...input, mesh: first.mesh, fields }, { levelSetRegions });
      expect([5, 11, 12].map((tag) => cells.get(tag))).toEqual([
        close(0.75),
        expect.closeTo(0.175, 2),
        expect.closeTo(0.075, 2),
      ]);
      expect(facets.get(10)).toEqual(expect.closeTo(0.25, 2));
      expect(mesh.cellGroups).toEqual(first.mesh.cellGroups);
    });
  });

  it('leaves a round wall round where it crosses it', () => {
    const quarterRing = grid(dim, dim === 2 ? 8 : 6, {
      warp: ([x, y, ...z]) => [(1 + x) * Math.cos(y), (1 + x) * Math.sin(y), ...z],
    });
    const input = dataset(quarterRing, { phi: (_, y, z = 0) => y + 0.2 * z - 0.6 });
    const { simplices } = cut(input, { boundary: 'smooth', size: 0.3, hausdorffDistance: 0.01 });
    // A chord of the input lies up to 0.004 inside the circle in 2D, and 0.007 in 3D.
    for (const [x, y] of pointsOfTag(simplices, 2)) expect(Math.abs(Math.hypot(x, y) - 2)).toBeLessThan(5e-4);
  });

  it('keeps integrals under conservative transfer', () => {
    const input = dataset(small, { phi: ball(0.3), u: (x, y) => Math.sin(5 * x) + y * y });
    input.cellFields.set('c', scalar(sampleCells(small, (x, y) => x * x + y)));
    const { simplices, fields, cellFields } = cut(input, { transfer: 'conservative', hausdorffDistance: 0.02 });
    expect(integral(simplices, fields.get('u').values)).toEqual(close(integral(small, input.fields.get('u').values)));
    const perCell = { perCell: true };
    expect(integral(simplices, cellFields.get('c').values, perCell)).toEqual(
      close(integral(small, input.cellFields.get('c').values, perCell)),
    );
  });

  it('cuts periodic sides alike, and leaves frozen facets whole', () => {
    const phi = (x, y, z = 0) => y - 0.43 - 0.1 * Math.sin(2 * Math.PI * x) - 0.17 * z;
    const { simplices } = cut(dataset(box, { phi }), { periodic: [[1, 2]], size: 0.2, hausdorffDistance: 0.01 });
    const side = (tag) =>
      pointsOfTag(simplices, tag)
        .map(([, ...rest]) => rest.map((x) => x.toFixed(9)).join())
        .sort();
    expect(side(1)).toEqual(side(2));
    const frozen = cut(dataset(small, { phi }), { frozenTags: [1], size: 0.2, hausdorffDistance: 0.01 });
    expect(facetsOfTag(frozen.simplices, 1)).toEqual(facetsOfTag(small, 1));
    expect(frozen.codes).toContain('cut-displaced');
  });
});

it('keeps the area of a disc that is moved and cut again 50 times within 1%', () => {
  let data = dataset(grid(2, 24), { phi: ball(0.2, 0.3, 0.4) });
  for (let move = 0; move < 50; move++) {
    const result = cut(data, { size: 0.04, hausdorffDistance: 5e-4 });
    expect(Math.abs(result.cells.get(3) / (Math.PI * 0.04) - 1)).toBeLessThan(0.01);
    // The mesh moves with the disc, so the level set is only ever carried.
    data = {
      ...result,
      mesh: {
        ...result.mesh,
        points: result.mesh.points.map((x, at) => x + (at % 2 ? 0.004 : 0.007) * ease(result.mesh.points, at)),
      },
    };
  }
  function ease(points, at) {
    const [x, y] = points.subarray(at - (at % 2));
    return Math.min(1, Math.min(x, y, 1 - x, 1 - y) / 0.08);
  }
}, 60_000);

it('keeps a layer of quadrilaterals that the level misses', () => {
  const points = [0, 0.01, 0.5, 1].flatMap((y) => [0, 0.5, 1].map((x) => [x, y]));
  const cells = [0, 1, 3, 4, 6, 7].flatMap((v) =>
    v < 3
      ? [['quadrilateral', v, v + 1, v + 4, v + 3]]
      : [
          ['triangle', v, v + 1, v + 4],
          ['triangle', v, v + 4, v + 3],
        ],
  );
  const mesh = mixedMesh(points, cells);
  const fields = new Map([['phi', scalar(sample(mesh, (_, y) => y - 0.7))]]);
  const result = runAdapt({ mesh, fields, cellFields: new Map() }, { levelSet: 'phi', layers: 'keep', size: 0.2 });
  expect(result.mesh.cells.tags.filter((_, cell) => result.mesh.cells.kinds[cell] === mesh.cells.kinds[0])).toEqual(
    Int32Array.of(3, 3),
  );
});

it('names what is wrong with a level set', () => {
  const input = dataset(grid(2, 2), { phi: (x) => x + 1, flow: (x, y) => [x, y] });
  expect(refusal(() => cut(input, { levelSet: 'psi' }))).toMatch('"phi", "flow"');
  expect(refusal(() => cut(input, { levelSet: 'flow' }))).toMatch('field-width');
  expect(refusal(() => cut(input, { levelSetKeep: 'below' }))).toMatch('empty-domain');
  expect(refusal(() => cut(input, { outputOrder: 2 }))).toMatch('needs `outputOrder` 1');
  expect(cut(input).codes).toContain('nothing-cut');
});

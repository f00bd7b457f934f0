import { describe, expect, it } from 'vitest';
import { pointsOf, rowsOf, runAdapt } from '../support/adapting.js';
import { dataset, grid, pointOf, sample } from '../support/grids.js';
import { refusal } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';
import { asSimplices, expectValid } from '../support/validity.js';

const onWall = (point) => point.some((x) => x < 1e-12 || x > 1 - 1e-12);
const linear = (x, y, z = 0) => 1 + x - 2 * y + 3 * z;

describe.each([2, 3])('in %iD', (dim) => {
  const n = dim === 2 ? 10 : 5,
    box = grid(dim, n);

  it.each([1, 1e-5])('untangle mends scattered folds in cells stretched by %d', (stretch) => {
    for (const seed of [1, 2, 3]) {
      const random = seededRandom(seed);
      const shake = (point) =>
        onWall(point) || random() > 0.15 ? point : point.map((x) => x + (2.6 / n) * (random() - 0.5));
      const squeeze = ([x, y, ...z]) => [x, stretch * y, ...z];
      const input = dataset(grid(dim, n, { warp: (point) => squeeze(shake(point)) }), { linear });
      expect(refusal(() => runAdapt(input, { keepSizes: true }))).toMatch('tangled-mesh');
      const { mesh, fields, codes } = runAdapt(input, { keepSizes: true, untangle: true });
      expectValid(mesh, { original: grid(dim, n, { warp: squeeze }) });
      expect(codes).toContain('untangled');
      expect([...fields.get('linear').values]).toEqual(
        [...sample(mesh, linear)].map((value) => expect.closeTo(value, 7)),
      );
    }
  });

  it('untangle names a fold that only the walls could mend', () => {
    const folded = grid(dim, 2, { warp: ([x, ...rest]) => [x === 0.5 ? 1.2 : x, ...rest] });
    expect(refusal(() => runAdapt(dataset(folded), { untangle: true }))).toMatch(/could not mend \d+ cells .* near \(/);
  });

  it.each([0.3, 5])('innerVertices leaves no cell on the boundary alone at size %d', (size) => {
    const locked = (mesh) =>
      rowsOf(asSimplices(mesh).cells, dim + 1).filter((cell) => cell.every((v) => onWall(pointOf(mesh, v))));
    const { mesh, fields, report } = runAdapt(dataset(box, { linear }), { size, innerVertices: true });
    expectValid(mesh, { original: box });
    expect(locked(dataset(box).mesh)).not.toEqual([]);
    expect(locked(mesh)).toEqual([]);
    expect(report.output.vertices).toBe(pointsOf(mesh).length);
    expect([...fields.get('linear').values]).toEqual(
      [...sample(mesh, linear)].map((value) => expect.closeTo(value, 9)),
    );
  });

  it.each([{}, { levelSet: 'phi' }])('oldNumbers names all that is unchanged, with %o', (options) => {
    const regions = grid(dim, 4, { region: ([x]) => (x < 0.25 ? 7 : 1) });
    const input = dataset(regions, { phi: (x) => x - 0.72 });
    const { mesh, fields, cellFields } = runAdapt(input, {
      size: 0.2,
      frozenRegions: [7],
      oldNumbers: true,
      ...options,
    });
    const old = fields.get('oldVertex').values,
      { cells, cellTags } = asSimplices(mesh);
    old.forEach((number, v) => number >= 0 && expect(pointOf(mesh, v)).toEqual(pointOf(regions, number)));
    expect(old).toContain(-1);
    rowsOf(cells, dim + 1).forEach((cell, k) => {
      const number = cellFields.get('oldCell').values[k];
      if (cellTags[k] === 7) expect(number).toBeGreaterThanOrEqual(0);
      if (number >= 0) expect(cell.map((v) => old[v]).sort()).toEqual(rowsOf(regions.cells, dim + 1)[number].sort());
    });
  });
});

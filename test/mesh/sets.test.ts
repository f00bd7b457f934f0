import { describe, expect, it } from 'vitest';
import { tagSizes } from '../../src/mesh/sizes.js';
import { pointsOf, runAdapt } from '../support/adapting.js';
import { dataset, grid, sample } from '../support/grids.js';
import { asSimplices } from '../support/validity.js';

const where = (mesh, test) => Int32Array.from(pointsOf(mesh).flatMap((point, v) => (test(...point) ? [v] : [])));
const near = (a, b) => Math.abs(a - b) < 1e-9;
const onWall = (...point) => point.some((x) => near(x, 0) || near(x, 1));

/** The meshes of cycles that refine, coarsen as far as can be, and refine again. */
function cycles(simplices, attach, options = {}) {
  let { mesh } = dataset(simplices);
  mesh = { ...mesh, ...attach(mesh) };
  return (mesh.dim === 2 ? [0.09, 2, 0.13] : [0.22, 2, 0.3]).map((size) => {
    const fields = new Map([
      ['h', { width: 1, tensor: false, values: sample(mesh, (x, y) => size * (0.8 + 0.3 * x * y)) }],
    ]);
    const result = runAdapt({ mesh, fields, cellFields: new Map() }, { metric: 'h', ...options });
    mesh = result.mesh;
    return result;
  });
}

describe.each([2, 3])('over several cycles in %iD', (dim) => {
  const box = grid(dim, 4);

  it("the wall's point tag stays on the wall, and on all of it", () => {
    const tagsOf = (mesh) => Int32Array.from(pointsOf(mesh), (point) => (onWall(...point) ? 7 : 0));
    for (const { mesh } of cycles(box, (start) => ({ pointTags: tagsOf(start) }))) {
      expect(mesh.pointTags).toEqual(tagsOf(mesh));
    }
  });

  it('each side keeps its point tag, though its corners have another', () => {
    const sides = (point) =>
      point.flatMap((x, axis) => (near(x, 0) ? [2 * axis + 1] : near(x, 1) ? [2 * axis + 2] : []));
    const attach = (mesh) => ({ pointTags: Int32Array.from(pointsOf(mesh), (point) => sides(point)[0] ?? 0) });
    for (const { mesh } of cycles(box, attach)) {
      pointsOf(mesh).forEach((point, v) => {
        if (sides(point).length <= 1) expect(mesh.pointTags[v], `${point}`).toBe(sides(point)[0] ?? 0);
      });
    }
  });

  it('node sets keep their extent', () => {
    const shapes = {
      all: () => true,
      wall: onWall,
      twoSides: (x, y) => near(x, 0) || near(y, 0),
      partOfSide: (x, y) => near(y, 1) && x > 0.25 - 1e-9 && x < 0.5 + 1e-9,
      line: (x, y) => near(x, 1) && near(y, 0.5),
      ends: (x, y, z = 0) => (near(x, 0) || near(x, 1)) && near(y, 0) && near(z, 0),
      point: (x, y, z = 0.5) => near(x, 0.25) && near(y, 0.5) && near(z, 0.5),
    };
    const setsOf = (mesh) => Object.entries(shapes).map(([name, test]) => ({ name, vertices: where(mesh, test) }));
    for (const { mesh } of cycles(box, (start) => ({ nodeSets: setsOf(start) }))) {
      expect(mesh.nodeSets).toEqual(setsOf(mesh));
      for (const x of [0.25, 0.5]) expect(where(mesh, (px, y) => near(px, x) && near(y, 1)).length).toBeGreaterThan(0);
      expect(mesh.nodeSets.at(-1).vertices.length).toBe(1);
    }
  });

  it('points stay where they are, and their tags do not spread', () => {
    const isProbe = (x, y, z = 0) => y === 0 && z === 0 && (x === 0.25 || x === 0.5);
    const attach = (mesh) => ({
      pointGroups: [{ name: 'probes', number: 4, vertices: where(mesh, isProbe) }],
      pointTags: Int32Array.from(pointsOf(mesh), (point) => (isProbe(...point) ? 4 : 0)),
    });
    for (const { mesh } of cycles(box, attach)) {
      expect(where(mesh, isProbe).length).toBe(2);
      expect(mesh.pointTags).toEqual(attach(mesh).pointTags);
      expect(mesh.pointGroups[0].vertices.toSorted()).toEqual(where(mesh, isProbe));
    }
  });

  it('overlapping groups keep their sizes', () => {
    const cellGroups = [{ name: 'all', tags: Int32Array.of(1, 2) }];
    for (const { mesh } of cycles(grid(dim, 4, { region: ([x]) => (x < 0.25 ? 1 : 2) }), () => ({ cellGroups }))) {
      expect(mesh.cellGroups).toEqual(cellGroups);
      expect([...tagSizes(asSimplices(mesh)).cells.values()]).toEqual([
        expect.closeTo(0.25, 9),
        expect.closeTo(0.75, 9),
      ]);
    }
  });

  it.each([
    ['tags of their own', undefined, []],
    ['one tag', () => 1, ['periodic-sides-frozen']],
  ])('a periodic link between sides with %s pairs all their vertices', (_, side, warnings) => {
    const pairsOf = (mesh) =>
      [...where(mesh, (x) => near(x, 1))].map((v) => {
        const [, y, z] = pointsOf(mesh)[v];
        return [v, where(mesh, (px, py, pz) => near(px, 0) && near(py, y) && near(pz ?? 0, z ?? 0))[0]];
      });
    const attach = (mesh) => ({
      periodicLinks: [{ dimension: dim - 1, pairs: Int32Array.from(pairsOf(mesh).flat()) }],
    });
    const results = cycles(grid(dim, 4, { side }), attach);
    for (const { mesh, codes } of results) {
      const { pairs } = mesh.periodicLinks[0];
      const listed = Array.from({ length: pairs.length / 2 }, (_, k) => [pairs[2 * k], pairs[2 * k + 1]]);
      expect(listed.sort(([a], [b]) => a - b)).toEqual(pairsOf(mesh));
      expect(codes.filter((code) => code.startsWith('periodic'))).toEqual(warnings);
    }
    expect(results[0].mesh.periodicLinks[0].pairs.length > 2 * 5 ** (dim - 1)).toBe(warnings.length === 0);
  });
});

it('carries format sections, but not those that hold old numbers', () => {
  const sections = [
    { format: 'su2', name: 'AOA_OFFSET', text: 'AOA_OFFSET= 2.5\n' },
    { format: 'su2', name: 'FFD', text: '', numbered: true },
  ];
  const [{ mesh, codes }] = cycles(grid(2, 3), () => ({ sections }));
  expect(mesh.sections).toEqual([sections[0]]);
  expect(codes).toContain('section-dropped');
});

import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { prepare } from '../../src/mesh/prepare.js';
import { splitIntoSimplices } from '../../src/mesh/split.js';
import { sample } from '../support/grids.js';
import { bare, refusal } from '../support/meshes.js';
import { boxes, mixedMesh } from '../support/mixed.js';
import { seededRandom } from '../support/random.js';
import { expectValid, sizesOfTags } from '../support/validity.js';

/** Prepares a mesh, whose listed facets must be its whole boundary if `closed`. */
function split(given, { closed = false } = {}) {
  const context = createContext();
  const plane = (x, y, z = 0) => x + 2 * y + 3 * z;
  const prepared = prepare(
    {
      mesh: given,
      fields: new Map([['u', { width: 1, values: sample(given, plane), tensor: false }]]),
      cellFields: new Map([['c', { width: 1, values: Float64Array.from(given.cells.kinds.keys()), tensor: false }]]),
    },
    context,
  );
  const { mesh, fields, cellFields, parentCell, facetOrigin } = prepared;
  expectValid(mesh, { allowUnused: true });
  if (closed) expect(facetOrigin).not.toContain(-1);
  sample(mesh, plane).forEach((value, v) => expect(fields.get('u').values[v]).toBeCloseTo(value, 12));
  expect([...cellFields.get('c').values]).toEqual([...(parentCell ?? given.cells.kinds.keys())]);
  const added = (mesh.points.length - given.points.length) / mesh.dim;
  return { ...prepared, added, size: sizesOfTags(mesh).get('cell tag 0'), warnings: context.warnings };
}

const ARROW = [
  [0, 0],
  [2, 1],
  [0, 2],
  [1.5, 1],
];
const turned = (list, by) => list.map((_, k) => list[(k + by) % list.length]);

describe('splitting', () => {
  it.each([0, 1, 2, 3])('cuts a non-convex quadrilateral, and its extrusion, numbered from corner %i', (by) => {
    const corners = turned(ARROW, by);
    expect(split(mixedMesh(corners, [['quadrilateral', 0, 1, 2, 3]])).size).toBe(0.5);
    const points = [...corners.map((p) => [...p, 0]), ...corners.map((p) => [...p, 1])];
    expect(split(mixedMesh(points, [['hexahedron', 0, 1, 2, 3, 4, 5, 6, 7]])).size).toBeCloseTo(0.5, 14);
    expect(split(mixedMesh(points.slice(0, 5), [['pyramid', 0, 1, 2, 3, 4]])).size).toBeCloseTo(0.5 / 3, 14);
  });

  it('avoids the diagonal that leaves a flat triangle', () => {
    expect(
      split(
        mixedMesh(
          [
            [0, 0],
            [1, 0],
            [2, 0],
            [1, 9],
          ],
          [['quadrilateral', 0, 1, 2, 3]],
        ),
      ).size,
    ).toBe(9);
  });

  it('names a folded cell by the number that the user knows', () => {
    const points = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
      [2, 0],
      [3, 0],
      [2, 1],
      [3.5, 1],
    ];
    const mesh = mixedMesh(points, [
      ['quadrilateral', 0, 1, 2, 3],
      ['quadrilateral', 4, 5, 6, 7],
    ]);
    expect(refusal(() => split(mesh))).toMatch(/tangled-mesh: .*cell 1, .*folded/);
    expect([...splitIntoSimplices(mesh).parentCell]).toEqual([0, 0, 1, 1]);
  });

  it.each(['hexahedron', 'prism', 'mixed'])('conforms on %s cells however they are numbered', (kind) => {
    for (let seed = 0; seed < 5; seed++) {
      const { size, added, warnings } = split(boxes([3, 3, 3], kind, seed), { closed: true });
      expect(size).toBeCloseTo(1, 13);
      expect([added, warnings.map(({ code }) => code)]).toEqual([0, ['cells-split']]);
    }
  });

  it('copes with badly shaken hexahedra', () => {
    for (let seed = 0; seed < 10; seed++) {
      const random = seededRandom(seed);
      const warp = (p) => p.map((x) => (x % 1 === 0 ? x : x + (0.7 * (random() - 0.5)) / 4));
      expect(split(boxes([4, 4, 4], 'hexahedron', seed, warp), { closed: true }).size).toBeCloseTo(1, 13);
    }
  });

  it('copes with layers far thinner than their faces are warped', () => {
    for (let seed = 0; seed < 10; seed++) {
      split(
        boxes([3, 3, 8], 'hexahedron', seed, ([x, y, z]) => [x, y, x * y + 1e-4 * z]),
        { closed: true },
      );
    }
  });

  it('adds a vertex, with its values, inside a cell that no corner sees all of', () => {
    // prettier-ignore
    const points = [[-2, 2, 3], [7, -3, 2], [3, 5, -2], [1, 6, -1], [-1, -3, 6], [4, -2, 2], [3, 2, 6], [3, 6, 4]];
    const { added, warnings } = split(mixedMesh(points, [['hexahedron', 0, 1, 2, 3, 4, 5, 6, 7]]));
    expect(added).toBe(1);
    expect(warnings[0].message).toMatch('1 of them needed a new vertex');
  });

  it('reads repeated vertices as a simpler cell', () => {
    const points = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
      [1, 0, 1],
      [0, 1, 1],
    ];
    const prism = split(mixedMesh(points, [['hexahedron', 0, 1, 2, 2, 3, 4, 5, 5]], [['quadrilateral', 0, 1, 2, 2]]));
    expect(prism.size).toBeCloseTo(0.5, 14);
    expect(prism.mesh.cellTags.length).toBe(3);
    expect(refusal(() => split(mixedMesh(points, [['hexahedron', 0, 1, 2, 2, 0, 1, 2, 2]])))).toMatch(
      /(flat|repeated)-cell/,
    );
  });

  it('reduces quadratic cells, and says so', () => {
    const points = [
      [0, 0],
      [2, 0],
      [0, 2],
      [1, -0.1],
      [1, 1],
      [0, 1],
    ];
    const { size, warnings, mesh } = split(mixedMesh(points, [['triangle6', 0, 1, 2, 3, 4, 5]], [['line3', 0, 1, 3]]));
    expect([size, ...mesh.facets.slice(0, 2)]).toEqual([2, 0, 1]);
    expect(warnings[0]).toMatchObject({
      code: 'quadratic-cells-reduced',
      message: expect.stringContaining('triangle6: 1'),
    });
  });

  it('splits a surface, though it cannot be prepared', () => {
    const surface = mixedMesh(
      ARROW.map(([x, y]) => [x, x, y]),
      [['quadrilateral', 0, 1, 2, 3]],
    );
    expect(splitIntoSimplices(surface)).toMatchObject({ cellDim: 2, cells: Int32Array.of(0, 1, 3, 1, 2, 3) });
    expect(refusal(() => prepare(bare(surface), createContext()))).toMatch('surface-mesh');
  });
});

import { describe, expect, it } from 'vitest';
import { checkResult } from '../../src/adapt/check.js';
import { InputError } from '../../src/errors.js';
import { orientCells } from '../../src/mesh/orient.js';
import { prepare, toMesh } from '../../src/mesh/prepare.js';
import { splitIntoSimplices } from '../../src/mesh/split.js';
import { survey } from '../../src/mesh/survey.js';
import { createContext } from '../../src/runtime/context.js';
import { grid } from '../support/grids.js';
import { bare, joined, slitGrid } from '../support/meshes.js';
import { boxes, mixedMesh } from '../support/mixed.js';

const check = (mesh, classified = {}, context = createContext()) => checkResult(mesh, classified, context);
const asMesh = (simplices) => toMesh(simplices, {});

describe.each([2, 3])('the last check in %iD', (dim) => {
  const box = grid(dim, 3),
    width = dim + 1;
  const withCells = (cells) => asMesh({ ...box, cells: Int32Array.from(cells), cellTags: undefined });

  it('passes a box and a slit', () => {
    for (const mesh of [box, slitGrid(dim, 4)]) expect(() => check(asMesh(mesh))).not.toThrow();
  });

  it('finds any one cell that is missing, repeated or inverted', () => {
    for (let at = 0; at < box.cells.length; at += width) {
      const cells = [...box.cells],
        cell = cells.slice(at, at + width);
      expect(() => check(withCells(cells.toSpliced(at, width)))).toThrow(/not closed|not a side/);
      expect(() => check(withCells([...cells, ...cell]))).toThrow(/repeated|manifold|tangled/);
      expect(() => check(withCells(cells.toSpliced(at, 2, cell[1], cell[0])))).toThrow(`Cell ${at / width},`);
    }
  });

  it('finds NaN and a missing facet, and does not blame the input', () => {
    const broken = () => check(asMesh({ ...box, points: box.points.with(2 * dim, NaN) }));
    expect(broken).toThrow('Vertex 2 has the coordinate NaN');
    expect(broken).not.toThrow(InputError);
    expect(() => check(asMesh({ ...box, facets: box.facets.slice(dim), facetTags: undefined }))).toThrow('not closed');
  });

  // A second box whose side bulges toward the first by `depth`, beyond a gap of 0.01.
  const pair = (depth) => {
    const bulge = ([x, y, z]) => [1.01 + x - (x === 0 && y === 0.5 ? depth : 0), 0.1 + 0.7 * y, 0.13 + 0.7 * z];
    return joined(grid(dim, 3), grid(dim, 2, { warp: (p) => bulge(p).slice(0, dim) }));
  };
  const defects = (mesh) => survey(asMesh(mesh), splitIntoSimplices(asMesh(mesh))).defects;

  it('finds walls that cross, as the survey does, but not walls that touch', () => {
    const smooth = (input) => ({ mesh: prepare(bare(asMesh(input)), createContext()).mesh, curved: {} });
    expect(() => check(asMesh(pair(0.01)), smooth(pair(0)))).not.toThrow();
    expect(() => check(asMesh(pair(0.012)), smooth(pair(0)))).toThrow('Two walls cross');
    const context = createContext();
    check(asMesh(pair(0.012)), smooth(pair(0.012)), context);
    expect(context.warnings).toMatchObject([{ code: 'walls-cross' }]);
    expect(defects(pair(0.012))).toMatchObject([{ code: 'walls-cross', severity: 'error' }]);
    expect(defects(pair(0.01))).toEqual([]);
  });
});

it('checks a mix of hexahedra, prisms and pyramids', () => {
  const given = boxes([3, 2, 2], 'mixed', 4),
    mesh = orientCells(given);
  expect(() => check(mesh)).not.toThrow();
  expect(() => check(given)).toThrow(/a prism near .* is flat or inverted/);
  const { kinds, offsets } = mesh.cells;
  expect(() => check({ ...mesh, cells: { ...mesh.cells, kinds: kinds.slice(1), offsets: offsets.slice(1) } })).toThrow(
    /not closed|not a side/,
  );
});

it('finds a twisted quadrilateral whose area is positive', () => {
  const points = [[0, 0], [2, 0], [0, 1], [1, 1]]; // prettier-ignore
  const lines = [0, 1, 2, 3].map((v) => ['line', v, (v + 1) % 4]);
  expect(() => check(mixedMesh(points, [['quadrilateral', 0, 1, 2, 3]], lines))).toThrow('folded over itself');
});

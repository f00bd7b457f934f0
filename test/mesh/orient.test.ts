import { describe, expect, it } from 'vitest';
import { toMesh } from '../../src/mesh/prepare.js';
import { alignCells, orientationOf, orientCells } from '../../src/mesh/orient.js';
import { grid } from '../support/grids.js';
import { mixedMesh } from '../support/mixed.js';

const digits = (text) => text.split(' ').map((list) => [...list].map(Number));

// Corners and further nodes as VTK's documentation gives them, and the size of the cell.
const CELLS = [
  ['triangle6', '00 10 01', '01 12 20'],
  ['quadrilateral9', '00 10 11 01', '01 12 23 30 0123'],
  ['tetrahedron10', '000 100 010 001', '01 12 20 03 13 23'],
  ['pyramid14', '000 200 220 020 111', '01 12 23 30 04 14 24 34 0123'],
  ['prism18', '000 010 100 001 011 101', '01 12 20 34 45 53 03 14 25 0143 1254 2035'],
  [
    'hexahedron27',
    '000 100 110 010 001 101 111 011',
    '01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567',
  ],
];

describe.each(CELLS)('a %s', (kind, cornerText, amid) => {
  const withMiddles = (corners) => [
    ...corners,
    ...digits(amid).map((list) =>
      corners[0].map((_, axis) => list.reduce((sum, i) => sum + corners[i][axis], 0) / list.length),
    ),
  ];
  const cell = (points) => mixedMesh(points, [[kind, ...points.keys()]]);
  const corners = digits(cornerText);

  it("is positive in VTK's order", () => {
    const mesh = cell(withMiddles(corners));
    expect(orientationOf(mesh, 0)).toBeGreaterThan(0);
    expect(orientCells(mesh)).toBe(mesh);
  });

  it('is turned with all its nodes in their places', () => {
    const points = withMiddles(corners.map(([x, ...rest]) => [5 - x, ...rest]));
    const turned = orientCells(cell(points));
    const placed = Array.from(turned.cells.nodes, (v) => points[v]);
    expect(orientationOf(turned, 0)).toBeGreaterThan(0);
    expect(placed).toEqual(withMiddles(placed.slice(0, corners.length)));
  });
});

describe.each([2, 3])('simplices with sorted vertices in %iD', (dim) => {
  const negatives = (mesh) => [...mesh.cells.kinds.keys()].filter((cell) => orientationOf(mesh, cell) < 0);
  const sorted = (mesh) => {
    const nodes = mesh.cells.nodes.slice();
    for (let at = 0; at < nodes.length; at += dim + 1) nodes.subarray(at, at + dim + 1).sort();
    return { ...mesh, cells: { ...mesh.cells, nodes } };
  };

  it('are negative only where they are folded', () => {
    const mesh = toMesh(grid(dim, 4), {});
    expect(negatives(sorted(mesh)).length).toBeGreaterThan(0);
    expect(negatives(alignCells(sorted(mesh)))).toEqual([]);
    mesh.points[(mesh.points.length - dim) / 2] += 0.3;
    expect(negatives(mesh).length).toBeGreaterThan(0);
    expect(negatives(alignCells(sorted(mesh)))).toEqual(negatives(mesh));
  });
});

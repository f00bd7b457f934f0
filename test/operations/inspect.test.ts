import { Value } from '@sinclair/typebox/value';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { inspectOperation } from '../../src/operations/inspect.js';
import { dataset, grid } from '../support/grids.js';
import { bare, slitGrid } from '../support/meshes.js';
import { boxes, mixedMesh } from '../support/mixed.js';

function inspect(input) {
  const { details } = inspectOperation.run(input, {}, createContext());
  expect([...Value.Errors(inspectOperation.details, details)]).toEqual([]);
  return { ...details, found: Object.fromEntries(details.defects.map(({ code, count }) => [code, count])) };
}

describe('inspect', () => {
  it('describes a sound mesh', () => {
    const input = dataset(grid(2, 2, { region: ([x]) => (x < 0.5 ? -1 : 4) }), {
      u: (x) => 3 * x,
      v: (x, y) => [x, -1 - y],
    });
    input.mesh.cellTagNames = new Map([
      [4, 'steel'],
      [9, 'air'],
    ]);
    expect(inspect(input)).toMatchObject({
      counts: { vertices: 9, cells: 8, facets: 8, boundaryFacets: 8, pieces: 1 },
      cellKinds: { triangle: 8 },
      extent: { min: [0, 0], max: [1, 1] },
      cellTags: [
        { tag: -1, count: 4, size: 0.5 },
        { tag: 4, name: 'steel', count: 4, size: 0.5 },
        { tag: 9, name: 'air', count: 0 },
      ],
      facetTags: [1, 2, 3, 4].map((tag) => ({ tag, count: 2, size: 1 })),
      fields: [
        { name: 'u', type: 'scalar', min: [0], max: [3] },
        { name: 'v', type: 'vector', min: [0, -2], max: [1, -1] },
      ],
      valid: true,
      defects: [],
    });
  });

  it('counts the cells and lines that the user gave', () => {
    const mesh = boxes([2, 2, 2], 'hexahedron', 1);
    mesh.edges = mixedMesh([[0]], [['line', 0, 1]]).cells;
    const length = Math.hypot(...[0, 1, 2].map((axis) => mesh.points[axis] - mesh.points[3 + axis]));
    expect(inspect(bare(mesh))).toMatchObject({
      cellKinds: { hexahedron: 8 },
      cellTags: [{ count: 8, size: expect.closeTo(1, 14) }],
      facetTags: [{ count: 24, size: 6 }],
      edgeTags: [{ count: 1, size: expect.closeTo(length, 14) }],
      defects: [],
    });
  });

  it('reports every kind of defect at once', () => {
    const points = [
      [0, 0],
      [1, 0],
      [0, 1],
      [0.2, 0.2],
      [5, 0],
      [6, 0],
      [7, 0],
      [5, 1],
      [9, 9],
      [9, 9],
    ];
    const cells = [
      [0, 1, 2],
      [0, 3, 1],
      [4, 5, 6],
      [5, 6, 7],
      [6, 7, 5],
    ].map((cell) => ['triangle', ...cell]);
    const { found, valid, defects } = inspect(
      bare(
        mixedMesh(points, cells, [
          ['line', 0, 2],
          ['line', 2, 0],
          ['line', 0, 7],
        ]),
      ),
    );
    expect(valid).toBe(false);
    expect(found).toMatchObject({
      'flat-cell': 1,
      'tangled-mesh': 1,
      'repeated-cell': 1,
      'stray-facet': 1,
      'repeated-facets': 1,
      'reversed-cells': 1,
      'unused-vertices': 2,
      'coincident-vertices': 1,
    });
    expect(defects[0]).toMatchObject({ severity: 'error', messages: [expect.stringMatching(/^Cell 2,/)] });
  });

  it('takes a slit as valid, and points it out', () => {
    expect(inspect(dataset(slitGrid(3, 2)))).toMatchObject({ valid: true, found: { 'coincident-vertices': 3 } });
  });

  it('describes surfaces and bare points', () => {
    const points = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
      [0, -1, 0],
    ];
    const fins = mixedMesh(
      points,
      [2, 3, 4].map((tip) => ['triangle', 0, 1, tip]),
    );
    expect(inspect(bare(fins))).toMatchObject({
      cellDimension: 2,
      cellTags: [{ size: 1.5 }],
      found: { 'non-manifold-mesh': 1 },
    });
    expect(inspect(bare(mixedMesh(points, [])))).toMatchObject({
      cellDimension: 0,
      counts: { vertices: 5, pieces: 0 },
      defects: [],
    });
  });
});

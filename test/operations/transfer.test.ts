import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { transferOperation } from '../../src/operations/transfer.js';
import { dataset, grid, sample } from '../support/grids.js';
import { joined, refusal, sampleCells, slitGrid } from '../support/meshes.js';
import { boxes, mixedMesh } from '../support/mixed.js';

const scalar = (name, values) => new Map([[name, { width: 1, values, tensor: false }]]);
const plane = (x, y, z = 0) => x + 2 * y - z;

function run(input, target, options = {}) {
  const context = createContext();
  const outcome = transferOperation.run({ ...input, target }, options, context);
  return { ...outcome, u: outcome.fields.get('u')?.values, warnings: context.warnings.map(({ code }) => code) };
}

describe('the transfer operation', () => {
  const cube = grid(3, 4);
  const input = {
    ...dataset(cube, { u: plane }),
    cellFields: scalar(
      'c',
      sampleCells(cube, (x) => +(x < 0.25)),
    ),
  };

  it.each(['linear', 'quadratic', 'conservative'])('serves hexahedra with %s, and leaves them whole', (transfer) => {
    const target = boxes([2, 1, 1], 'hexahedron', 3);
    const { mesh, u, cellFields, warnings, details } = run(input, target, { transfer });
    expect(mesh).toBe(target);
    expect([...u]).toEqual([...sample(target, plane)].map((value) => expect.closeTo(value, 13)));
    expect([...cellFields.get('c').values]).toEqual([expect.closeTo(0.5, 14), 0]);
    expect([warnings, details.projected]).toEqual([[], 0]);
  });

  it('is the identity on a mixed mesh', () => {
    const mesh = boxes([2, 2, 2], 'mixed', 1);
    const fields = scalar(
      'u',
      sample(mesh, (x, y, z) => Math.sin(9 * x * y + z)),
    );
    const cellFields = scalar(
      'c',
      Float64Array.from(mesh.cells.kinds, (_, cell) => Math.sin(cell)),
    );
    expect(run({ mesh, fields, cellFields }, mesh, { transfer: 'conservative' })).toMatchObject({ fields, cellFields });
  });

  it('keeps mid-edge nodes on their side of a slit', () => {
    const slit = slitGrid(2, 8);
    const side = (y) => [
      [0, 0.5],
      [0.2, 0.5],
      [0, y],
      [0.1, 0.5],
      [0.1, (0.5 + y) / 2],
      [0, (0.5 + y) / 2],
    ];
    const target = mixedMesh(
      [...side(0.9), ...side(0.1)],
      [
        ['triangle6', 0, 1, 2, 3, 4, 5],
        ['triangle6', 6, 7, 8, 9, 10, 11],
      ],
    );
    const { u } = run({ ...dataset(slit), fields: scalar('u', Float64Array.from(slit.above)) }, target);
    expect([...u]).toEqual([...Array(6).fill(1), ...Array(6).fill(-1)]);
  });

  it('samples at bare points, and says what it projected or left out', () => {
    const { u, details, warnings } = run(
      input,
      mixedMesh(
        [
          [0.3, 0.3, 0.3],
          [0.3, 0.3, 3],
        ],
        [],
      ),
    );
    expect([...u]).toEqual([expect.closeTo(0.6, 14), expect.closeTo(-0.1, 14)]);
    expect(details).toEqual({ projected: 1, projectedDistance: expect.closeTo(2, 14) });
    expect(warnings).toEqual(['cell-fields-dropped', 'points-projected']);
  });

  it('refuses what cannot be done', () => {
    expect(refusal(() => run(input, dataset(grid(2, 1)).mesh))).toMatch('dimension-mismatch');
    expect(refusal(() => run(input, dataset(joined(cube, cube)).mesh))).toMatch('tangled-mesh: In the target');
    expect(refusal(() => run(dataset(cube), input.mesh))).toMatch('missing-field');
    expect(refusal(() => run(input, mixedMesh([[0, 0, 0]], []), { transfer: 'conservative' }))).toMatch('no-cells');
  });
});

import { expect, test } from 'vitest';
import { classifyVertices } from '../../src/geometry/classified-mesh.js';
import { findFeatures } from '../../src/geometry/features.js';
import { fitByHalving } from '../../src/remesh/halving.js';
import { cellsOf } from '../../src/remesh/mesh-arrays.js';
import { startRemeshing } from '../../src/remesh/start.js';
import { createContext } from '../../src/runtime/context.js';
import { rowsOf } from '../support/adapting.js';
import { centreOf, pointOf, sample } from '../support/grids.js';
import { shake, slitGrid } from '../support/meshes.js';

const cases = [2, 3].flatMap((dim) => [2, 4, 8].flatMap((n) => [1, 30].map((aspect) => ({ dim, n, aspect }))));

test.each(cases)(
  'a vertex is looked up on its own side of a slit: $dim D, $n boxes, aspect $aspect',
  ({ dim, n, aspect }) => {
    // The slit's two faces must stay on each other, so only the other points are shaken.
    const shaken = shake(n, n);
    const mesh = slitGrid(dim, n, (p) => (p[1] === 0.5 ? p : shaken(p))),
      context = createContext();
    const size = dim === 2 ? 0.03 : 0.12;
    const metric = sample(mesh, (_, y) =>
      [1, 0, y === 0.5 ? aspect ** 2 : 1, 0, 0, 1].slice(0, 3 * (dim - 1)).map((entry) => entry / size ** 2),
    );
    const classified = classifyVertices({ mesh, features: findFeatures(mesh), frozen: {} }, context);
    const remesher = startRemeshing(classified, metric, context);
    fitByHalving(remesher, 1, 1000);
    const { arrays } = remesher,
      inputCells = rowsOf(mesh.cells, dim + 1);
    const isAbove = (of, cell) => centreOf(of, cell)[1] > 0.5;
    let onSlit = 0,
      astray = 0;
    for (const cell of rowsOf(cellsOf(arrays).nodes, dim + 1)) {
      for (const v of cell) {
        const [x, y] = pointOf(arrays, v);
        if (x >= 0.5) continue;
        onSlit += y === 0.5;
        astray += isAbove(mesh, inputCells[arrays.backgroundCell[v]]) !== (y === 0.5 ? isAbove(arrays, cell) : y > 0.5);
      }
    }
    expect(onSlit).toBeGreaterThan(50);
    expect(astray).toBe(0);
  },
);

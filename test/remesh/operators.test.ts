import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/context.js';
import { findFeatures } from '../../src/remesh/boundary/features.js';
import { createEditor } from '../../src/remesh/editor.js';
import { collapseEdge } from '../../src/remesh/operators/collapse.js';
import { splitEdge } from '../../src/remesh/operators/split.js';
import { ShapeObjective } from '../../src/remesh/shape-objective.js';
import { meshOfDraft, startRemeshing } from '../../src/remesh/start.js';
import { WorkMesh } from '../../src/remesh/work-mesh.js';
import { grid, sample } from '../support/grids.js';
import { shake } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';
import { expectValid } from '../support/validity.js';

/** Three random directions with random weights: any orientation, and aspects up to about 30. */
function randomMetric(dim, random) {
  const vectors = [0, 1, 2, 3].map(() => [0, 1, 2].map(() => (random() - 0.5) * 30 ** random()));
  const entry = (i, j) => vectors.reduce((sum, v) => sum + v[i] * v[j], i === j ? 1 : 0);
  return [entry(0, 0), entry(0, 1), entry(1, 1), entry(0, 2), entry(1, 2), entry(2, 2)].slice(0, 3 * (dim - 1));
}

const OPERATORS = {
  split: ({ cavity }, a, b, random) => splitEdge(cavity, a, b, 0.2 + 0.6 * random(), 1e3, 1) >= 0,
  collapse: ({ cavity }, a, b) => collapseEdge(cavity, a, b, { distortion: 1e3, length4: Infinity }) >= 0,
  swap: ({ swapper }, a, b) => swapper.swapEdge(a, b),
  faceSwap: ({ swapper, mesh }, a) => mesh.dim === 3 && swapper.swapFace(mesh.cells.first[a]),
  move: ({ mover }, a) => mover.move(a),
};

describe.each([2, 3])('random operations under random metrics in %dD', (dim) => {
  test.each([1, 2, 3])('leave a valid mesh after every one (seed %d)', (seed) => {
    const random = seededRandom(seed),
      n = dim === 2 ? 8 : 2;
    const region = ([x, y]) => (x < 0.5 ? 1 : y < 0.5 ? 2 : undefined);
    const original = grid(dim, n, { region, warp: shake(n, seed) });
    const layout = { mesh: original, features: findFeatures(original), frozen: {} };
    const { problem, draft } = startRemeshing(
      layout,
      sample(original, () => randomMetric(dim, random)),
      createContext(),
    );
    const mesh = new WorkMesh(problem, draft, 1);
    const editor = createEditor(mesh, new ShapeObjective(mesh));
    const done = new Set();
    for (let step = 0; step < 160; step++) {
      for (const [name, operate] of Object.entries(OPERATORS)) {
        const a = Math.floor(random() * mesh.vertexEnd);
        if (!mesh.isAlive(a)) continue;
        const size = mesh.gatherRing(a);
        if (!operate(editor, a, mesh.ring[Math.floor(random() * size)], random)) continue;
        done.add(name);
        expectValid(meshOfDraft(mesh.toDraft(), layout), { original, tolerance: 1e-12 });
      }
    }
    expect(done.size).toBe(dim + 2);
  });
});

import { beforeAll, describe, expect, test } from 'vitest';
import { compileKernel, KERNELS } from '../../scripts/kernel.js';
import { createContext } from '../../src/runtime/context.js';
import { classifyVertices } from '../../src/geometry/classified-mesh.js';
import { findFeatures } from '../../src/geometry/features.js';
import { exportPiece, importPart } from '../../src/remesh/kernel/exchange.js';
import { Kernel } from '../../src/remesh/kernel/kernel.js';
import { partOf } from '../../src/remesh/parts/division.js';
import { toSimplexMesh, startRemeshing } from '../../src/remesh/start.js';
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

describe.each([2, 3])('random operations under random metrics in %dD', (dim) => {
  let kernel;
  beforeAll(async () => {
    const binary = await compileKernel({ ...KERNELS[`remesh${dim}`], entry: 'test/kernel/operators.kernel.ts' });
    kernel = new Kernel(dim, (host) => new WebAssembly.Instance(new WebAssembly.Module(binary), { host }).exports);
  });

  test.each([1, 2, 3])('leave a valid mesh (seed %d)', (seed) => {
    const random = seededRandom(seed),
      n = dim === 2 ? 8 : 2;
    const region = ([x, y]) => (x < 0.5 ? 1 : y < 0.5 ? 2 : undefined);
    const original = grid(dim, n, { region, warp: shake(n, seed) });
    const classified = classifyVertices(
      { mesh: original, features: findFeatures(original), frozen: {} },
      createContext(),
    );
    const metric = sample(original, () => randomMetric(dim, random));
    const { problem, arrays: first } = startRemeshing(classified, metric, createContext());
    const done = new Set();
    for (let burst = 0, arrays = first; burst < 200; burst++) {
      kernel.open(problem, 1);
      const part = partOf({ arrays, settled: { vertices: 0, simplices: [0, 0, 0] }, count: 1 }, 0);
      importPart(kernel, part);
      kernel.call.useShapeObjective();
      for (let left = 1 + (burst % 12); left > 0; left--) {
        const operator = Math.floor(random() * (dim + 2));
        if (kernel.call.operate(operator, random(), random(), random())) done.add(operator);
        if (random() < 0.1) kernel.call.renumber();
      }
      arrays = exportPiece(kernel, part, 0, false);
      expectValid(toSimplexMesh(arrays, classified), { original, tolerance: 1e-12 });
    }
    expect(done.size).toBe(dim + 2);
  });
});

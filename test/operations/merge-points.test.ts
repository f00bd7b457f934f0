import { describe, expect, it } from 'vitest';
import { mergePoints } from '../../src/mesh/merge.js';
import { tagSizes } from '../../src/mesh/sizes.js';
import { convertOperation } from '../../src/operations/convert.js';
import { recoverOperation } from '../../src/operations/recover.js';
import { planRun } from '../../src/operations/run.js';
import { createContext } from '../../src/runtime/context.js';
import { runAdapt } from '../support/adapting.js';
import { sample } from '../support/grids.js';
import { bare } from '../support/meshes.js';
import { octree } from '../support/octree.js';
import { seededRandom } from '../support/random.js';
import { asSimplices } from '../support/validity.js';

const run = (operation, input, options) => planRun(operation, { input, options }, createContext())();

describe.each([2, 3])('cells that share no vertices in %iD', (dim) => {
  const soup = (warp?) => {
    const mesh = octree(dim, (_, level) => level < 2, { shared: false, warp });
    return {
      ...bare(mesh),
      fields: new Map([['u', { width: 1, tensor: false, values: sample(mesh, (x, y) => x * x + 3 * y * y) }]]),
    };
  };

  it('are named as the cause of loose pieces', () => {
    const { warnings } = run(recoverOperation, soup(), {});
    expect(warnings.find(({ code }) => code === 'unshared-vertices').message).toMatch(`${4 ** dim} pieces`);
  });

  it('adapt as one box once merged', () => {
    const { mesh, codes } = runAdapt(soup(), { vertices: 150, mergePoints: true });
    expect(codes).toEqual(['cells-split']);
    expect(tagSizes(asSimplices(mesh)).facets.get(0)).toBeCloseTo(2 * dim, 9);
  });

  it("give results on the caller's own vertices", () => {
    const input = soup();
    const { values, width } = run(recoverOperation, input, { mergePoints: true }).fields.get('hessian');
    expect(values.length / width).toBe(input.mesh.points.length / dim);
    for (let at = 0; at < values.length; at += width) expect(values[at + 2]).toBeCloseTo(6, 6);
  });

  it('are merged through rounding, without collapsing thin cells', () => {
    const random = seededRandom(1);
    const count = (warp) => run(convertOperation, soup(warp), { mergePoints: true }).mesh.points.length / dim;
    expect(count((point) => point.map((x) => x + 1e-7 * random()))).toBe(5 ** dim);
    expect(count(([x, ...rest]) => [1e-9 * x, ...rest])).toBe(5 ** dim);
  });

  it('get the mean of differing values, the first label, and keep their marks', () => {
    const { mesh } = soup();
    const values = new Float64Array(mesh.points.length / dim).map((_, v) => v);
    const fields = new Map([
      ['jump', { width: 1, tensor: false, values }],
      ['label', { width: 1, tensor: false, values, integer: true }],
    ]);
    const copy = 2 ** dim;
    const context = createContext();
    const nodeSets = [{ name: 'set', vertices: Int32Array.of(1, copy) }];
    const merged = mergePoints({ ...bare({ ...mesh, nodeSets }), fields }, context);
    expect([...merged.fields.values()].map((field) => field.values[1])).toEqual([(1 + copy) / 2, 1]);
    expect([...merged.mesh.nodeSets[0].vertices]).toEqual([1]);
    expect(context.warnings.map(({ code }) => code)).toEqual(['merged-values-differ', 'merged-values-differ']);
  });
});

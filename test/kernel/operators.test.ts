import { describe, expect, test, vi } from 'vitest';
import { classify } from '../../src/adapt/classify.js';
import { prepare } from '../../src/mesh/prepare.js';
import { freezeFacets } from '../../src/remesh/freeze.js';
import { exportPiece, importPart } from '../../src/remesh/kernel/exchange.js';
import { withKernel } from '../../src/remesh/kernel/kernel.js';
import { divide, partOf } from '../../src/remesh/parts/division.js';
import { joinPieces } from '../../src/remesh/parts/join.js';
import { startRemeshing, toSimplexMesh } from '../../src/remesh/start.js';
import { createContext } from '../../src/runtime/context.js';
import { facetsOfTag, pointsOfTag } from '../support/adapting.js';
import { dataset, grid, sample } from '../support/grids.js';
import { shake } from '../support/meshes.js';
import { seededRandom } from '../support/random.js';
import { expectValid } from '../support/validity.js';

vi.mock('../../src/binaries.js', async (real) => (await import('../support/checked-kernel.js')).checked(await real()));

const context = createContext();
const EXACT = { mode: 'exact', hausdorff: 0.01, featureAngle: 45, frozenTags: [], frozenRegions: [], periodic: [] };

/** Three random directions with random weights: any orientation, and aspects up to about 30. */
function randomMetric(dim, random) {
  const vectors = [0, 1, 2, 3].map(() => [0, 1, 2].map(() => (random() - 0.5) * 30 ** random()));
  const entry = (i, j) => vectors.reduce((sum, v) => sum + v[i] * v[j], i === j ? 1 : 0);
  return [entry(0, 0), entry(0, 1), entry(1, 1), entry(0, 2), entry(1, 2), entry(2, 2)].slice(0, 3 * (dim - 1));
}

function start(original, plan, random) {
  const input = dataset(original);
  const classified = classify(input.mesh, prepare(input, context), { ...EXACT, ...plan }, undefined, context);
  const metric = sample(original, () => randomMetric(original.dim, random));
  return { classified, remesher: startRemeshing(classified, metric, context) };
}

const whole = (arrays) => partOf({ arrays, settled: { vertices: 0, simplices: [0, 0, 0] }, count: 1 }, 0);

/** A few random operations on each part of the mesh. Adds the operators that succeeded to `done`. */
function burst({ problem, arrays }, parts, random, done) {
  const division = divide(arrays, { vertices: 0, simplices: arrays.simplices.map(() => 0) }, parts, context);
  const pieces = Array.from({ length: division.count }, (_, number) =>
    withKernel({ problem, scale: 1 }, (kernel) => {
      const part = partOf(division, number);
      importPart(kernel, part);
      kernel.call.useShapeObjective();
      for (let left = Math.ceil(24 * random()); left > 0; left--) {
        const operator = Math.floor(5 * random());
        if (kernel.call.operate(operator, random(), random(), random())) done.add(operator);
        if (random() < 0.05) kernel.call.renumber();
      }
      return exportPiece(kernel, part, 1, false);
    }),
  );
  return joinPieces(division, pieces, false, context).arrays;
}

/** Bends the unit box into a sector of one radian, with tag 1 at radius 1 and tag 2 at radius 2. */
const sector = ([x, y, ...z]) => [(1 + x) * Math.cos(y), (1 + x) * Math.sin(y), ...z];
const lShape = ([x, y]) => (x < 0.5 ? 1 : y < 0.5 ? 2 : undefined);
const sorted = (points, key) => points.map(key).sort((one, other) => one - other);

function expectRound(mesh) {
  for (const radius of [1, 2])
    for (const [x, y] of pointsOfTag(mesh, radius)) expect(Math.abs(Math.hypot(x, y) - radius)).toBeLessThan(0.01);
}

function expectMatching(mesh) {
  const [one, other] = [3, 4].map((tag) => sorted(pointsOfTag(mesh, tag), ([x, y, z = 0]) => Math.hypot(x, y) + 7 * z));
  expect(other).toHaveLength(one.length);
  one.forEach((place, k) => expect(other[k]).toBeCloseTo(place, 9));
}

const CASES = {
  regions: {},
  curved: { plan: { mode: 'smooth' }, checks: [expectRound] },
  periodic: { plan: { periodic: [[3, 4]] }, checks: [expectMatching] },
  'curved and periodic': { plan: { mode: 'smooth', periodic: [[3, 4]] }, checks: [expectRound, expectMatching] },
  frozen: { plan: { mode: 'smooth', frozenTags: [1] }, kept: 1 },
  'frozen later': { plan: { mode: 'smooth' }, freeze: true, kept: 1 },
  'cut into parts': { plan: { mode: 'smooth', periodic: [[3, 4]] }, cut: true, checks: [expectRound, expectMatching] },
};

describe.each([2, 3])('random operations under random metrics in %dD', (dim) => {
  test.each(Object.keys(CASES))('leave a valid mesh: %s', (name) => {
    const { plan, checks = [], kept, freeze, cut } = CASES[name];
    const random = seededRandom(name.length + dim),
      n = dim === 2 ? 8 : 2;
    const original = plan
      ? grid(dim, [n, 6, 2].slice(0, dim), { region: ([x]) => (x < 0.5 ? 1 : 2), warp: sector })
      : grid(dim, n, { region: lShape, warp: shake(n, 1) });
    const { classified, remesher: first } = start(original, plan, random);
    const { tag, entity } = classified.features.facets;
    const marks = Uint8Array.from(entity, (e) => tag[e] === kept);
    const remesher = freeze ? freezeFacets(first, marks) : first;
    const done = new Set();
    for (let round = 0; round < 60; round++) {
      const root = { direction: [1, 0, 0], level: 1.1 + 0.4 * random(), below: 0, above: 1 };
      remesher.arrays = burst(remesher, cut && round % 4 > 0 ? { count: 2, root } : undefined, random, done);
      const mesh = toSimplexMesh(remesher.arrays, classified);
      expectValid(mesh, { original, tolerance: plan?.mode === 'smooth' ? 0.05 : 1e-12 });
      for (const check of checks) check(mesh);
      if (kept) expect(facetsOfTag(mesh, kept)).toEqual(facetsOfTag(original, kept));
    }
    expect(done.size).toBe(5);
  });

  test('a move that folds a curved wall is refused', () => {
    // Off the axis, so that the vertex is pushed over its neighbour.
    const warp = (p) => sector(p).map((x, axis) => (axis === 1 ? x + 2 : x));
    const original = grid(dim, [2, 6, 2].slice(0, dim), { warp });
    const { problem, arrays } = start(original, { mode: 'smooth' }, seededRandom(1)).remesher;
    const onWall = arrays.classDim.findIndex((classDim, v) => classDim === dim - 1 && arrays.points[dim * v] > 1.9);
    const kept = [0.02, 1].map((share) =>
      withKernel({ problem, scale: 1 }, (kernel) => {
        importPart(kernel, whole(arrays));
        return kernel.call.pushOutward(onWall, share);
      }),
    );
    expect(kept).toEqual([1, 0]);
  });

  test.each(
    ['out of bounds', 'not finite', 'is open|not inside', 'there twice|more than two'].map((text, k) => [text, k]),
  )('the checked kernel finds a fault: %s', (text, fault) => {
    const { problem, arrays } = start(grid(dim, 2), {}, seededRandom(1)).remesher;
    const run = (kernel) => {
      importPart(kernel, whole(arrays));
      kernel.call.misbehave(fault);
      kernel.call.useShapeObjective();
    };
    expect(() => withKernel({ problem, scale: 1 }, run)).toThrow(new RegExp(text));
  });
});

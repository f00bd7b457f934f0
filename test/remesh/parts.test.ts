import { describe, expect, test } from 'vitest';
import { adapt } from '../../src/index.js';
import { facetsOfTag, runAdapt, sized } from '../support/adapting.js';
import { dataset, grid } from '../support/grids.js';
import { welded } from '../support/meshes.js';

describe.each([
  { dim: 2, size: 0.0045, inRange: 0.995, worst: 0.6 },
  { dim: 3, size: 0.036, inRange: 0.985, worst: 0.45 },
])('a mesh large enough to be cut into parts, in $dim D', ({ dim, size, inRange, worst }) => {
  const box = grid(dim, 4, { region: ([x, y]) => (x < 0.5 && y < 0.75 ? 1 : 2) });

  test('shows no seams, is the same on two threads, and can be coarsened again', () => {
    const stages = new Set();
    const fine = sized(box, size, {}, { onProgress: (stage, share) => share > 0 && share < 1 && stages.add(stage) });
    expect(stages).toContain('remesh');
    expect(fine.report.edgeLength.inRange).toBeGreaterThan(inRange);
    expect(fine.report.quality.min).toBeGreaterThan(worst);

    const threaded = runAdapt(dataset(box, { metric: () => size }), { metric: 'metric' }, { threads: 2 });
    expect(Buffer.compare(new Uint8Array(threaded.mesh.points.buffer), new Uint8Array(fine.mesh.points.buffer))).toBe(
      0,
    );
    expect(
      Buffer.compare(new Uint8Array(threaded.mesh.cells.nodes.buffer), new Uint8Array(fine.mesh.cells.nodes.buffer)),
    ).toBe(0);
    expect(threaded.report).toEqual(fine.report);

    const coarse = sized(fine.simplices, 0.25);
    expect(coarse.report.output.vertices).toBeLessThan(1.3 * sized(box, 0.25).report.output.vertices);
  });
});

test('a curved boundary is followed across seams, the same on two threads', () => {
  const ring = welded(
    grid(2, [2, 24], { warp: ([t, turn]) => [Math.cos, Math.sin].map((f) => (1 + t) * f(2 * Math.PI * (turn % 1))) }),
  );
  const [one, two] = [1, 2].map((threads) =>
    runAdapt(dataset(ring, { metric: () => 0.0135 }), { metric: 'metric', boundary: 'smooth' }, { threads }),
  );
  expect(one.report.output.cells).toBeGreaterThan(110_000);
  expect(one.report.shapeDistance).toBeLessThan(1e-4);
  expect(one.warnings).toEqual([]);
  expect(two.report).toEqual(one.report);
});

test.each([
  { dim: 2, size: 0.005 },
  { dim: 3, size: 0.05 },
])('periodic sides still match when the mesh is cut into parts, in $dim D', ({ dim, size }) => {
  const sizeAt = (x, y) => size * (1 - 0.4 * x * Math.sin(3 * y));
  const periodic = [
    [1, 2],
    [3, 4],
  ];
  const stages = new Set();
  const onProgress = (stage, share) => share > 0 && share < 1 && stages.add(stage);
  const { simplices, report } = sized(grid(dim, 4), sizeAt, { periodic }, { threads: 2, onProgress });
  expect(stages).toContain('remesh');
  expect(report.edgeLength.inRange).toBeGreaterThan(0.98);
  expect(report.quality.min).toBeGreaterThan(0.35);
  periodic.forEach((tags, axis) => {
    const [one, other] = tags.map((tag) =>
      facetsOfTag({ ...simplices, points: simplices.points.map((x, k) => (k % dim === axis ? 0 : x)) }, tag),
    );
    expect(one).toEqual(other);
  });
});

test('a hub with more cells than a 16-bit number counts is remeshed', () => {
  const spokes = 70_000;
  const rim = Array.from({ length: spokes }, (_, k) => {
    const along = ((4 * k) / spokes) % 1;
    return [
      [along, 0],
      [1, along],
      [1 - along, 1],
      [0, 1 - along],
    ][Math.floor((4 * k) / spokes)];
  });
  const points = Float64Array.from([0.5, 0.5, ...rim.flat()]);
  const cells = Int32Array.from(rim.flatMap((_, k) => [0, 1 + k, 1 + ((k + 1) % spokes)]));
  const fields = { size: new Float64Array(spokes + 1).fill(0.1) };
  const { report } = adapt({ mesh: { dimension: 2, points, cells }, fields, options: { metric: 'size' } });
  expect(report.cellTags[0].after).toBeCloseTo(1, 10);
  expect(report.output.vertices).toBeLessThan(200);
});

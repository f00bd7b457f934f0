import { describe, expect, it } from 'vitest';
import { metricOperation } from '../../src/operations/metric.js';
import { recoverOperation } from '../../src/operations/recover.js';
import { planRun } from '../../src/operations/run.js';
import { transferOperation } from '../../src/operations/transfer.js';
import { createContext } from '../../src/runtime/context.js';
import { pointsOf, rowsOf, runAdapt } from '../support/adapting.js';
import { dataset, grid, sample } from '../support/grids.js';

const run = (operation, input, options = {}) => planRun(operation, { input, options }, createContext())();
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const minus = (a, b) => a.map((x, k) => x - b[k]);
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const close = (values, digits = 9) => [...values].map((value) => expect.closeTo(value, digits));

describe.each([
  ['x-z', [1, 0, 0], [0, 0, 1], [0, 2.5, 0]],
  ['z-y', [0, 0, 1], [0, 1, 0], [-1, 0, 0]],
  ['a tilted one', [2 / 3, 1 / 3, 2 / 3], [1 / 3, 2 / 3, -2 / 3], [1, 2, 3]],
])('a mesh in the plane %s', (_, first, second, origin) => {
  const normal = cross(first, second);
  const placed = (n) => {
    const { mesh } = dataset(grid(2, n));
    const points = pointsOf(mesh).flatMap(([s, t]) => origin.map((x, k) => x + s * first[k] + t * second[k]));
    return { ...mesh, dim: 3, points: Float64Array.from(points) };
  };
  const mesh = placed(6),
    along = (...point) => dot(minus(point, origin), first);
  const stress = (x, y, z) => [1 + x, y, 2, z, x - y, 3];
  const fields = new Map([
    ['u', { width: 1, tensor: false, values: sample(mesh, (...point) => along(...point) ** 2) }],
    ['stress', { width: 6, tensor: true, values: sample(mesh, stress) }],
  ]);
  const input = { mesh, fields, cellFields: new Map() };

  it('is adapted within it, facing the same way, with its tensors whole', () => {
    const result = runAdapt(input, { field: 'u', vertices: 100 }),
      points = pointsOf(result.mesh);
    const areas = rowsOf(result.mesh.cells.nodes, 3).map(
      ([a, b, c]) => dot(normal, cross(minus(points[b], points[a]), minus(points[c], points[a]))) / 2,
    );
    expect(Math.min(...areas)).toBeGreaterThan(0);
    expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(1, 9);
    expect(points.map((point) => dot(minus(point, origin), normal))).toEqual(close(points.map(() => 0)));
    expect(points).toContainEqual(pointsOf(mesh).at(-1));
    expect(result.fields.get('stress').tensor).toBe(true);
    expect([...result.fields.get('stress').values]).toEqual(close(sample(result.mesh, stress)));
  });

  it('has its derivatives in space', () => {
    const recovered = run(recoverOperation, input, { field: 'u' }).fields;
    const [x, y, z] = first;
    expect([...recovered.get('gradient').values]).toEqual(
      close(
        sample(mesh, (...point) => first.map((a) => 2 * a * along(...point))),
        7,
      ),
    );
    expect([...recovered.get('hessian').values]).toEqual(
      close(
        sample(mesh, () => [x * x, x * y, y * y, x * z, y * z, z * z].map((a) => 2 * a)),
        7,
      ),
    );
  });

  it('gives a metric that it can be adapted to', () => {
    const { fields: made } = run(metricOperation, input, { field: 'u', vertices: 200, maxAspect: 3 });
    const result = runAdapt({ ...input, fields: new Map([['m', made.get('metric')]]) }, { metric: 'm' });
    expect(Math.abs(pointsOf(result.mesh).length / 200 - 1)).toBeLessThan(0.15);
    expect([...result.fields.keys()]).toEqual(['m']);
  });

  it('transfers to another mesh in it', () => {
    const target = placed(5),
      result = run(transferOperation, { ...input, target });
    expect(result.mesh.points).toEqual(target.points);
    expect([...result.fields.get('stress').values]).toEqual(close(sample(target, stress)));
  });
});

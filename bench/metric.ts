// Time for each vertex of recovery and of building a metric.
import { createContext } from '../src/runtime/context.js';
import { buildMetric } from '../src/metric/build.js';
import { recoverDerivatives } from '../src/recovery/derivatives.js';
import { grid, sample } from '../test/support/grids.js';
import { seededRandom } from '../test/support/random.js';

const front = (x: number, y: number, z = 0): number => x * y + Math.tanh(25 * (Math.hypot(x, y, z) - 0.7));

/** The least processor time of three runs, in microseconds. */
function microseconds(work: () => unknown): number {
  const times = [0, 1, 2].map(() => {
    const start = process.cpuUsage();
    work();
    return process.cpuUsage(start).user;
  });
  return Math.min(...times);
}

console.log('| Mesh | Vertices | Field | Recovery, µs a vertex | Recovery and metric, µs a vertex |');
console.log('|---|---|---|---|---|');
for (const [dim, n] of [
  [2, 300],
  [3, 28],
]) {
  const random = seededRandom(dim);
  const warp = (p: number[]): number[] => p.map((x) => x + (0.3 * (random() - 0.5)) / n);
  const mesh = grid(dim, n, { warp });
  const vertices = mesh.points.length / dim;
  for (const noise of [0, 0.01]) {
    const values = sample(mesh, (x, y, z) => front(x, y, z) + noise * (2 * random() - 1));
    const field = { width: 1, values, tensor: false };
    const times = [
      () => recoverDerivatives(mesh, field, createContext()),
      () => buildMetric({ mesh, fields: new Map([['u', field]]) }, {}, createContext()),
    ].map((work) => (microseconds(work) / vertices).toFixed(1));
    console.log(`| ${dim}D | ${vertices} | ${noise ? 'noisy' : 'smooth'} | ${times.join(' | ')} |`);
  }
}

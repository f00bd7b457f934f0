// Times `score` and `flag` on jittered grids of growing size: npx tsx bench/scoring.ts
import { createContext } from '../src/runtime/context.js';
import { noElements, simplexKind, uniformElements } from '../src/mesh/elements.js';
import type { Dataset, Dim } from '../src/mesh/mesh.js';
import { flagOperation } from '../src/operations/flag.js';
import { scoreOperation } from '../src/operations/score.js';

const RUNS = 3;
/** A task that takes longer is run once. */
const LONG_SECONDS = 3;
const BOUNDS = ['valueErrorBound', 'gradientErrorBound'];
/** The simplices of a box, as its corners; bit k of a corner is its step along axis k. */
const BOX = { 2: '013 032', 3: '0137 0175 0273 0267 0457 0476' };

/** The unit square or cube with u = exp(x + 2y - z) + xy, and its exact Hessian H. */
function problem(dim: Dim, n: number): Dataset {
  const vertices = (n + 1) ** dim,
    width = 3 * dim - 3;
  const points = Float64Array.from({ length: dim * vertices }, (_, k) => {
    const place = Math.floor(k / dim / (n + 1) ** (k % dim)) % (n + 1);
    return (place + 0.15 * Math.sin(k * k)) / n;
  });
  const vertexAt = (steps: (axis: number) => number): number =>
    steps(0) + (n + 1) * (steps(1) + (dim === 3 ? (n + 1) * steps(2) : 0));
  const corners = Array.from(BOX[dim].replaceAll(' ', ''), (corner) => vertexAt((axis) => (+corner >> axis) & 1));
  const nodes = new Int32Array(corners.length * n ** dim);
  for (let box = 0; box < n ** dim; box++) {
    const origin = vertexAt((axis) => Math.floor(box / n ** axis) % n);
    corners.forEach((corner, k) => (nodes[corners.length * box + k] = origin + corner));
  }
  const [u, hessians] = [new Float64Array(vertices), new Float64Array(width * vertices)];
  for (let v = 0; v < vertices; v++) {
    const [x, y, z = 0] = points.subarray(dim * v, dim * v + dim);
    const e = Math.exp(x + 2 * y - z);
    u[v] = e + x * y;
    hessians.set([e, 2 * e + 1, 4 * e, -e, -2 * e, e].slice(0, width), width * v);
  }
  return {
    mesh: { dim, points, cells: uniformElements(simplexKind(dim), nodes), facets: noElements() },
    fields: new Map([
      ['u', { width: 1, values: u, tensor: false }],
      ['H', { width, values: hessians, tensor: true }],
    ]),
    cellFields: new Map(),
  };
}

const TASKS: Record<string, (input: Dataset) => unknown> = {
  'Bounds, Hessian supplied': (input) => scoreOperation.run(input, { hessian: 'H', measures: BOUNDS }, createContext()),
  'Bounds, Hessian recovered': (input) => scoreOperation.run(input, { field: 'u', measures: BOUNDS }, createContext()),
  'Dörfler flags': (input) => flagOperation.run(input, { hessian: 'H', dorfler: 0.5 }, createContext()),
  'Every measure': (input) => scoreOperation.run(input, { hessian: 'H', values: false }, createContext()),
};

function bestSeconds(task: () => unknown): number {
  let best = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    task();
    best = Math.min(best, (performance.now() - start) / 1000);
    if (best > LONG_SECONDS) break;
  }
  return best;
}

const row = (...entries: string[]): void => console.log(`| ${entries.join(' | ')} |`);

console.log(
  `Seconds on one thread, the best of up to ${RUNS} runs. Bounds are ${BOUNDS.join(' and ')}, with summaries.\n`,
);
row('Cells', ...Object.keys(TASKS));
row('---', ...Object.keys(TASKS).map(() => '---:'));
const sizes: [Dim, number][] = [
  [2, 354],
  [2, 708],
  [2, 1415],
  [3, 35],
  [3, 56],
];
for (const [dim, n] of sizes) {
  const input = problem(dim, n);
  const times = Object.values(TASKS).map((task) => bestSeconds(() => task(input)).toFixed(2));
  row(`${input.mesh.cells.kinds.length.toLocaleString('en')} ${dim === 2 ? 'triangles' : 'tetrahedra'}`, ...times);
}

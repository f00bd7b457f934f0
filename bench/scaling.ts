// Time and peak memory of the CLI as meshes grow. A mesh is made from a coarse box, then adapted to a shifted metric.
// npx tsx bench/scaling.ts [2|3] [cells...]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readMesh, writeMesh } from '../src/index.js';
import { CLI, timed } from './remesh/tools.js';
import { grid } from '../test/support/grids.js';

const SIZES = { 2: [1e5, 1e6, 1e7], 3: [1e5, 2e6, 5e6] };
/** Linux only. `maxRSS` would not do: a child inherits it from this process. */
const REPORT_MEMORY = `data:text/javascript,import fs from 'node:fs'; process.on('exit', () => console.error(fs.readFileSync('/proc/self/status', 'utf8')))`;

const folder = mkdtempSync(join(tmpdir(), 'anisomesh-bench-'));

/** A layer at the given height in y, five times thinner than the cells are long. */
function adaptTo(
  mesh: ReturnType<typeof readMesh>['mesh'],
  height: number,
  cells: number,
): { seconds: number; bytes: number; made: number } {
  const { dimension: dim, points } = mesh,
    width = 3 * (dim - 1);
  const metric = new Float64Array((width * points.length) / dim);
  for (let v = 0; v < points.length / dim; v++) {
    metric.set([1, 0, (0.2 + 1.6 * Math.abs(points[dim * v + 1] - height)) ** -2, 0, 0, 1].slice(0, width), width * v);
  }
  writeMesh(join(folder, 'in.meshb'), { mesh, fields: { metric } });
  const vertices = Math.round(cells / (dim === 2 ? 2 : 5.6));
  const flags = ['--metric', 'in.solb', '--vertices', vertices, '--report', 'report.json', '-o', 'out.meshb'];
  const { seconds, stderr } = timed(folder, process.execPath, [
    '--import',
    REPORT_MEMORY,
    CLI,
    'adapt',
    'in.meshb',
    ...flags,
  ]);
  const { report } = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  return {
    seconds,
    bytes: 1024 * Math.max(...[...stderr.matchAll(/VmHWM:\s*(\d+)/g)].map((match) => Number(match[1]))),
    made: report.output.cells,
  };
}

const [onlyDim, ...given] = process.argv.slice(2).map(Number);
console.log('| Cells | Input | Seconds | µs a cell | Peak MB | Bytes a cell |\n| --- | --- | --: | --: | --: | --: |');
for (const dim of onlyDim ? [onlyDim as 2 | 3] : ([2, 3] as const)) {
  for (const cells of given.length > 0 ? given : SIZES[dim]) {
    const { points, cells: nodes, cellTags, facets, facetTags } = grid(dim, dim === 2 ? 20 : 10);
    const box = { dimension: dim, points, cells: nodes, cellTags, facets, facetTags };
    for (const input of ['a coarse box', 'that mesh']) {
      const first = input === 'a coarse box';
      const { seconds, bytes, made } = adaptTo(
        first ? box : readMesh(join(folder, 'out.meshb')).mesh,
        first ? 0.5 : 0.45,
        cells,
      );
      const figures = [
        seconds.toFixed(1),
        ((1e6 * seconds) / made).toFixed(1),
        (bytes / 1e6).toFixed(0),
        (bytes / made).toFixed(0),
      ];
      console.log(`| ${made} ${dim === 2 ? 'triangles' : 'tetrahedra'} | ${input} | ${figures.join(' | ')} |`);
    }
  }
}
rmSync(folder, { recursive: true });

// Reads and writes a million cells in each format, here and with meshio.
// Usage: npx tsx bench/formats.ts [--cpu] [cells [format...]]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from '../src/runtime/context.js';
import { rasterToDataset } from '../src/formats/image/raster.js';
import { readMeshFile, writeDataset } from '../src/formats/index.js';
import { noElements } from '../src/mesh/elements.js';
import type { Dataset } from '../src/mesh/mesh.js';
import { writeTogether } from '../src/operations/output-files.js';

const ROUNDS = 3;

/** Our format, and meshio's module and options for the same; none where meshio lacks it for triangles. */
const CASES: [string, string?, string?][] = [
  ['mesh', 'medit'],
  ['meshb', 'medit'],
  ['msh', 'gmsh', 'fmt_version="4.1", binary=False'],
  ['msh-binary', 'gmsh', 'fmt_version="4.1", binary=True'],
  ['msh2', 'gmsh', 'fmt_version="2.2", binary=False'],
  ['msh2-binary', 'gmsh', 'fmt_version="2.2", binary=True'],
  ['vtu', 'vtu', 'binary=True, compression=None'],
  ['vtu-ascii', 'vtu', 'binary=False'],
  ['vtk', 'vtk', 'fmt_version="4.2", binary=False'],
  ['vtk-binary', 'vtk', 'fmt_version="4.2", binary=True'],
  ['su2', 'su2'],
  ['xdmf', 'xdmf', 'compression=None'],
  ['exodus', 'exodus'],
  ['abaqus', 'abaqus'],
  ['ugrid', 'ugrid'],
  ['lb8.ugrid', 'ugrid'],
  ['stl', 'stl', 'binary=False'],
  ['stl-binary', 'stl', 'binary=True'],
  ['obj', 'obj'],
  ['ply', 'ply', 'binary=False'],
  ['ply-binary', 'ply', 'binary=True'],
  ['node'],
  ['freefem'],
  ['json'],
  ['npz'],
];

/** Triangles whose coordinates need all their digits. */
function makeMesh(cells: number): Dataset {
  const side = Math.round(Math.sqrt(cells / 2)) + 1;
  const { mesh } = rasterToDataset({ width: side, height: side, grey: new Float64Array(side * side) });
  const points = mesh.points.map((x, k) => (x + 0.2 * Math.sin(k)) / side);
  return { mesh: { ...mesh, points, facets: noElements() }, fields: new Map(), cellFields: new Map() };
}

/** With --cpu, the processor time of all threads, which a busy machine disturbs less. */
const CPU = process.argv.includes('--cpu');
const now = (): number =>
  CPU ? (process.cpuUsage().user + process.cpuUsage().system) / 1e6 : performance.now() / 1000;

function bestSeconds(work: () => unknown): number {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = now();
    work();
    return now() - start;
  });
  return Math.min(...times);
}

function save(format: string, dataset: Dataset, base: string): string[] {
  const files = writeDataset(format, dataset, base, createContext());
  writeTogether(files.map((file) => ({ path: file.name, chunks: file.stream ?? file.chunks })));
  return files.map(({ name }) => name);
}

/** Seconds to read our file, and to write what it read. Starting Python is not counted; what is slow runs once. */
function timeMeshio(path: string, module: string, options = ''): number[] {
  const script = `import meshio, sys, time, timeit
timer = time.${CPU ? 'process_time' : 'perf_counter'}
path, format = sys.argv[1], meshio.${module}
last = {}
def best(work):
    first = timeit.timeit(work, timer=timer, number=1)
    return first if first > 2 else min(first, *timeit.repeat(work, timer=timer, number=1, repeat=${ROUNDS - 1}))
print(best(lambda: last.update(mesh=format.read(path))), best(lambda: format.write(path, last['mesh'], ${options})))`;
  const { status, stdout } = spawnSync(process.env.PYTHON ?? '/usr/bin/python3', ['-c', script, path], {
    encoding: 'utf8',
  });
  return status === 0 ? stdout.trim().split(' ').map(Number) : [];
}

const [cells = 1e6, ...only] = process.argv.slice(2).filter((word) => word !== '--cpu');
const dataset = makeMesh(Number(cells));
const folder = mkdtempSync(join(tmpdir(), 'anisomesh-bench-'));
console.log(
  `${dataset.mesh.cells.kinds.length} triangles; ${CPU ? 'CPU ' : ''}seconds, best of ${ROUNDS}, with the file system.\n`,
);
console.log('| Format | MB | Read | meshio | Write | meshio |\n|---|--:|--:|--:|--:|--:|');
try {
  for (const [format, module, options] of CASES.filter(([name]) => only.length === 0 || only.includes(name))) {
    let paths: string[] = [];
    const write = bestSeconds(() => (paths = save(format, dataset, join(folder, 'grid'))));
    const read = bestSeconds(() =>
      readMeshFile(
        paths.map((name) => ({ name, bytes: readFileSync(name) })),
        createContext(),
      ),
    );
    const megabytes = paths.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6;
    const [theirRead, theirWrite] = module ? timeMeshio(paths[0], module, options) : [];
    const times = [read, theirRead, write, theirWrite].map((seconds) => seconds?.toFixed(3) ?? '-');
    console.log(`| ${[format, megabytes.toFixed(0), ...times].join(' | ')} |`);
    for (const path of paths) rmSync(path);
  }
} finally {
  rmSync(folder, { recursive: true });
}

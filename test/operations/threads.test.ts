import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { copyOf } from '../../src/math/arrays.js';
import {
  adapt,
  encodeMeshFiles,
  flag,
  metric,
  readMesh,
  recover,
  score,
  transfer,
  writeMesh,
} from '../../src/index.js';
import { mapArrays } from '../../src/runtime/protocol.js';
import { TASKS } from '../../src/operations/threads/table.js';

/** The unit square in n boxes a side, with its inner points shaken. */
function square(n) {
  const points = new Float64Array(2 * (n + 1) ** 2).map((_, at) => {
    const i = at % 2 ? Math.floor(at / 2 / (n + 1)) : (at / 2) % (n + 1);
    return (i + (i % n === 0 ? 0 : 0.2 * Math.sin(at * at))) / n;
  });
  const cells = new Int32Array(6 * n * n).map((_, at) => {
    const box = Math.floor(at / 6);
    return box + Math.floor(box / n) + [0, 1, n + 2, 0, n + 2, n + 1][at % 6];
  });
  const u = new Float64Array((n + 1) ** 2).map((_, v) => Math.sin(5 * points[2 * v]) * Math.exp(points[2 * v + 1]));
  return { mesh: { dimension: 2, points, cells }, fields: { u } };
}

/** Arrays as digests, once it is sure that each has a plain buffer of its own. */
const digest = (answer) =>
  mapArrays(answer, (array) => {
    expect(array.buffer).toBeInstanceOf(ArrayBuffer);
    expect(array.buffer.byteLength).toBe(array.byteLength);
    return createHash('sha1').update(array).digest('hex');
  });

function expectSameOnThreads(run) {
  expect(digest(run({ threads: 3 }))).toEqual(digest(run({ threads: 1 })));
}

const large = square(330);
const withCells = { ...large, cellFields: { c: new Float64Array(2 * 330 ** 2).map((_, cell) => Math.cos(cell)) } };

describe('on three threads the answer has the same bytes', () => {
  test.each([
    ['recover', recover, large],
    ['metric', metric, { ...large, options: { norm: 'H1' } }],
    ['score', score, { ...large, options: { measures: ['l2Error', 'gradientErrorBound', 'jacobianRatio'] } }],
    ['flag', flag, { ...large, options: { tolerance: 1e-5 } }],
    ['transfer', transfer, { ...withCells, target: square(250).mesh, options: { transfer: 'conservative' } }],
    ['adapt', adapt, { ...withCells, options: { vertices: 40_000, transfer: 'quadratic' } }],
    ['adapt to a tolerance', adapt, { ...square(100), options: { norm: 'Linf', tolerance: 6e-5 } }],
  ])('of %s', (_, operation, request) => expectSameOnThreads((settings) => operation(request, settings)));

  test('of a file that is large enough to be read in pieces', () => {
    const folder = mkdtempSync(join(tmpdir(), 'anisomesh-'));
    const { mesh, fields } = square(480);
    const [path, solution] = writeMesh(join(folder, 'large.mesh'), { mesh, fields }).paths;
    expect(statSync(path).size).toBeGreaterThan(2 ** 24);
    const read = readMesh(path, { solution, threads: 2 });
    expect(digest([read.mesh.points, read.mesh.cells, read.fields.u])).toEqual(
      digest([mesh.points, mesh.cells, fields.u]),
    );
    rmSync(folder, { recursive: true });
  });

  test.each(['mesh', 'msh', 'msh2', 'vtk', 'su2', 'node', 'json', 'csv'])('printed as %s', (format) => {
    const folder = mkdtempSync(join(tmpdir(), 'anisomesh-'));
    expectSameOnThreads((settings) =>
      writeMesh(join(folder, 'out'), withCells, { format, ...settings }).paths.map(
        (path) => new Uint8Array(readFileSync(path)),
      ),
    );
    rmSync(folder, { recursive: true });
  });

  test.each(['meshb', 'msh', 'freefem', 'vtu', 'vtk', 'su2', 'json', 'npz', 'csv'])(
    'of %s in shared memory',
    (format) => {
      const [{ name, bytes }] = encodeMeshFiles(square(format === 'freefem' ? 330 : 9), format).files;
      const shared = () => copyOf(new Uint8Array(bytes), true);
      expect(digest(readMesh({ name, bytes: shared() }, { threads: 2 }))).toEqual(digest(readMesh({ name, bytes })));
    },
  );
});

describe('text that is cut into slices', () => {
  const lines = Buffer.from(encodeMeshFiles(large, 'mesh').files[0].bytes).toString().split('\n');
  const read = (text, threads) =>
    readMesh({ name: 'in.mesh', bytes: copyOf(new Uint8Array(Buffer.from(text)), threads > 1) }, { threads }).mesh;

  test.each([
    ['Windows line ends', lines.join('\r\n')],
    ['no line ends', lines.join(' \t')],
    ['comments', lines.map((line, k) => (k % 70_000 === 69_999 ? `${line} # 1 2` : line)).join('\n')],
    ["Fortran's exponents", lines.map((line) => line.replace(/^0\.\d+/, '$&D0')).join('\n')],
  ])('is read whole with %s', (_, text) => {
    const { points, cells } = read(text, 3);
    expect(digest([points, cells])).toEqual(digest([large.mesh.points, large.mesh.cells]));
  });

  test('names its first fault', () => {
    const broken = lines.with(200_000, '1 2 x 0').with(300_000, '1 2 9999999 0');
    expect(() => read(broken.join('\n'), 3)).toThrow(/line 200001 \(Triangles\): expected an integer/);
    expect(() => read(lines.slice(0, 320_000).join('\n'), 3)).toThrow(/cut off/);
  });
});

test('the first fault of a mesh is the one that is told, on any number of threads', () => {
  const cells = large.mesh.cells.slice();
  for (const cell of [80_000, 150_000, 210_000]) cells.copyWithin(3 * cell, 3 * cell - 3, 3 * cell);
  for (const threads of [1, 3])
    expect(() => recover({ ...large, mesh: { ...large.mesh, cells } }, { threads })).toThrow(/cells 79999 and 80000/);
});

test('other threads know every task, each by a name of its own', () => {
  const sources = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const declared = sources.flatMap(
    (name) => readFileSync(join('src', name), 'utf8').match(/const \w+: Task<[^u]/g) ?? [],
  );
  expect(new Set(TASKS.map(({ name }) => name)).size).toBe(declared.length);
});

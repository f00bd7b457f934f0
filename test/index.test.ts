import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import * as library from '../src/index.js';
import { OPERATION_NAMES } from '../src/operations/table.js';
import { ENDLESS, meditFiles, request } from './support/requests.js';
import { scratch } from './support/server.js';

const { adapt, convert, InputError, LimitError, readMesh, score, transfer, writeMesh } = library;
const folder = scratch();
afterAll(() => rmSync(folder, { recursive: true }));

const typed = () => {
  const [mesh, solution] = meditFiles();
  return readMesh({ name: 'in.mesh', bytes: mesh }, { solution: { name: 'in.sol', bytes: solution } });
};

it('exports every operation', () => {
  expect(OPERATION_NAMES.filter((name) => typeof library[name] !== 'function')).toEqual([]);
});

it('answers nested arrays with what JSON would hold, and typed arrays with typed arrays', () => {
  const nested = score(request());
  expect(nested).toStrictEqual(JSON.parse(JSON.stringify(nested)));
  expect(score(typed()).measures.l2Error.values).toEqual(Float64Array.from(nested.measures.l2Error.values));
  expect(adapt(typed()).mesh.cells).toEqual(Int32Array.from(adapt(request()).mesh.cells.flat()));
});

it('leaves the request as it was, and takes an answer as a request', () => {
  const given = { ...typed(), options: { vertices: 200 } };
  const copy = structuredClone(given);
  const first = adapt(given);
  expect(given).toEqual(copy);
  expect(adapt({ ...first, options: { vertices: 400 } }).mesh.points.length).toBeGreaterThan(first.mesh.points.length);
});

it('reports progress, and keeps to a time budget', () => {
  const onProgress = vi.fn();
  const { mesh, report } = adapt({ ...ENDLESS, options: { ...ENDLESS.options, timeBudget: 0.01 } }, { onProgress });
  expect(mesh.points.length).toBeLessThan(ENDLESS.options.vertices / 2);
  expect(report.warnings.map(({ code }) => code).join()).toMatch(/time/);
  expect(onProgress).toHaveBeenCalled();
});

it('takes limits from the settings before the environment', () => {
  vi.stubEnv('ANISOMESH_MAX_INPUT_CELLS', '10');
  try {
    expect(() => convert(request())).toThrow(LimitError);
    expect(convert(request(), { maxInputCells: 72 }).mesh.cells).toHaveLength(72);
  } finally {
    vi.unstubAllEnvs();
  }
});

it('refuses what it does not know', () => {
  expect(() => adapt(undefined)).toThrow(InputError);
  expect(() => adapt(request(), { thread: 2 })).toThrow(/Did you mean "threads"/);
  expect(() => transfer(request())).toThrow(/needs a "target" mesh/);
  expect(() => convert({ ...request(), target: request().mesh })).toThrow(/takes no "target"/);
});

it.each(['out.mesh', 'out.meshb.gz', 'out.vtu', 'out.ele'])('writes %s and reads it back', (name) => {
  const { mesh } = request();
  const { paths } = writeMesh(join(folder, name), { mesh });
  expect(paths).toContain(join(folder, name));
  const read = readMesh(join(folder, name), { nested: true }).mesh;
  expect([read.points, read.cells]).toEqual([mesh.points, mesh.cells]);
});

it('loads nothing of the service', () => {
  const script = `await import('anisomesh');
    console.log(JSON.stringify(Object.keys((await import('node:module')).createRequire(import.meta.url).cache)))`;
  expect(String(execFileSync(process.execPath, ['--input-type=module', '-e', script]))).not.toMatch(
    /fastify|piscina|pino/,
  );
});

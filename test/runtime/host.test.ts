import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { HARMLESS_BYTES } from '../../src/runtime/garbage.js';
import { meditFiles } from '../support/requests.js';
import { scratch } from '../support/server.js';

/** Runs first on every thread. A forced collection needs a flag too, so this sees both. */
const SPY = `
  const v8 = require('node:v8'), { writeSync } = require('node:fs'), { isMainThread } = require('node:worker_threads');
  const thread = isMainThread ? 'main' : 'worker', { setFlagsFromString } = v8;
  writeSync(1, thread + ' started\\n');
  v8.setFlagsFromString = (flag) => (writeSync(1, thread + ' set ' + flag + '\\n'), setFlagsFromString(flag));`;

const folder = scratch();
const [spy, mesh, solution, script] = ['spy.cjs', 'in.mesh', 'in.sol', 'use.mjs'].map((name) => join(folder, name));
const spyOn = (...args) => String(execFileSync(process.execPath, ['--require', spy, ...args]));

beforeAll(() => {
  const [meshBytes, solutionBytes] = meditFiles();
  writeFileSync(spy, SPY);
  // Large enough to be read on threads, and to be worth a collection afterwards.
  writeFileSync(mesh, Buffer.concat([Buffer.from(meshBytes), Buffer.alloc(1.25 * HARMLESS_BYTES, '\n')]));
  writeFileSync(solution, solutionBytes);
});
afterAll(() => rmSync(folder, { recursive: true }));

it('the library sets no V8 flag and forces no collection, on any thread', () => {
  writeFileSync(
    script,
    `import { adapt, readMesh } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url))};
    adapt(readMesh(process.argv[2], { solution: process.argv[3], threads: 2 }), { threads: 2 });
    setTimeout(() => undefined, 1000);`,
  );
  expect(spyOn(script, mesh, solution)).toBe('main started\nworker started\n');
});

it('the CLI, which has its process to itself, does collect on the same input', () => {
  const args = ['adapt', mesh, '--solution', solution, '--threads', '2', '-q', '-o', join(folder, 'out.json')];
  expect(spyOn('dist/cli/main.js', ...args)).toContain('main set --expose-gc');
});

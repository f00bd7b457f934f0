import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe } from 'vitest';
import { file } from './support.js';

/** Debian's packages install for the system's Python, which need not be the first on the path. */
const PYTHONS = [process.env.PYTHON, '/usr/bin/python3', 'python3'].filter(Boolean);

/** Debian's FreeFEM looks for its plugins in the wrong place. */
const env = { FF_LOADPATH: '/usr/lib/freefem++', ...process.env };

const starts = (command, ...args) => spawnSync(command, args).status === 0;
export const pythonWith = (module) =>
  PYTHONS.find((python) => starts(python, '-c', `import importlib.util as u; assert u.find_spec('${module}')`));
export const onPath = (command) => (starts('sh', '-c', `command -v ${command}`) ? command : undefined);

/** Tests against another program, in a folder of their own. They are skipped without it, unless it is required. */
export function describeWith(name, command, tests) {
  if (!command) {
    if (process.env.ANISOMESH_REQUIRE_TOOLS === '1') throw new Error(`${name} is required, but not installed.`);
    process.stderr.write(`Skipped: the tests against ${name}, which is not installed.\n`);
    return describe.skip(name, () => tests({}));
  }
  const cwd = mkdtempSync(join(tmpdir(), 'anisomesh-formats-'));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
    if (status !== 0 || /error/i.test(stderr)) throw new Error(`${name} failed:\n${stdout}\n${stderr}`);
    return stdout;
  };
  const save = (path, content) => writeFileSync(join(cwd, path), content) ?? path;
  return describe(name, () => tests({ run, save, load: (path) => file(path, readFileSync(join(cwd, path))) }));
}

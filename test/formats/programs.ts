import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe } from 'vitest';
import { hasProgram } from '../support/tools.js';
import { file } from './support.js';

/** Debian's packages install for the system's Python, which need not be the first on the path. */
const PYTHON = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

/** Debian's FreeFEM looks for its plugins in the wrong place. */
const env = { FF_LOADPATH: '/usr/lib/freefem++', ...process.env };

/** Each gives a command, and a probe that succeeds where it is there. */
export const pythonWith = (module) => [
  PYTHON,
  [PYTHON, ['-c', `import importlib.util as u; assert u.find_spec('${module}')`]],
];
export const onPath = (command) => [command, ['sh', ['-c', `command -v ${command}`]]];

/** Tests against another program, in a folder of their own. They are skipped without it, unless it is required. */
export function describeWith(name, [command, probe], tests) {
  if (!hasProgram(...probe, name)) return describe.skip(name, () => tests({}));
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

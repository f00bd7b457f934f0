import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe } from 'vitest';
import { FREEFEM_ENV, freeFemProbe, hasProgram } from '../support/tools.js';
import { file } from './support.js';

/** Debian's packages install for the system's Python, which need not be the first on the path. */
const PYTHON = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

/** FEniCSx comes from conda-forge, with a Python of its own that also has meshio, h5py and netCDF4. */
const FENICS_PYTHON = process.env.FENICS_PYTHON ?? 'python3';

/** Each gives a command, and a probe that succeeds where it is there and works. */
const importing = (python, modules) => [python, [python, ['-c', `import ${modules.join(', ')}`]]];
export const pythonWith = (...modules) => importing(PYTHON, modules);
export const fenicsPythonWith = (...modules) => importing(FENICS_PYTHON, modules);
export const onPath = (command) => [command, ['sh', ['-c', `command -v ${command}`]]];
export const freeFemWith = (...plugins) => ['FreeFem++-nw', freeFemProbe(plugins)];

/** Tests against another program, in a folder of their own. They are skipped without it, unless it is required. */
export function describeWith(name, [command, probe], tests) {
  if (!hasProgram(...probe, name)) return describe.skip(name, () => tests({}));
  const cwd = mkdtempSync(join(tmpdir(), 'anisomesh-formats-'));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, env: FREEFEM_ENV, encoding: 'utf8' });
    if (status !== 0 || /^\s*error/im.test(stderr)) throw new Error(`${name} failed:\n${stdout}\n${stderr}`);
    return stdout;
  };
  const save = (path, content) => writeFileSync(join(cwd, path), content) ?? path;
  return describe(name, () => tests({ cwd, run, save, load: (path) => file(path, readFileSync(join(cwd, path))) }));
}

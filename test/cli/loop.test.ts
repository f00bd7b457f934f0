import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { hasSettled } from '../../src/cli/loop/watch.js';
import { meditFiles } from '../support/requests.js';
import { cleanEnvironment, CLI, scratch } from '../support/server.js';
import { hasProgram } from '../support/tools.js';

/** Writes x² + y² on the mesh, and notes how it was called. It fails in the cycle that the file `fail` names. */
const SOLVER = `
const fs = require('fs'), [mesh, cycle, restart] = process.argv.slice(2);
if (fs.existsSync('../../fail') && fs.readFileSync('../../fail', 'utf8') === cycle) {
  console.log('iterating\\nError: negative pressure in cell 7');
  process.exit(3);
}
const [count, ...numbers] = fs.readFileSync(mesh, 'utf8').split('Vertices')[1].trim().split(/\\s+/).map(Number);
const values = Array.from({ length: count }, (_, v) => numbers[3 * v] ** 2 + numbers[3 * v + 1] ** 2);
fs.writeFileSync('u.csv', ['u', ...values].join('\\n'));
fs.writeFileSync('log.csv', 'step, "mean"\\n1,9\\n2,' + (1 + 1 / count));
fs.appendFileSync('../../calls', [cycle, restart && fs.existsSync(restart)].join() + ' ');`;

let cwd;
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const loop = (...args) =>
  spawnSync(process.execPath, [CLI, 'loop', ...args], {
    cwd,
    env: { ...cleanEnvironment(), OMP_NUM_THREADS: '1' },
    encoding: 'utf8',
  });
const mocked = (counts, ...more) =>
  loop(
    'in.mesh',
    '--solver',
    `"${process.execPath}" solve.cjs {mesh} {cycle} {restart}`,
    '--solution',
    'u.csv',
    '--history',
    'log.csv',
    '--vertices',
    counts,
    ...more,
  );

beforeEach(() => {
  cwd = scratch();
  writeFileSync(join(cwd, 'in.mesh'), meditFiles()[0]);
  writeFileSync(join(cwd, 'solve.cjs'), SOLVER);
});

describe('loop', () => {
  test("stops with the solver's message, and goes on from there when run again", () => {
    writeFileSync(join(cwd, 'fail'), '2');
    const failed = mocked('100,200', '--watch', 'mean');
    expect(failed.status).toBe(1);
    expect(failed.stderr).toMatch(/status 3 in cycle 2:\n {2}Error: negative pressure in cell 7/);
    writeFileSync(join(cwd, 'fail'), '');
    const resumed = mocked('100,200', '--watch', 'mean');
    expect(resumed.status).toBe(0);
    expect(resumed.stdout).toMatch(/^cycle 0 .*\ncycle 1 .*\ncycle 2 {2}(19|20)\d vertices {2}mean 1\.00\d+ .*\n$/);
    expect(read('calls')).toBe('0, 1,true 2,true ');
    expect(mocked('150,200').stderr).toMatch(/Cycle 1 was run with 100 vertices/);
    expect(mocked('100,200', '--norm', 'H1').stderr).toMatch(/another mesh, solver or flags/);
  });

  test('ends once the watched figure has settled', () => {
    const { status, stderr } = mocked('100,100,200,400', '--watch', 'mean:0.01');
    expect([status, existsSync(join(cwd, 'cycles/03')), existsSync(join(cwd, 'cycles/04'))]).toEqual([0, true, false]);
    expect(stderr).toMatch(/have settled/);
  });

  test("gives adapt's own refusal for a flag that it does not know", () => {
    const { status, stderr } = mocked('100', '--nrom', 'H1');
    expect(status).toBe(2);
    expect(stderr).toMatch(/unknown option '--nrom'/);
  });

  test('does not take agreement between meshes of one size for convergence', () => {
    const records = (counts) => counts.map((asked) => ({ asked, figures: { CL: 0.3 } })),
      watched = [{ column: 'CL', tolerance: 1e-3 }];
    expect(hasSettled(records([undefined, 900, 900, 900, 900]), watched)).toBe(false);
    expect(hasSettled(records([undefined, 900, 900, 1800]), watched)).toBe(true);
  });
});

test.runIf(hasProgram('SU2_CFD', ['--help'], 'SU2'))(
  'with SU2, two cycles remove most of the drag that a subsonic inviscid flow should not have',
  () => {
    writeFileSync(
      join(cwd, 'flow.cfg'),
      readFileSync('examples/su2/flow.cfg', 'utf8').replace('MACH_NUMBER= 0.8', 'MACH_NUMBER= 0.5'),
    );
    const { status, stdout, stderr } = loop(
      resolve('examples/su2/naca0012.su2'),
      '--solver',
      'SU2_CFD flow.cfg',
      '--vertices',
      '3000,3000',
      '--preset',
      'cfd',
    );
    expect([status, stderr]).toEqual([0, '']);
    const cycles = ['00', '01', '02'].map((cycle) => JSON.parse(read(`cycles/${cycle}/cycle.json`)));
    expect(stdout.trim().split('\n')).toHaveLength(3);
    expect(cycles.map(({ converged }) => converged)).toEqual([true, true, true]);
    expect(Math.abs(cycles[2].figures.CD)).toBeLessThan(Math.abs(cycles[0].figures.CD) / 2);
    // Thin airfoil theory, with a tenth more for the thickness and Prandtl and Glauert's factor.
    expect(cycles[2].figures.CL).toBeCloseTo((1.1 * 2 * Math.PI * 1.25 * (Math.PI / 180)) / Math.sqrt(1 - 0.25), 2);
  },
);

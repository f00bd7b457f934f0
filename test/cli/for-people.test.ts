import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { EXAMPLES } from '../../src/cli/help.js';
import { OPERATION_NAMES } from '../../src/operations/table.js';
import { meditFiles, request } from '../support/requests.js';
import { cleanEnvironment, CLI, scratch } from '../support/server.js';
import { hasProgram } from '../support/tools.js';

const cwd = scratch();
afterAll(() => rmSync(cwd, { recursive: true }));
const [mesh, solution] = meditFiles();
const files = {
  'in.mesh': mesh,
  'new.mesh': mesh,
  'u.sol': solution,
  'points.csv': 'x,y\n0,0\n1,0\n0,1\n',
  'odd.json': JSON.stringify(request(2, { 'p\x1b[2J': (x) => 2 * x })),
};
for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);

const settings = { cwd, env: cleanEnvironment(), encoding: 'utf8' } as const;
const run = (line) => spawnSync(process.execPath, [CLI, ...line.split(' ')], settings);

it("ends an adaptation with the report's counts, errors and worst cell, and the time", () => {
  const { stderr } = run('adapt in.mesh --solution u.sol --vertices 300 -o out.json');
  const { output, error, quality } = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')).report;
  const figures = (label) =>
    new RegExp(`^${label} .*`, 'm')
      .exec(stderr)[0]
      .match(/\b\d[\d.e-]*/g)
      .map(Number);
  expect([figures('vertices'), figures('cells')]).toEqual([
    [49, output.vertices],
    [72, output.cells],
  ]);
  expect(figures('error')).toEqual([error.before, error.after].map((value) => Number(value.toPrecision(3))));
  expect(figures('worst cell')[0]).toBe(Number(quality.min.toPrecision(2)));
  expect(stderr).toMatch(/\ntime +[\d.]+ s\n$/);
  expect(run('adapt in.mesh --solution u.sol -q -o out.json').stderr).toBe('');
});

describe.skipIf(!hasProgram('script'))('on a terminal', () => {
  const onTerminal = (line) =>
    spawnSync('script', ['-qec', `'${process.execPath}' '${CLI}' ${line}`, '/dev/null'], settings).stdout;

  it('inspect prints a table, with names as text', () => {
    const printed = onTerminal('inspect odd.json');
    expect(printed).toMatch(/2D mesh, valid\s+vertices +9\s+cells +8 triangle/);
    expect(printed).toMatch(/^p\\x1b\[2J +scalar +0 +2\r$/m);
  });

  it('score prints a table, and JSON when that is asked for or piped', () => {
    const line = 'score in.mesh --measures jacobianRatio -q';
    expect(onTerminal(line)).toMatch(/measure +min +mean +max +worst cell\s+jacobianRatio +1 +1 +1 /);
    for (const printed of [onTerminal(`${line} --format json`), onTerminal(`${line} | cat`)]) {
      expect(JSON.parse(printed).cells).toBe(72);
    }
  });
});

it('shows an example first in the help, and then the common options', () => {
  expect(run('adapt --help').stdout).toMatch(
    /\n {2}anisomesh adapt in.mesh [^]*Common options:[^]*--vertices[^]*Sizes:[^]*--min-size[^]*Boundaries:[^]*Running:/,
  );
});

it.each(OPERATION_NAMES)('has an example of %s that runs', (name) => {
  expect(run(`${name} ${EXAMPLES[name][0]}`)).toMatchObject({ status: 0 });
});

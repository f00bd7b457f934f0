import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { adapt, readMesh } from '../../src/index.js';
import { meditFiles, request } from '../support/requests.js';
import { cleanEnvironment, CLI, scratch } from '../support/server.js';

let cwd;
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const write = (name, content) => writeFileSync(join(cwd, name), content);
const run = (line, { input, env } = {} as never) =>
  spawnSync(process.execPath, [CLI, ...line.split(' ')], {
    cwd,
    input,
    env: { ...cleanEnvironment(), ...env },
    encoding: 'utf8',
  });
const answer = (line) => JSON.parse(run(line).stdout);

beforeEach(() => {
  cwd = scratch();
  const [mesh, solution] = meditFiles();
  write('in.mesh', mesh);
  write('u.sol', solution);
  write('m.sol', meditFiles(request(6, { m: () => [400, 0, 25] }))[1]);
});
afterEach(() => rmSync(cwd, { recursive: true }));

describe('results', () => {
  it("writes the library's mesh, the fields beside it, and a report", () => {
    const { status, stdout, stderr } = run(
      'adapt in.mesh --solution u.sol --max-aspect 50 --vertices 300 -o out.mesh --report r.json',
    );
    expect([status, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(/wrote out.mesh, out.sol, r.json \(\d+ vertices/);
    const expected = adapt({ ...request(), options: { vertices: 300, maxAspect: 50 } });
    const written = readMesh(join(cwd, 'out.mesh'), { solution: join(cwd, 'out.sol'), nested: true });
    expect([written.mesh.points, Object.values(written.fields)]).toEqual([expected.mesh.points, [expected.fields.u]]);
    expect(JSON.parse(read('r.json')).report.warnings).toEqual(expected.report.warnings);
  });

  it('reads a request from standard input, and puts flags before its options', () => {
    const input = JSON.stringify({ ...request(), options: { vertices: 50, norm: 'H1' } });
    const expected = adapt({ ...request(), options: { vertices: 120, norm: 'H1' } });
    expect(JSON.parse(run('adapt - --vertices 120', { input }).stdout).mesh).toEqual(expected.mesh);
  });

  it('takes a metric from a file or from a field', () => {
    mkdirSync(join(cwd, 'm'));
    const fromFile = answer('metric in.mesh --metric m.sol').fields.metric;
    expect(fromFile[0]).toEqual([400, 0, 25]);
    expect(answer('metric in.mesh --solution m.sol --metric m').fields.metric).toEqual(fromFile);
  });

  it('carries a metric over only if it came as a solution', () => {
    expect(Object.keys(answer('adapt in.mesh --solution u.sol --metric m.sol').fields)).toEqual(['u']);
    expect(Object.keys(answer('adapt in.mesh --solution m.sol --metric m').fields)).toEqual(['m']);
  });

  it('keeps the fields of two time steps apart', () => {
    write('v.sol', meditFiles(request(6, { u: () => 7 }))[1]);
    const { fields, warnings } = answer('convert in.mesh --solution u.sol --solution v.sol');
    expect([fields.u, fields.u_2[0], warnings[0].code]).toEqual([request().fields.u, 7, 'field-renamed']);
  });

  it('reads the target of a transfer from a file', () => {
    write('target.json', JSON.stringify(request(2)));
    expect(answer('transfer in.mesh --solution u.sol --target target.json').fields.u).toEqual(request(2).fields.u);
  });

  it("looks into another operation's request, and says that its options are left out", () => {
    write('request.json', JSON.stringify({ ...request(), options: { vertices: 50 } }));
    expect(answer('inspect request.json').warnings[0].code).toBe('unused-option');
    expect(run('render request.json').status).toBe(0);
    expect(run('recover request.json').status).toBe(2);
  });

  it('draws to standard output, and says what that cannot hold', () => {
    expect(run('render in.mesh --no-legend --window -1,-1,2,2').stdout).toMatch(/^(<\?xml.*\s*)?<svg/);
    expect(run('convert in.mesh --solution u.sol --format mesh').stderr).toMatch(/out.sol is left out/);
  });

  it('writes through a link, and to a device', () => {
    symlinkSync('m.sol', join(cwd, 'link.json'));
    expect(run('inspect in.mesh -o link.json --report /dev/null').status).toBe(0);
    expect(JSON.parse(read('m.sol')).counts.vertices).toBe(49);
  });
});

describe('inputs are safe', () => {
  it.each(['adapt in.mesh --solution u.sol -o u.mesh', 'recover in.mesh --solution u.sol -o ./u.sol'])(
    'from %s',
    (line) => {
      const before = read('u.sol');
      expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(/would overwrite the solution/) });
      expect([read('u.sol'), readdirSync(cwd)]).toEqual([before, ['in.mesh', 'm.sol', 'u.sol']]);
      expect(run(`${line} --overwrite`).status).toBe(0);
      expect(read('u.sol')).not.toBe(before);
    },
  );

  it('unless the mesh is adapted in place, which is said', () => {
    write('in.sol', read('u.sol'));
    const done = run('adapt in.mesh --solution in.sol -o in.mesh');
    expect(done).toMatchObject({ status: 0, stderr: expect.stringMatching(/replaces the input in.mesh and in.sol/) });
  });
});

describe('failures', () => {
  it.each([
    ['adpat in.mesh', /Did you mean adapt/],
    ['adapt in.mesh --vertexes 5', /Did you mean --vertices/],
    ['adapt in.mesh --norm l2', /Did you mean "L2"/],
    ['adapt none.mesh', /Cannot read none.mesh: there is no such file/],
    ['adapt in.mesh --metric none.sol', /Cannot read none.sol/],
    ['adapt in.mesh u.sol', /--solution/],
    ['adapt in.mesh --solution u.sol -o none/out.mesh', /directory does not exist/],
    ['adapt in.mesh --solution u.sol -o out.doc', /tells no format/],
    ['adapt in.mesh --solution u.sol -o out.mesh --report out.sol', /both go to out.sol/],
    ['adapt in.mesh --solution u.sol --vertices 5000 --max-output-cells 100 -o out.mesh', /limit/],
    ['inspect in.mesh -o out.vtu', /no mesh or field/],
    ['serve --port 70000', /"port" must be/],
    ['worker', /needs ANISOMESH_REDIS_URL/],
  ])('%s exits with 2 and leaves no file', (line, message) => {
    expect(run(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(readdirSync(cwd)).toEqual(['in.mesh', 'm.sol', 'u.sol']);
  });

  it('exits with 1 when the disk is full, and writes neither file', () => {
    expect(run('convert in.mesh -o out.mesh --report /dev/full')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/ENOSPC/),
    });
    expect(readdirSync(cwd)).toEqual(['in.mesh', 'm.sol', 'u.sol']);
  });

  it('checks the environment', () => {
    expect(run('inspect in.mesh', { env: { ANISOMESH_THREADS: 'many' } }).stderr).toMatch(/ANISOMESH_THREADS must be/);
  });

  it('keeps control characters off the terminal', () => {
    expect(run('inspect \x1b[2J.mesh').stderr).toContain('\\x1b[2J.mesh');
  });
});

it('lists every option in the help', () => {
  expect(run('--help')).toMatchObject({ status: 0, stdout: expect.stringMatching(/adapt[^]*serve/) });
  expect(run('adapt --help').stdout).toMatch(/--gradient-tolerance <number>/);
});

describe.runIf(process.platform === 'linux')('under `ulimit -v`', () => {
  const limited = (...words) =>
    spawnSync('sh', ['-c', 'ulimit -v 4000000; exec "$@"', 'sh', process.execPath, ...words], {
      cwd,
      env: cleanEnvironment(),
      encoding: 'utf8',
    });

  it('gives the same mesh and the same exit status', () => {
    expect(limited(CLI, ...'adapt in.mesh --solution u.sol -o limited.mesh'.split(' ')).status).toBe(0);
    run('adapt in.mesh --solution u.sol -o free.mesh');
    expect(read('limited.mesh')).toBe(read('free.mesh'));
    expect(limited(CLI, 'adapt', 'absent.mesh').status).toBe(2);
  });

  it('tells a user of the library what to do', () => {
    const program = `import(process.argv[1]).then(({ adapt }) => adapt(${JSON.stringify(request())}))`;
    expect(limited('-e', program, join(CLI, '../../index.js')).stderr).toContain('--disable-wasm-trap-handler');
  });
});

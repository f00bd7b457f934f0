// Installs the committed code outside the checkout in both ways, and uses its CLI, its service and its typed library.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cleanEnvironment, launch, LISTENING, scratch } from '../test/support/server.js';
import { checkAdapted, checkService, EXAMPLE, run, VERTICES } from './smoke.js';

const CONSUMER = `
import { adapt, InputError, readMesh, score, writeMesh } from 'anisomesh';

const input = readMesh(${JSON.stringify(EXAMPLE.mesh)}, { solution: ${JSON.stringify(EXAMPLE.solution)} });
const result = adapt({ ...input, options: { norm: 'L2', vertices: ${VERTICES} } });
const points: Float64Array = result.mesh.points;
const codes: string[] = result.report.warnings.map(({ code }) => code);
const cells: number = score(result).cells;
const nested: number[][] = adapt({ mesh: { points: [[0, 0], [1, 0], [0, 1]] }, fields: { u: [0, 1, 2] } }).mesh.points;
writeMesh('library.json', result);
console.log(points.length, codes, cells, nested.length);
try {
  // @ts-expect-error: there is no such norm
  adapt({ ...input, options: { norm: 'L3' } });
  throw new Error('A wrong option was accepted.');
} catch (error) {
  if (!(error instanceof InputError)) throw error;
}`;

async function checkInstall(cwd: string, source: string): Promise<void> {
  const read = (name: string): never => JSON.parse(readFileSync(join(cwd, name), 'utf8')) as never;
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run('npm', ['install', '--no-audit', '--no-fund', source], { cwd });

  const bin = join(cwd, 'node_modules/.bin/anisomesh');
  run(bin, ['adapt', EXAMPLE.mesh, '--solution', EXAMPLE.solution, '--vertices', `${VERTICES}`, '-o', 'cli.json'], {
    cwd,
  });
  checkAdapted(read('cli.json'));

  writeFileSync(join(cwd, 'consumer.ts'), CONSUMER);
  run(resolve('node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', 'consumer.ts'], { cwd, stdio: 'inherit' });
  run('node', ['consumer.js'], { cwd });
  checkAdapted(read('library.json'));

  const args = ['serve', '--port', '0', '--data-dir', 'data'];
  const service = await launch(bin, args, { cwd, env: cleanEnvironment() }, LISTENING);
  await checkService(service.match[1]);
  assert.equal(await service.stop('SIGTERM'), 0);
}

const folder = scratch();
try {
  const tarball = run('npm', ['pack', '--silent', '--pack-destination', folder]).trim().split('\n').at(-1);
  await checkInstall(join(folder, 'from-tarball'), join(folder, tarball));
  const commit = run('git', ['rev-parse', 'HEAD']).trim();
  await checkInstall(join(folder, 'from-git'), `git+${pathToFileURL('.')}#${commit}`.replace('/#', '#'));
  console.log('Both installs did the main job.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}

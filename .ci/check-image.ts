// Follows the Dockerfile without a Docker engine: each stage is a scratch folder that stands for its root. Then it
// starts the result as the image would, with the image's Node and user, but on loopback.
import assert from 'node:assert/strict';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { cleanEnvironment, launch, LISTENING, scratch } from '../test/support/server.js';
import { checkService, run } from './smoke.js';

const folder = scratch();
chmodSync(folder, 0o755);
const stages = new Map<string, string>();
const image = { root: '', cwd: '', env: {}, user: {}, ENTRYPOINT: [], CMD: [], HEALTHCHECK: [] };

const inImage = (text: string): string => text.replace(/(?<=^|[\s="])\/(?=app\b|data\b)/g, `${image.root}/`);

/** The registry has Node's own binaries. Returns the folder of the wanted one. */
function nodeOf(base: string): string {
  const [, major] = /^node:(\d+)/.exec(base) ?? assert.fail(`${base} is not a Node image`);
  const [prefix, name] = [join(folder, `node-${major}`), `node-linux-${process.arch}`];
  if (!existsSync(prefix)) run('npm', ['install', '--prefix', prefix, '--no-audit', '--no-fund', `${name}@${major}`]);
  return join(prefix, 'node_modules', name, 'bin');
}

function copy(words: string[]): void {
  const from = words[0].startsWith('--from=') ? stages.get(words.shift().slice('--from='.length)) : '.';
  const target = resolve(image.cwd, words.pop());
  for (const source of words.map((word) => join(from, word))) {
    const path = statSync(source).isDirectory() ? target : join(target, basename(source));
    cpSync(source, path, { recursive: true, verbatimSymlinks: true });
  }
}

const INSTRUCTIONS: Record<string, (words: string[], text: string) => void> = {
  FROM([base, , name = 'final']) {
    stages.set(name, (image.root = join(folder, name)));
    image.env = { ...cleanEnvironment(), PATH: nodeOf(base) + delimiter + process.env.PATH };
  },
  WORKDIR: ([path]) => mkdirSync((image.cwd = inImage(path)), { recursive: true }),
  ENV: (words) => Object.assign(image.env, Object.fromEntries(words.map((word) => inImage(word).split('=')))),
  COPY: copy,
  RUN: (_, text) => run('sh', ['-c', inImage(text)], { cwd: image.cwd, env: image.env }),
  USER([user]) {
    const [uid, gid] = user.split(':').map(Number);
    image.user = { uid, gid };
  },
  HEALTHCHECK: (_, text) => (image.HEALTHCHECK = JSON.parse(inImage(text.slice(text.indexOf('['))))),
  ENTRYPOINT: (_, text) => (image.ENTRYPOINT = JSON.parse(inImage(text))),
  CMD: (_, text) => (image.CMD = JSON.parse(text)),
  VOLUME() {},
  EXPOSE() {},
};

try {
  for (const [, instruction, text] of readFileSync('Dockerfile', 'utf8').matchAll(/^([A-Z]+) (.*)$/gm)) {
    assert.ok(instruction in INSTRUCTIONS, `${instruction} is not followed here`);
    INSTRUCTIONS[instruction](text.split(' '), text);
  }
  assert.ok(image.user['uid'] > 0, 'the image runs as root');
  assert.ok(!existsSync(join(image.cwd, 'node_modules/typescript')), 'the image holds development packages');

  const env = { ...image.env, ANISOMESH_HOST: '127.0.0.1', PORT: '0' };
  const options = { cwd: image.cwd, env, ...image.user };
  const [program, ...args] = [...image.ENTRYPOINT, ...image.CMD];
  const service = await launch(program, args, options, LISTENING);
  env.PORT = new URL(service.match[1]).port;
  assert.notEqual(env.PORT, '8080', "the image hides a platform's PORT");
  run(image.HEALTHCHECK[0], image.HEALTHCHECK.slice(1), options);
  await checkService(service.match[1]);
  assert.equal(await service.stop('SIGTERM'), 0);
  console.log(`The image's service did the main job on Node ${run('node', ['--version'], options).trim()}.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}

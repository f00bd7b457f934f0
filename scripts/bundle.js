// Loading hundreds of small modules would take longer than a small job does, so each entry becomes one file.
import { chmodSync, copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';

const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Only the service loads these, and several of them read files of their own, so they stay in node_modules.
  external: ['fastify', '@fastify/*', 'pino', 'piscina', 'prom-client', 'bullmq', 'ioredis'],
  outdir: 'dist',
  outbase: 'src',
  metafile: true,
  logLevel: 'warning',
};

/** Returns the files that went into it, as `bundlePrograms` does. */
export async function bundleLibrary() {
  // Bundled CommonJS packages still call `require` for Node's own modules.
  const js = `import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);`;
  const { metafile } = await build({ ...COMMON, entryPoints: ['src/index.ts'], format: 'esm', banner: { js } });
  return Object.keys(metafile.inputs);
}

/** Bytecode for all of a thread's functions. V8 accepts it later only if it was saved under the usual flags. */
function wholeBytecode(source) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/** Runs a small job, and saves the bytecode of the functions that it called. Most of the CLI's others are seldom needed. */
async function usedBytecode(source, filename) {
  const script = new Script(source, { filename });
  const folder = mkdtempSync(join(tmpdir(), 'anisomesh-'));
  const job =
    'adapt examples/airfoil/airfoil.mesh --solution examples/airfoil/airfoil.sol --vertices 1500 --threads 1 --quiet';
  const { argv } = process;
  process.argv = ['node', filename, ...job.split(' '), '--output', join(folder, 'out.mesh')];
  script.runInThisContext()({}, createRequire(filename), pathToFileURL(filename).href);
  await setImmediate();
  process.argv = argv;
  rmSync(folder, { recursive: true });
  return script.createCachedData();
}

/** The launcher reads a bundle as Latin-1, which needs no decoding. */
const toAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/**
 * The CLI and the threads, whose start counts in every run. Each is a launcher, a bundle and its V8 bytecode. The saved
 * bytecode cuts the CPU time of a 200-vertex `adapt` by a quarter, and that of a process which only starts a thread by
 * 15% (medians of 21 runs, with and without `cachedData` in the launcher).
 */
export async function bundlePrograms() {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts', 'src/**/*-thread.ts'],
    entryNames: '[dir]/[name].bundle',
    format: 'cjs',
    // Less to read at each start. Names stay, for the sake of stack traces.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 400,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: `(function (module, require, bundleUrl) { 'use strict';` },
    footer: { js: '})' },
  });
  for (const bundle of Object.keys(metafile.outputs)) {
    const base = bundle.replace(/\.bundle\.js$/, '');
    const source = toAscii(readFileSync(bundle, 'utf8'));
    writeFileSync(bundle, source);
    writeFileSync(
      `${base}.bytecode`,
      base.endsWith('-thread') ? wholeBytecode(source) : await usedBytecode(source, resolve(bundle)),
    );
    writeFileSync(join(dirname(bundle), 'package.json'), '{ "type": "commonjs" }\n');
    copyFileSync('scripts/launcher.cjs', `${base}.js`);
    chmodSync(`${base}.js`, 0o755);
  }
  return Object.keys(metafile.inputs);
}

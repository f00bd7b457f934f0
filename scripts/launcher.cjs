#!/usr/bin/env node
// Runs the bundle beside this file from the bytecode that the build saved, which spares parsing and compiling it.
// Another version of Node turns the bytecode down, and compiles the source as usual.
const { readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const base = __filename.replace(/\.js$/, '');
const isProgram = base.endsWith('main');

/** Without this flag Node reserves 10 GB of addresses for each WebAssembly kernel, which `ulimit -v` seldom allows. */
const SPARE_ADDRESSES = '--disable-wasm-trap-handler';

function lacksAddresses() {
  try {
    return /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'latin1'));
  } catch {
    return false;
  }
}

function runAgainWith(flag) {
  const words = [flag, ...process.execArgv, ...process.argv.slice(1)];
  const child = require('node:child_process').spawn(process.execPath, words, { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => process.exit(status ?? 128 + require('node:os').constants.signals[signal]));
}

function runBundle() {
  const filename = `${base}.bundle.js`;
  const cachedData = readFileSync(`${base}.bytecode`);
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  script.runInThisContext()(module, require, pathToFileURL(filename).href);
  module.exports = module.exports.default;
}

if (isProgram && !process.execArgv.includes(SPARE_ADDRESSES) && lacksAddresses()) runAgainWith(SPARE_ADDRESSES);
else runBundle();

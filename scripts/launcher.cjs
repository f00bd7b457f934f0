#!/usr/bin/env node
// Runs the bundle beside this file from the bytecode that the build saved, which spares parsing and compiling it.
// Another version of Node turns the bytecode down, and compiles the source as usual.
const { readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const base = __filename.replace(/\.js$/, '');
const filename = `${base}.bundle.js`;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readFileSync(`${base}.bytecode`) });
// One `adapt` spends much of its time waiting for the optimiser, which these hurry: a tenth faster on Node 20, where
// they were measured. They come after the bytecode is read, since that is only accepted under the usual flags.
if (base.endsWith('main') && process.argv[2] === 'adapt' && process.versions.node.startsWith('20.')) {
  const flags = ['--no-turbo-loop-peeling', '--no-parallel-scavenge', '--max-inlined-bytecode-size-cumulative=300'];
  for (const flag of flags) require('node:v8').setFlagsFromString(flag);
}
script.runInThisContext()(module, require, pathToFileURL(filename).href);
module.exports = module.exports.default;

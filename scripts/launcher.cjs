#!/usr/bin/env node
// Runs the bundle beside this file from the bytecode that the build saved, which spares parsing and compiling it.
// Another version of Node turns the bytecode down, and compiles the source as usual.
const { readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const base = __filename.replace(/\.js$/, '');
const filename = `${base}.bundle.js`;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readFileSync(`${base}.bytecode`) });
script.runInThisContext()(module, require, pathToFileURL(filename).href);
module.exports = module.exports.default;

// Compiles src/kernel to WebAssembly, once for each dimension, and writes both into a module that the bundles take in.
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const OUTPUT = 'src/remesh/kernel/binaries.js';
const PAGES = { 2: 512, 3: 1024 };

/** Inlines small functions wherever they are called: V8 does not, and the hot loops are made of them. */
class Inlining {
  afterCompile(module) {
    this.binaryen.setOptimizeLevel(3);
    this.binaryen.setShrinkLevel(0);
    this.binaryen.setFlexibleInlineMaxSize(+process.env.INL || 250);
    this.binaryen.setLowMemoryUnused(true);
    // Keeps the functions' names, for profiles and stack traces.
    this.binaryen.setDebugInfo(true);
    module.optimize();
  }
}

export async function compileKernel(dim, entry = 'src/kernel/index.ts') {
  const { default: asc } = await import('assemblyscript/asc');
  const flags = `--use DIM=${dim} --initialMemory ${PAGES[dim]} --enable simd --runtime stub --use abort= --noAssert --debug`;
  let binary;
  const { error, stderr } = await asc.main(
    [entry, '--outFile', 'kernel.wasm', '--memoryBase', '1024', ...flags.split(' ')],
    {
      transforms: [Inlining],
      writeFile: (_name, bytes) => void (binary = Buffer.from(bytes)),
    },
  );
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`);
  return binary;
}

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildKernel({ onlyIfStale }) {
  const sources = ['src/kernel', 'src/math'].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  if (onlyIfStale && [import.meta.filename, ...sources].every((path) => changedAt(path) < changedAt(OUTPUT))) return;
  const entries = [];
  for (const dim of [2, 3]) entries.push(`${dim}: '${(await compileKernel(dim)).toString('base64')}'`);
  writeFileSync(OUTPUT, `export const BINARIES = { ${entries.join(', ')} };\n`);
}

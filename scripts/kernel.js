// Compiles the remeshing and text kernels to WebAssembly, and writes the binaries into a module that the bundles take in.
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const OUTPUT = 'src/binaries.js';
/** The remesher starts with memory for a usual part. Pages that are never touched cost nothing. */
export const KERNELS = {
  remesh2: { entry: 'src/kernel/index.ts', flags: '--use DIM=2 --initialMemory 512' },
  remesh3: { entry: 'src/kernel/index.ts', flags: '--use DIM=3 --initialMemory 1024' },
  text: { entry: 'src/formats/text-kernel/index.ts', flags: '' },
};
const COMMON_FLAGS = '--enable simd --runtime stub --debug --memoryBase 1024 -o kernel.wasm';
const RELEASE_FLAGS = '--use CHECKED=0 --use abort= --noAssert';
/** For tests: a bad index or a broken invariant throws. See src/kernel/mesh/invariants.ts. */
const CHECKED_FLAGS = '--use CHECKED=1 --use abort=src/kernel/host/fail';

/** Inlines small functions wherever they are called: V8 does not, and the hot loops are made of them. */
class Inlining {
  afterCompile(module) {
    this.binaryen.setOptimizeLevel(3);
    this.binaryen.setShrinkLevel(0);
    this.binaryen.setFlexibleInlineMaxSize(250);
    this.binaryen.setAlwaysInlineMaxSize(60);
    this.binaryen.setAllowInliningFunctionsWithLoops(true);
    this.binaryen.setLowMemoryUnused(true);
    // Keeps the functions' names, for profiles and stack traces.
    this.binaryen.setDebugInfo(true);
    module.optimize();
  }
}

export async function compileKernel({ entry, flags, checked = false }) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main(
    `${entry} ${flags} ${checked ? CHECKED_FLAGS : RELEASE_FLAGS} ${COMMON_FLAGS}`.split(/ +/),
    {
      transforms: [Inlining],
      writeFile: (_name, bytes) => void (binary = Buffer.from(bytes)),
    },
  );
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`);
  return binary;
}

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** The files that the binaries are made from. */
export const kernelSources = () => [
  import.meta.filename,
  ...['src/kernel', 'src/math', 'src/formats/text-kernel']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith('.ts')),
];

export async function buildKernel({ onlyIfStale }) {
  if (onlyIfStale && kernelSources().every((path) => changedAt(path) < changedAt(OUTPUT))) return;
  const entries = [];
  for (const [name, kernel] of Object.entries(KERNELS))
    entries.push(`${name}: '${(await compileKernel(kernel)).toString('base64')}'`);
  writeFileSync(OUTPUT, `export const BINARIES = { ${entries.join(', ')} };\n`);
}

// To run a test file on the checked kernel:
//   vi.mock('../../src/binaries.js', async (real) => (await import('../support/checked-kernel.js')).checked(await real()));
// Worker threads load the built program, so they do not take part.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileKernel, KERNELS, kernelSources } from '../../scripts/kernel.js';

/** The kernel with checks, and with its operators laid open. Compiling takes seconds, so the result is kept. */
const ENTRY = 'test/kernel/operators.kernel.ts';
const CACHE = 'node_modules/.cache/anisomesh';

async function binaryOf(name) {
  const hash = createHash('sha256').update(name);
  for (const path of [ENTRY, ...kernelSources()]) hash.update(readFileSync(path));
  const path = join(CACHE, `${hash.digest('hex')}.wasm`);
  if (!existsSync(path)) {
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${path}.${process.pid}`, await compileKernel({ ...KERNELS[name], entry: ENTRY, checked: true }));
    renameSync(`${path}.${process.pid}`, path);
  }
  return readFileSync(path, 'base64');
}

export async function checked({ BINARIES }) {
  return { BINARIES: { ...BINARIES, remesh2: await binaryOf('remesh2'), remesh3: await binaryOf('remesh3') } };
}

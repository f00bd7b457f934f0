// Builds dist/ in four steps. `--quick` leaves out the last, and the first if its sources have not changed.
//   1. kernel.js compiles the AssemblyScript kernels into src/binaries.js.
//   2. bundle.js makes one file each of the library, the CLI and the threads.
//   3. The viewer goes to dist/web.
//   4. tsc writes the type declarations to dist/types.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { bundleLibrary, bundlePrograms } from './bundle.js';
import { buildKernel } from './kernel.js';

process.chdir(join(import.meta.dirname, '..'));

function writeLicences(inputs) {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = readdirSync(folder).filter((entry) => /^(licen[cs]e|copying|notice)/i.test(entry));
    return `${name} ${version} (${license})\n\n${files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n')}`;
  });
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join(`\n${'-'.repeat(80)}\n`));
}

/** The page, and the examples that it offers: an installed package has no examples/ of its own. */
async function buildViewer() {
  const examples = ['airfoil', 'blast'].flatMap((name) => [`${name}/${name}.mesh`, `${name}/${name}.sol`]);
  for (const file of examples) cpSync(join('examples', file), join('dist/web/examples', basename(file)));
  await build({
    entryPoints: ['src/web/main.ts', 'src/web/*.css', 'src/web/*.html', 'src/web/*.svg'],
    outdir: 'dist/web',
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    logLevel: 'warning',
  });
}

// In a checkout, `npx anisomesh` runs the script `prepare` each time, though `npm ci` has built everything.
if (process.env.npm_command === 'exec' && process.env.npm_lifecycle_event === 'prepare' && existsSync('dist/types')) {
  process.exit(0);
}

const quick = process.argv.includes('--quick');
if (!quick) rmSync('dist', { recursive: true, force: true });
await buildKernel({ onlyIfStale: quick });
// The kernels hold some of their compiler's standard library.
writeLicences(['node_modules/assemblyscript', ...(await bundleLibrary()), ...(await bundlePrograms())]);
await buildViewer();

if (!quick) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--outDir', 'dist/types'], { stdio: 'inherit' });
}

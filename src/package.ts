import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

const require = createRequire(import.meta.url);

/** A file of this package, wherever the build has put the calling code. */
export const packageFile = (path: string): URL =>
  new URL(path, pathToFileURL(require.resolve('anisomesh/package.json')));

export const packageVersion = (): string => (require('anisomesh/package.json') as { version: string }).version;

/**
 * What to give `new Worker` to run `src/<name>.ts`. The build makes an entry of each file named `*-thread.ts`. Where
 * the sources run unbuilt, as in tests, the thread loads them through tsx.
 */
export function threadEntry(name: `${string}-thread`): URL {
  if (!import.meta.url.endsWith('.ts')) return packageFile(`dist/${name}.js`);
  const loader = `
    import { register } from ${JSON.stringify(packageFile('node_modules/tsx/dist/esm/api/index.mjs'))};
    register();
    export default (await import(${JSON.stringify(packageFile(`src/${name}.ts`))})).default;`;
  return new URL(`data:text/javascript,${encodeURIComponent(loader)}`);
}

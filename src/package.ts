import { readFileSync } from 'node:fs';

/** The folder above `src` or `dist`, wherever in those the build has put this code. */
function packageRoot(): URL {
  let folder = new URL('.', import.meta.url);
  while (!/\/(src|dist)\/$/.test(folder.pathname) && folder.pathname !== '/') folder = new URL('..', folder);
  return new URL('..', folder);
}

export const packageFile = (path: string): URL => new URL(path, packageRoot());

export const packageVersion = (): string =>
  (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;

/**
 * What to give `new Worker` to run `src/<name>.ts`. The build makes an entry of each file named `*-thread.ts`, which
 * may not `await` at its top level. Where the sources run unbuilt, as in tests, the thread loads them through tsx.
 */
export function threadEntry(name: `${string}-thread`): URL {
  if (!import.meta.url.endsWith('.ts')) return packageFile(`dist/${name}.js`);
  const loader = `
    import { register } from ${JSON.stringify(packageFile('node_modules/tsx/dist/esm/api/index.mjs'))};
    register();
    export default (await import(${JSON.stringify(packageFile(`src/${name}.ts`))})).default;`;
  return new URL(`data:text/javascript,${encodeURIComponent(loader)}`);
}

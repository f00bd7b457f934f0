// Writes the files that follow from the schemas. With --check it only tells whether they are up to date.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { format, resolveConfig } from 'prettier';
import { readConfig } from '../src/jobs/config.js';
import { startServer } from '../src/server/lifecycle.js';
import { libraryTypes } from './library-types.js';
import { optionsPage, settingsPage } from './reference.js';

async function openApi(): Promise<string> {
  const dataDir = mkdtempSync(join(tmpdir(), 'anisomesh-'));
  const server = await startServer(readConfig({}, { dataDir, port: 0, workers: 1 }), pino({ level: 'silent' }));
  const document: unknown = await (await fetch(`${server.url}/openapi.json`)).json();
  await server.stop();
  rmSync(dataDir, { recursive: true });
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** Each file, and what makes its text. */
const FILES: Record<string, () => string | Promise<string>> = {
  'src/library-types.ts': libraryTypes,
  'openapi/openapi.json': openApi,
  'docs/options.md': optionsPage,
  'docs/settings.md': settingsPage,
};

async function formatted(filepath: string, text: string): Promise<string> {
  if (filepath.endsWith('.json')) return text;
  return format(text, { ...(await resolveConfig(filepath)), filepath, objectWrap: 'collapse' });
}

for (const [path, make] of Object.entries(FILES)) {
  const text = await formatted(path, await make());
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(`${path} is out of date. Run \`npm run generate\`.`);
    process.exitCode = 1;
  }
}

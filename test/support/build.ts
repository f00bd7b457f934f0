import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** The tests of the CLI and the service run the built program, which must not be older than the sources. */
export default function setup() {
  const built = changedAt('dist/cli/main.js');
  if (readdirSync('src', { recursive: true }).some((name) => changedAt(join('src', String(name))) > built)) {
    // If this fails, it says why, and only the tests that need the build fail with it.
    spawnSync(process.execPath, ['scripts/build.js', '--quick'], { stdio: 'inherit' });
  }
}

import { spawnSync } from 'node:child_process';

/** Whether a test can use a program. If it cannot, that is said; with ANISOMESH_REQUIRE_TOOLS=1 it is a failure. */
export function hasProgram(program: string, args = ['--version'], name = program): boolean {
  if (spawnSync(program, args, { stdio: 'ignore' }).status === 0) return true;
  if (process.env.ANISOMESH_REQUIRE_TOOLS === '1') throw new Error(`The tests need ${name}, which is not installed.`);
  process.stderr.write(`Skipping the tests that need ${name}, which is not installed.\n`);
  return false;
}

import { spawnSync } from 'node:child_process';

/** Debian's FreeFEM looks for its plugins in the wrong place. */
export const FREEFEM_ENV = { FF_LOADPATH: '/usr/lib/freefem++', ...process.env };

/** A command and its arguments that succeed only if FreeFEM runs and has these plugins, which Debian packs apart. */
export function freeFemProbe(plugins: string[]): [string, string[]] {
  const script = `${plugins.map((plugin) => `load "${plugin}"`).join('\n')}\nmesh Th = square(1, 1);`;
  const steps = 'folder=$(mktemp -d); echo "$0" >"$folder/probe.edp"; FreeFem++-nw -v 0 "$folder/probe.edp"';
  return ['sh', ['-c', `${steps}; status=$?; rm -r "$folder"; exit $status`, script]];
}

/** Whether a test can use a program. If it cannot, that is said; with ANISOMESH_REQUIRE_TOOLS=1 it is a failure. */
export function hasProgram(program: string, args = ['--version'], name = program): boolean {
  if (spawnSync(program, args, { stdio: 'ignore', env: FREEFEM_ENV }).status === 0) return true;
  if (process.env.ANISOMESH_REQUIRE_TOOLS === '1') throw new Error(`The tests need ${name}, which is not installed.`);
  process.stderr.write(`Skipping the tests that need ${name}, which is not installed.\n`);
  return false;
}

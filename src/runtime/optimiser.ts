import type * as V8 from 'node:v8';
import { createRequire } from 'node:module';

const HURRIED = ['--no-turbo-loop-peeling', '--no-parallel-scavenge', '--max-inlined-bytecode-size-cumulative=300'];
const USUAL = ['--turbo-loop-peeling', '--parallel-scavenge', '--max-inlined-bytecode-size-cumulative=920'];

let hurried = false;

function setFlags(flags: string[]): void {
  for (const flag of flags) (createRequire(import.meta.url)('node:v8') as typeof V8).setFlagsFromString(flag);
}

/**
 * For the CLI only. A small `adapt` in a new process spends much of its time in V8's optimiser. On the airfoil example
 * these flags save a tenth of the CPU time (medians of 9 runs). That was measured on Node 20, so others go without.
 */
export function hurryOptimiser(): void {
  hurried = process.versions.node.startsWith('20.');
  if (hurried) setFlags(HURRIED);
}

/** Saved bytecode, Node's own too, is accepted only under the usual flags. Without it a thread is slow to start. */
export function restoreOptimiser(): void {
  if (hurried) setFlags(USUAL);
  hurried = false;
}
